package storage

import (
	"encoding/json"

	"probe101/engine/point"
)

// pointTraits lie in a document, so that a file of format 1 can be viewed without a migration.
type pointTraits struct {
	Row      int     `json:"row"`
	Quality  uint8   `json:"quality,omitempty"`
	Inferred uint8   `json:"inferred,omitempty"`
	Open     uint8   `json:"open,omitempty"`
	Rated    float64 `json:"rated,omitempty"`
	Factor   float64 `json:"factor,omitempty"`
}

func putTraits(tx *transaction, points []point.Point) error {
	var all []pointTraits
	for row, p := range points {
		t := pointTraits{
			Row:      row,
			Quality:  uint8(p.StartQuality),
			Inferred: uint8(p.Inferred),
			Open:     uint8(p.Open),
			Rated:    p.Rated,
			Factor:   p.Factor,
		}
		if t != (pointTraits{Row: row}) {
			all = append(all, t)
		}
	}
	if all == nil {
		_, err := tx.exec("DELETE FROM documents WHERE kind = ?", string(traits))
		return err
	}
	text, _ := json.Marshal(all) // numbers always marshal
	return putDocuments(tx, []Document{{Kind: traits, JSON: text}})
}

func (s *Store) addTraits(points []point.Point) error {
	documents, err := s.Documents(0, traits)
	if err != nil || len(documents) == 0 {
		return err
	}

	var all []pointTraits
	_ = json.Unmarshal(documents[0].JSON, &all) // without them, everything counts as typed
	for _, t := range all {
		if t.Row < 0 || t.Row >= len(points) {
			continue
		}
		p := &points[t.Row]
		p.StartQuality = point.StartQuality(t.Quality)
		p.Inferred = point.Traits(t.Inferred)
		p.Open = point.Traits(t.Open)
		p.Rated = t.Rated
		p.Factor = t.Factor
	}
	return nil
}
