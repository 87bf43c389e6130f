package request

import (
	"strings"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/message"
	"probe101/engine/point"
	"probe101/project/internal/settings"
)

// ErrGlobal is a request for one object that was addressed to all stations.
var ErrGlobal = message.Errorf("this cannot go to the global address")

// AddressError is an object address that does not fit its field.
type AddressError struct{ IOA, Highest asdu.IOA }

func (e *AddressError) Error() string { return e.Message().String() }

// Message implements message.Source.
func (e *AddressError) Message() message.Text {
	return message.New("object address %d is above %d, the most for its size", e.IOA, e.Highest)
}

// Target is the station that a request is for.
type Target struct {
	plan   settings.Plan
	points *point.List
	ca     asdu.CA
}

// NewTarget returns a station on a line with some settings and points.
func NewTarget(s settings.Settings, points *point.List, ca asdu.CA) Target {
	return Target{plan: settings.Assume(s), points: points, ca: ca}
}

// At returns another station on the same line.
func (t Target) At(ca asdu.CA) Target {
	t.ca = ca
	return t
}

// Global is the common address of all stations.
func (t Target) Global() asdu.CA { return t.plan.Format().ASDU.Global() }

// Address reads an object address.
func (t Target) Address(text string) (asdu.IOA, error) {
	if strings.TrimSpace(text) == "" {
		return 0, message.Errorf("type the object address")
	}
	ioa, err := t.points.Format().Parse(text)
	highest := t.plan.Format().ASDU.MaxIOA()
	if err == nil && ioa > highest {
		return ioa, &AddressError{IOA: ioa, Highest: highest}
	}
	return ioa, err
}

// point reads TYPE and IOA from the first two arguments.
func (t Target) point(args []string, fits func(asdu.Type) bool, allowed message.Text) (point.Point, error) {
	kind, _ := t.points.Format().ParseType(args[0])
	if !fits(kind) {
		return point.Point{}, message.Errorf("%q is not one of the types %s", args[0], allowed)
	}
	if t.ca == t.plan.Format().ASDU.Global() {
		return point.Point{}, ErrGlobal
	}
	ioa, err := t.Address(args[1])
	return t.points.Describe(t.ca, ioa, kind), err
}

// PrivateASDU encodes an object of a private type from the words TYPE, IOA and FIELDS.
func (t Target) PrivateASDU(cause asdu.Cause, kind, address, fields string) ([]byte, error) {
	p, err := t.point([]string{kind, address}, asdu.Type.IsPrivate, "128 to 255")
	if err != nil {
		return nil, err
	}
	return t.plan.PrivateASDU(p, cause, fields)
}

// ParseClock reads a date and a time of day in a zone.
func ParseClock(text string, zone *time.Location) (time.Time, error) {
	joined := strings.Replace(strings.TrimSpace(text), " ", "T", 1)
	for _, layout := range []string{"2006-01-02T15:04:05", "2006-01-02T15:04"} {
		t, err := time.ParseInLocation(layout, joined, zone)
		if err == nil && t.Year() >= 2000 && t.Year() <= 2099 {
			return t, nil
		}
	}
	return time.Time{}, message.Errorf("%q is not a time in the years 2000 to 2099: write it as 2026-03-14T09:26:53", text)
}
