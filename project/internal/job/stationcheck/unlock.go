package stationcheck

import (
	"slices"
	"strings"

	"probe101/engine/asdu"
	"probe101/engine/check"
	"probe101/engine/master"
	"probe101/engine/message"
	"probe101/engine/point"
	"probe101/engine/transfer"
	"probe101/project/internal/settings"
)

// Unlock names the cases of the station check that may change the station.
type Unlock struct {
	Command       string // IOA=VALUE of a listed command point
	Clock, Freeze bool
	File          string // IOA or IOA:NOF
}

// Resolve checks the choices, and says in words what each will do.
func (u Unlock) Resolve(s settings.Settings, points *point.List) (check.Unlocked, []string, error) {
	unlocked, actions, err := u.ResolveMessages(s, points)
	return unlocked, message.Strings(actions), err
}

// ResolveMessages is Resolve with the actions as messages.
func (u Unlock) ResolveMessages(s settings.Settings, list *point.List) (unlocked check.Unlocked, actions []message.Text, err error) {
	if u.Command != "" {
		command, err := findCommand(u.Command, asdu.CA(s.CA), list)
		if err != nil {
			return unlocked, nil, err
		}
		command.Point.Type = s.CommandType(command.Point.Type)
		unlocked.Command = &command.Point
		unlocked.Value = command.Value
		actions = append(actions, message.New("operate %s", master.TitleMessage(command)))
	}
	if u.Clock {
		unlocked.Clock = s.StationZone()
		actions = append(actions, "set the clock")
	}
	if u.Freeze {
		unlocked.Freeze = true
		actions = append(actions, "freeze the counters")
	}
	if u.File != "" {
		unlocked.File = new(transfer.Name)
		*unlocked.File, err = s.FileName(u.File)
		actions = append(actions, message.New("download file %s", u.File))
	}
	return unlocked, actions, err
}

// findCommand reads IOA=VALUE.
func findCommand(text string, ca asdu.CA, list *point.List) (master.Command, error) {
	address, value, _ := strings.Cut(text, "=")
	ioa, _ := list.Format().Parse(address) // then no command is found
	for _, p := range slices.Backward(list.All()) {
		if p.IOA == ioa && p.CA == ca && p.Type.IsCommand() {
			wire, err := p.ParseValue(value)
			return master.Command{Point: p, Value: wire}, err
		}
	}
	if p, isStandard := list.Describe(ca, ioa, asdu.RelayEvent).StandardCommand(); isStandard {
		wire, err := p.ParseValue(value)
		return master.Command{Point: p, Value: wire}, err
	}
	return master.Command{}, message.Errorf("%q is no command in the point list: write IOA=VALUE, "+
		"and import the list so that its type and feedback are known", address)
}
