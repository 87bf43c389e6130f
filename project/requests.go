package project

import (
	"errors"
	"fmt"
	"strings"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/check"
	"probe101/engine/ft12"
	"probe101/engine/master"
	"probe101/engine/point"
	"probe101/engine/trace"
	"probe101/engine/transfer"
)

// This file turns what a user types into requests.

// ParseClock reads a date and a time of day in a zone.
func ParseClock(text string, zone *time.Location) (time.Time, error) {
	for _, layout := range []string{"2006-01-02T15:04:05", "2006-01-02T15:04"} {
		t, err := time.ParseInLocation(layout, strings.Replace(strings.TrimSpace(text), " ", "T", 1), zone)
		if err == nil && t.Year() >= 2000 && t.Year() <= 2099 {
			return t, nil
		}
	}
	return time.Time{}, fmt.Errorf("%q is not a time in the years 2000 to 2099: write it as 2026-03-14T09:26:53", text)
}

// Raw reads hex as a whole frame if it is one or asFrame is set, and else as an ASDU.
func (s Settings) Raw(hex string, asFrame bool) (master.Raw, error) {
	octets, err := trace.ParseHex(hex)
	size := s.Format().Link
	r := master.Raw{Octets: octets, Frame: asFrame || size.Parse(octets).Kind != ft12.Noise}
	switch {
	case err != nil:
	case len(octets) == 0:
		err = errors.New("give the octets in hex, as in 64 01 06 01 00 00 14")
	case len(octets) > size.FrameSize(s.maxASDU()) || !r.Frame && len(octets) > s.maxASDU():
		err = fmt.Errorf("%d octets are too many: an ASDU has at most %d, and a frame %d", len(octets), s.maxASDU(), size.FrameSize(s.maxASDU()))
	case !r.Frame && len(octets) > 3 && octets[0] == 0x68 && octets[3] == 0x68 && octets[1] == octets[2]:
		_, why := size.Diagnose(octets)
		err = fmt.Errorf("%w (%s): correct it, or send it as a frame on purpose", ErrUnsoundFrame, why)
	}
	return r, err
}

// PrivateASDU encodes one object of a private type from values such as "Level=-0.5, ER=1".
func (s Settings) PrivateASDU(p point.Point, cause asdu.Cause, values string) ([]byte, error) {
	profile := s.Format().ASDU
	o, err := profile.Private.Object(p.Type, p.IOA, values, time.Now().In(s.zones()(p.CA)))
	if err != nil {
		return nil, err
	}
	return profile.Encode(asdu.New(p.Type, cause, p.CA, o))
}

// Unlock names the cases of the station check that may change the station.
type Unlock struct {
	Command       string // IOA=VALUE of a listed command point
	Clock, Freeze bool
	File          string // IOA or IOA:NOF
}

// Resolve checks the choices, and says in words what each will do.
func (u Unlock) Resolve(s Settings, list *point.List) (unlocked check.Unlocked, actions []string, err error) {
	if u.Command != "" {
		address, value, _ := strings.Cut(u.Command, "=")
		ioa, _ := list.Format().Parse(address)
		for _, p := range list.All() {
			if p.IOA == ioa && int(p.CA) == s.CA && p.Type.IsCommand() {
				unlocked.Command = &p
			}
		}
		if unlocked.Command == nil {
			return unlocked, nil, fmt.Errorf("%q is no command in the point list: write IOA=VALUE, and import the list so that its type and feedback are known", address)
		}
		if unlocked.Value, err = unlocked.Command.ParseValue(value); err != nil {
			return unlocked, nil, err
		}
		actions = append(actions, "operate "+master.Title(master.Command{Point: *unlocked.Command, Value: unlocked.Value}))
	}
	if u.Clock {
		unlocked.Clock, actions = s.StationZone(), append(actions, "set the clock")
	}
	if unlocked.Freeze = u.Freeze; u.Freeze {
		actions = append(actions, "freeze the counters")
	}
	if u.File != "" {
		name, err := s.FileName(u.File)
		unlocked.File = &name
		return unlocked, append(actions, "download file "+u.File), err
	}
	return unlocked, actions, nil
}

// FileName reads IOA, which names a transparent file, or IOA:NOF.
func (s Settings) FileName(text string) (transfer.Name, error) {
	address, nofText, named := strings.Cut(text, ":")
	nof, ok := point.ParseWhole(nofText)
	if !named {
		nof, ok = uint32(transfer.Transparent), true
	}
	ioa, err := s.AddressFormat().Parse(address)
	if err != nil || !ok || nof > 0xFFFF || ioa == 0 || ioa > s.sizes().MaxIOA() {
		return transfer.Name{}, fmt.Errorf("%q is no file: write its object address, 1 to %d, with :NOF behind it unless it is transparent", text, s.sizes().MaxIOA())
	}
	return transfer.Name{CA: asdu.CA(s.CA), IOA: ioa, NOF: uint16(nof)}, nil
}

// ErrUnsoundFrame is raw octets that are neither an ASDU nor a sound frame.
var ErrUnsoundFrame = errors.New("this looks like a frame, but is no sound one")
