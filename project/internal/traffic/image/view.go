package image

import (
	"probe101/engine/asdu"
	"probe101/engine/element"
	"probe101/engine/message"
	"probe101/engine/point"
)

// View is the reading side of an Image.
type View struct{ m *Image }

// View returns the image's reading side.
func (m *Image) View() View { return View{m: m} }

// Points is the list by which values are named and scaled.
func (v View) Points() *point.List {
	v.m.mu.Lock()
	defer v.m.mu.Unlock()
	return v.m.list
}

// Layout is a number that changes when rows come or go.
func (v View) Layout() int {
	v.m.mu.Lock()
	defer v.m.mu.Unlock()
	return v.m.layout
}

// RowCount is the number of rows.
func (v View) RowCount() int {
	v.m.mu.Lock()
	defer v.m.mu.Unlock()
	return len(v.m.rows)
}

// LastMove returns the latest change of a status point.
func (v View) LastMove() Move {
	v.m.mu.Lock()
	defer v.m.mu.Unlock()
	return v.m.lastMove
}

// Row returns row i, or the zero Row if it has gone.
func (v View) Row(i int) Row {
	v.m.mu.Lock()
	defer v.m.mu.Unlock()
	if i < 0 || i >= len(v.m.rows) {
		return Row{}
	}
	return *v.m.rows[i]
}

// Find returns the row of a point.
func (v View) Find(k point.Key) (Row, bool) {
	v.m.mu.Lock()
	defer v.m.mu.Unlock()
	if row := v.m.byKey[k]; row != nil {
		return *row, true
	}
	return Row{}, false
}

// Feedback returns the row of the point that shows a command's result, if one is listed.
func (v View) Feedback(command point.Point) (Row, bool) {
	feedback, listed := v.Points().Monitored(command.CA, command.Feedback)
	if !listed && command.Feedback.IsOfRelay() { // a relay's signal needs no list
		return v.Find(point.KeyOf(command.CA, command.Feedback, asdu.RelayEvent))
	}
	if command.Feedback == 0 || !listed {
		return Row{}, false
	}
	return v.Find(feedback.Key())
}

// FeedbackWarning says why a command's feedback cannot be relied on, or nothing if it can.
func (v View) FeedbackWarning(command point.Point) string {
	return v.FeedbackWarningMessage(command).String()
}

// FeedbackWarningMessage is FeedbackWarning as a message.
func (v View) FeedbackWarningMessage(command point.Point) message.Text {
	r, listed := v.Feedback(command)
	switch {
	case !listed:
		return ""
	case command.Inferred.Has(point.FeedbackTrait):
		return message.New("Its feedback was inferred from traffic, so %s may belong to something else.", r.Point.TitleMessage())
	case !r.Seen:
		return "Its feedback has not been received, so its state is not known."
	case r.Old():
		return message.New("Its feedback is %s. It was %s then, and may have changed.", r.OldMessage(), r.ValueMessage())
	case r.Object.Quality&NotOfProcess != 0:
		return message.New("Its feedback is %s, so %s may not be its true state.", r.Object.Quality, r.ValueMessage())
	}
	return ""
}

// Unlisted returns the points that were seen on the line but are not in the list.
func (v View) Unlisted() []point.Point {
	v.m.mu.Lock()
	defer v.m.mu.Unlock()
	var points []point.Point
	for _, row := range v.m.rows {
		if row.Listed {
			continue
		}
		p := row.Point
		if row.Object.Time.Size() == element.CP56 {
			p.Type = p.Type.WithFullTime()
		}
		points = append(points, p)
	}
	return points
}
