package pointstore

import (
	"probe101/engine/point"
	"probe101/project/pointlist"
)

// The store keeps track of what people typed, so that learning never overwrites it.

var columnOfTrait = map[point.Traits]pointlist.Column{
	point.TypeTrait:     pointlist.Type,
	point.ValueTrait:    pointlist.Value,
	point.QualityTrait:  pointlist.StartQuality,
	point.GroupTrait:    pointlist.Group,
	point.FeedbackTrait: pointlist.Feedback,
	point.SelectTrait:   pointlist.Select,
	point.TransmitTrait: pointlist.Transmit,
}

// statedIn returns the traits that row n of a list fills in, and whether the list tells.
func statedIn(list pointlist.Result, n int) (stated point.Traits, known bool) {
	if n >= len(list.Stated) {
		return 0, false
	}
	for trait, column := range columnOfTrait {
		if list.Stated[n].Has(column) {
			stated |= trait
		}
	}
	return stated, true
}

// imported returns row n of a list. An empty cell reads as "no" or "spontaneous", so it is noted that nobody said that.
func imported(list pointlist.Result, n int) point.Point {
	p := list.Points[n]
	stated, known := statedIn(list, n)
	switch {
	case known && p.Type.IsCommand():
		p.Open = point.SelectTrait &^ stated
	case known && p.Type.IsMeasured():
		p.Open = point.TransmitTrait &^ stated
	}
	return p
}

// retyped returns a point that a person has changed. What was typed is no longer open or inferred.
func retyped(old, p point.Point, typed point.Traits) point.Point {
	typed |= p.Differences(old)
	p.Open = old.Open &^ typed
	p.Inferred = old.Inferred &^ typed
	return p
}
