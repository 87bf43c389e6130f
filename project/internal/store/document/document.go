// Package document keeps values in the project file as JSON.
package document

import (
	"encoding/json"

	"probe101/storage"
)

// JSON is for our own structs, which always marshal.
func JSON[T any](v T) []byte {
	text, _ := json.Marshal(v)
	return text
}

// New makes a document of a value.
func New[T any](id storage.SessionID, kind storage.Kind, number int64, v T) storage.Document {
	return storage.Document{Session: id, Kind: kind, Number: number, JSON: JSON(v)}
}

// Stored is a document that was read.
type Stored[T any] struct {
	Number int64
	Value  T
}

// Load passes over any that cannot be read: the rest of the project still can.
func Load[T any](store *storage.Store, id storage.SessionID, kind storage.Kind) ([]Stored[T], error) {
	return load(store, id, kind, func(*T, []byte) {})
}

func load[T any](store *storage.Store, id storage.SessionID, kind storage.Kind, complete func(*T, []byte)) ([]Stored[T], error) {
	documents, err := store.Documents(id, kind)
	var all []Stored[T]
	for _, d := range documents {
		stored := Stored[T]{Number: d.Number}
		if err := json.Unmarshal(d.JSON, &stored.Value); err == nil {
			complete(&stored.Value, d.JSON)
			all = append(all, stored)
		}
	}
	return all, err
}
