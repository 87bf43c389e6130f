// Package gateway tests a gateway from both sides. It is the station on the field line, and the master on the upper line.
package gateway

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"slices"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/message"
	"probe101/engine/point"
	"probe101/project/internal/settings"
	"probe101/project/internal/store/document"
	"probe101/project/pointlist"
	"probe101/storage"
)

// The times that a gateway is given, unless the user says otherwise.
const (
	defaultWithin     = 2 * time.Second
	defaultLossWithin = time.Minute
)

// Setup is what a test needs besides the project's own line, which is the upper one.
type Setup struct {
	Field settings.Settings   `json:"field"`
	Map   []pointlist.Mapping `json:"map"`
	// Source is the name of the map's file.
	Source string `json:"source"`
	// Within is how long a change may take, and LossWithin how long it may take to mark a lost station.
	Within     time.Duration `json:"within"`
	LossWithin time.Duration `json:"loss_within"`
}

// NewSetup returns one without a map.
func NewSetup() Setup {
	field := settings.Default()
	field.Role = settings.Slave
	return Setup{Field: field, Within: defaultWithin, LossWithin: defaultLossWithin}
}

// LoadSetup returns the project's, or a new one.
func LoadSetup(store *storage.Store) (Setup, error) {
	stored, err := document.Load[Setup](store, 0, storage.Gateway)
	if len(stored) == 0 {
		return NewSetup(), err
	}
	return stored[0].Value, err
}

// Save makes it the project's.
func (s Setup) Save(store *storage.Store) error {
	return store.Put(document.New(0, storage.Gateway, 0, s))
}

func (s Setup) fingerprint() string { return fmt.Sprintf("%x", sha256.Sum256(document.JSON(s.Map))) }

// IsMapOf reports a result of this very map.
func (s Setup) IsMapOf(r Result) bool { return r.Fingerprint == s.fingerprint() }

// MapOptions are those with which a map is read for two lines.
func MapOptions(upper, field settings.Settings) pointlist.Options {
	fieldOptions := settings.Assume(field).ListOptions()
	o := settings.Assume(upper).ListOptions()
	o.Field = &pointlist.FieldLine{Format: fieldOptions.Format, Profile: fieldOptions.Profile}
	return o
}

// plans returns the two lines as a test uses them, or says what does not fit.
func (s Setup) plans(upper settings.Settings) (above, below settings.Plan, err error) {
	const pollInterval = 10 * time.Millisecond // so that the delays are the gateway's, and not ours

	upper.Role = settings.Master
	upper.PollInterval = min(upper.PollInterval, pollInterval)
	upper.ReverseCA = 0
	upper.NoStart = false
	upper.InGatewayTest = true
	above, err = settings.Parse(upper)
	if err != nil {
		return above, below, err
	}

	field := s.Field
	field.Role = settings.Slave
	field.ReverseCA = 0
	field.InGatewayTest = true
	below, err = settings.Parse(field)
	if err != nil {
		return above, below, message.Errorf("the field line: %w", err)
	}
	return above, below, s.check(above, below)
}

// Check says why a test cannot begin with these settings for the upper line.
func (s Setup) Check(upper settings.Settings) error {
	_, _, err := s.plans(upper)
	return err
}

func (s Setup) check(above, below settings.Plan) error {
	switch {
	case above.Descriptor().Relays:
		return message.Errorf("a control centre does not speak %s: choose it only for the field line", above.Descriptor().Name())
	case above.Port == "":
		return message.Errorf("the upper line has no port: choose the one that leads to the gateway's side for the control centre")
	case below.Port == "":
		return message.Errorf("the field line has no port: choose the one that leads to the gateway's side for the station")
	case above.Simulated() != below.Simulated():
		return message.Errorf("only one of the two lines leads to the demo: choose it for both, or for neither")
	case s.Within <= 0 || s.LossWithin <= 0:
		return message.Errorf("the gateway must be given some time: write one such as 2s")
	case len(s.Map) == 0:
		return message.Errorf("there is no map: import one, or learn it")
	}

	for _, m := range s.resolved(above, below) {
		err := cmp.Or(checkFit(m.Upper, above), checkFit(m.Field, below))
		if err != nil {
			return message.Errorf("row %d of the map: %w", m.Row, err)
		}
	}
	if err := below.CheckNetwork(); err != nil {
		return message.Errorf("the field line: %w", err)
	}
	return above.CheckNetwork()
}

func checkFit(p point.Point, line settings.Plan) error {
	profile := line.Format().ASDU
	switch {
	case p.Type == 0: // it is yet to be learnt
		return nil
	case p.IOA.IsOfRelay() != line.Descriptor().Relays:
		return message.Errorf("%d is no address of %s: choose another protocol, or import the map again", p.IOA, line.Descriptor().Name())
	case p.CA >= profile.Global() || (!p.IOA.IsOfRelay() && p.IOA > profile.MaxIOA()):
		return message.Errorf("object %d at common address %d does not fit the field sizes of the line on %s: set larger ones", p.IOA, p.CA, line.Port)
	}
	return nil
}

// resolved returns the map with all its common addresses, and with the types that the two protocols have.
func (s Setup) resolved(above, below settings.Plan) []pointlist.Mapping {
	rows := slices.Clone(s.Map)
	stations := map[asdu.CA]bool{}
	for i := range rows {
		rows[i].Upper.CA = cmp.Or(rows[i].Upper.CA, asdu.CA(above.CA))
		if rows[i].Field.CA == 0 {
			stations[rows[i].Upper.CA] = true
		}
	}

	types := map[point.Key]asdu.Type{} // rows that share a point of the station share its type
	for i := range rows {
		m := &rows[i]
		if m.Field.CA == 0 && len(stations) > 1 {
			m.Field.CA = m.Upper.CA
		}
		m.Field.CA = cmp.Or(m.Field.CA, asdu.CA(below.CA))
		m.Upper.Type = permitted(m.Upper.Type, above)

		key := m.Field.Key()
		types[key] = cmp.Or(types[key], permitted(m.Field.Type, below))
		m.Field.Type = types[key]
	}
	return rows
}

// permitted gives a type the time tag that a line's protocol has for it.
func permitted(t asdu.Type, line settings.Plan) asdu.Type {
	switch {
	case t == 0 || line.Descriptor().Permits(t):
		return t
	case t.IsCommand():
		return t.Base()
	}
	return t.WithFullTime()
}
