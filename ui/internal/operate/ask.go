// Package operate is all that sends requests: the question before them, their forms, and the Commands, Clock and Counters screens.
package operate

import (
	"strings"

	"probe101/engine/asdu"
	"probe101/engine/master"
	"probe101/engine/message"
	"probe101/engine/point"
	"probe101/project"
	"probe101/ui/internal/host"
	"probe101/ui/internal/kit"
	"probe101/ui/internal/say"
)

func stationName(p *project.Project, live *project.Live, ca asdu.CA) string {
	port := say.Text(live.RouteMessage())
	name := say.Text("common address %d on %s", ca, port)
	if ca == live.Format.ASDU.Global() {
		name = say.Text("ALL stations on %s", port)
	}
	if site := p.Settings().Site; site != "" {
		return site + ", " + name
	}
	return name
}

// Approve asks before a request changes a station. The lock itself is the engine's.
func Approve(e host.Env, ca asdu.CA, what string, proceed func(*project.Live)) {
	action, more, _ := strings.Cut(what, "\n")
	approve(e, ca, action, kit.Says(more), proceed)
}

func approve(e host.Env, ca asdu.CA, action string, details func() string, proceed func(*project.Live)) {
	live := e.Live()
	if sayIfLocked(e) {
		return
	}

	withStation := func() string {
		return strings.TrimSpace(say.Text("%s\nStation: %s", details(), stationName(e.Project(), live, ca)))
	}
	send := e.ConfirmAction(say.Text("Send this?"), action, withStation, say.Text("Send"), func() { proceed(live) })
	kit.MakeOperating(send)
}

// approveCommand adds what goes on the wire, and the present feedback.
func approveCommand(e host.Env, action string, c master.Command, proceed func(*project.Live)) {
	live := e.Live()
	details := func() string {
		wire := say.Text("It sends %s to %d/%s. Type: %s.", c.WireValue(), c.Point.CA, live.Points().Address(c.Point.IOA), c.Point.Type)
		return wire + "\n" + feedbackText(live, c.Point) + warnings(live, c.Point)
	}
	approve(e, c.Point.CA, action, details, proceed)
}

func feedbackText(live *project.Live, command point.Point) string {
	row, listed := live.Feedback(command)
	if !listed {
		return say.Text("The point list names no feedback for it.")
	}
	return say.Text("Feedback, %s. %s.", row.Point.TitleMessage(), live.StateMessage(row))
}

// ApproveAll asks once for all that a sequence does. One that only writes files needs no open lock.
func ApproveAll(e host.Env, changesStation bool, effects []string, proceed func(*project.Live)) {
	live := e.Live()
	if changesStation && sayIfLocked(e) {
		return
	}
	place := message.JoinFilled(", ", message.Literal(e.Project().Settings().Site), message.New("on %s", live.RouteMessage()))
	run := e.ConfirmList(say.Text("Run this sequence?"), say.Text("It will do all of this without asking again. Station: %s", place), effects, say.Text("Run"), func() { proceed(live) })
	kit.MakeOperating(run)
}

func sayIfLocked(e host.Env) (locked bool) {
	locked = !e.Live().Status().Unlocked
	if locked {
		e.Inform(say.Text("Commands are locked"), say.Text("Nothing was sent. To change anything in the station, first click “Locked” at the top right."))
	}
	return locked
}

// Request starts a request, after asking if it changes the station. started may be nil.
func Request(e host.Env, ca asdu.CA, r master.Request, started func(*project.Operation)) {
	if e.Fail(e.NotMaster()) {
		return
	}
	start := func(live *project.Live) {
		o := live.Start(live.StationOf(ca), r)
		if started != nil {
			started(o)
		}
	}
	if !r.ChangesStation() {
		start(e.Live())
		return
	}

	if c, isCommand := r.(master.Command); isCommand {
		approveCommand(e, say.Text(master.TitleMessage(r)), c, start)
		return
	}
	Approve(e, ca, say.Text(master.TitleMessage(r)), start)
}

// warnings are lines for the question before a command, if its feedback or its state texts cannot be relied on.
func warnings(live *project.Live, command point.Point) string {
	var text string
	if warning := live.FeedbackWarningMessage(command); warning != "" {
		text += "\n" + say.Text("WARNING: %s", warning)
	}
	if note, sure := command.StatesNote(); !sure {
		text += "\n" + say.Text("WARNING: %s", message.New("%s.", message.Capital(note)))
	}
	return text
}

// InterrogateAll interrogates every station.
func InterrogateAll(e host.Env) {
	if e.Fail(e.NotMaster()) {
		return
	}
	for _, s := range e.Live().Stations() {
		e.Live().Start(s, master.Interrogation{})
	}
}

// ToggleLock opens or closes the lock.
func ToggleLock(e host.Env) {
	if !e.Fail(e.NotMaster()) {
		e.Live().SetUnlocked(!e.Live().Status().Unlocked)
	}
}

// stations are those of the connection, or else those that it would have.
func stations(e host.Env) []master.Station {
	if e.NotMaster() == nil {
		return e.Live().Stations()
	}
	return e.Settings().StationsWith(e.Project().List())
}

// StationNames names the stations for a choice. ChosenCA reads it.
func StationNames(e host.Env) []string { return stationNames(e, false) }

func stationNames(e host.Env, global bool) []string {
	var names []string
	for _, s := range stations(e) {
		name := say.Text("CA %d on link %d", s.CA, s.Link)
		if !e.Settings().Descriptor().LinkAddresses {
			name = say.Text("CA %v", s.CA)
		}
		names = append(names, name)
	}
	if global {
		names = append(names, say.Text("all (global address)"))
	}
	return names
}

// ChosenCA is the common address at a position of StationNames.
func ChosenCA(e host.Env, i int) asdu.CA {
	all := stations(e)
	if i < len(all) {
		return all[max(0, i)].CA
	}
	return e.Settings().Format().ASDU.Global()
}

func target(e host.Env, ca asdu.CA) project.Target {
	return project.NewTarget(e.Settings(), e.Points(), ca)
}
