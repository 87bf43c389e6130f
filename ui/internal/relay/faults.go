// Package relay holds the screens that only protection relays have: their faults, and their generic data.
package relay

import (
	"fmt"
	"slices"
	"time"

	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"probe101/engine/master"
	"probe101/engine/transfer"
	"probe101/project"
	"probe101/storage"
	"probe101/ui/grid"
	"probe101/ui/internal/host"
	"probe101/ui/internal/kit"
	"probe101/ui/internal/operate"
	"probe101/ui/internal/say"
)

type faultsScreen struct {
	host.Env
	open func(storage.FileInfo)

	list, events *grid.Grid
	record       *widget.Button
	note         *widget.Label

	faults    []project.RelayFault
	directory []transfer.Entry
	stored    []storage.FileInfo
	listed    time.Time
}

// Faults returns the screen that shows the events of each fault together. open shows a record.
func Faults(e host.Env, open func(storage.FileInfo)) *host.Screen {
	s := &faultsScreen{Env: e, open: open, note: kit.OneLine()}
	s.list = e.NewGrid("faults", []grid.Column{
		{Title: "CA", Width: 2.6, Right: true},
		{Title: say.Text("Fault"), Width: 4.5, Right: true},
		{Title: say.Text("First event"), Width: 20},
		{Title: say.Text("Record"), Width: 10, Marked: true},
	}, func() int { return len(s.faults) }, s.faultRow)
	s.list.Empty = kit.Says(say.Text("No fault yet. The events of each fault are shown here together."))
	s.list.Next = s.next
	s.list.SortLimit = -1
	s.list.OnSelect = func() { s.events.Reset() }
	s.list.OnActivate = func(int, int) { s.showRecord() }

	s.events = e.NewGrid("fault events", []grid.Column{
		{Title: say.Text("After start"), Width: 7.5, Right: true},
		{Title: say.Text("Address"), Width: 5.5, Right: true},
		{Title: say.Text("Name"), Width: 14},
		{Title: say.Text("Value"), Width: 7, Marked: true},
	}, func() int { return len(s.current().Events) }, s.eventRow)
	s.events.Empty = kit.Says(say.Text("Select a fault to see its events."))
	s.events.SortLimit = -1
	s.events.OnActivate = func(i, _ int) { e.ShowFrame(s.current().Events[i].Frame) }

	s.record = kit.Primary(say.Text("Open its record"), s.showRecord)
	return &host.Screen{
		ID:      host.Faults,
		Title:   say.Text("Faults"),
		Icon:    theme.WarningIcon(),
		Content: kit.Framed(kit.Leading(s.record, s.note), e.Split("faults", 0.52, container.NewHSplit(s.list, s.events)), nil),
		Attach:  s.attach,
		Refresh: s.refresh,
		Offered: func() bool { return e.OfRelays() || e.Session().Info.Settings.Descriptor().Relays },
		Main:    s.list,
		Help:    "iec103.md#faults",
	}
}

func (s *faultsScreen) next() (string, func()) {
	if live := s.Live(); live != nil && live.Info.Settings.Simulated() && live.Info.Settings.Role != project.Slave {
		return say.Text("Simulate a fault"), func() { s.Fail(s.Project().SimulateFault()) }
	}
	return s.ConnectOr("", nil)()
}

func (s *faultsScreen) attach() {
	s.faults = nil
	s.listed = time.Time{}
	s.list.Reset()
	s.events.Reset()
}

func (s *faultsScreen) current() project.RelayFault {
	if i, chosen := s.list.Current(); chosen && i < len(s.faults) {
		return s.faults[i]
	}
	return project.RelayFault{}
}

// recordOf returns the positions of a fault's record in the project and in the relay's list. Each may be -1.
func (s *faultsScreen) recordOf(f project.RelayFault) (stored, listed int) {
	if len(f.Events) == 0 {
		return -1, -1
	}
	stored = slices.IndexFunc(s.stored, func(info storage.FileInfo) bool { return f.HasRecord(info.Entry) })
	return stored, slices.IndexFunc(s.directory, f.HasRecord)
}

func (s *faultsScreen) faultRow(i int) grid.Row {
	f := s.faults[i]
	row := grid.Row{Cells: []string{fmt.Sprint(f.CA), fmt.Sprint(f.Number), say.Text(f.Events[0].DeviceTimeMessage(s.Session().Zone(f.CA))), say.Text("none is listed")}}
	switch stored, listed := s.recordOf(f); {
	case stored >= 0:
		row.Cells[3] = say.Text("in the project")
		row.Mark = grid.Pass
	case listed >= 0:
		row.Cells[3] = say.Text("in the relay")
		row.Mark = grid.Change
	}
	return row
}

func (s *faultsScreen) eventRow(i int) grid.Row {
	r := s.current().Events[i]
	return grid.Row{
		Cells: []string{say.Text(r.RelativeTime()), s.Session().Points().Address(r.Point.IOA), kit.NameOf(r.Point), say.Text(r.ValueMessage())},
		Mark:  kit.MarkOf(r),
	}
}

func (s *faultsScreen) refresh() {
	before := len(s.faults)
	s.faults = project.RelayFaults(s.Session())
	s.directory = s.Session().Directory()
	if time.Since(s.listed) > time.Second {
		s.stored, _ = s.Project().Files() // an unreadable project shows in the banner
		s.listed = time.Now()
	}
	s.list.Update()
	if before == 0 && len(s.faults) > 0 {
		s.list.Select(len(s.faults) - 1)
	}
	s.events.Update()

	stored, listed := s.recordOf(s.current())
	text := say.Text("Open its record")
	if stored < 0 && listed >= 0 {
		text = say.Text("Upload its record")
	}
	kit.SetButton(s.record, text, widget.HighImportance)
	kit.SetEnabled(stored >= 0 || (listed >= 0 && s.NotMaster() == nil), s.record)

	last, found := s.Session().LastOperation(func(r master.Report) bool { return r.Type.IsFile() })
	if found && last.Outcome == master.Running {
		kit.SetText(s.note, say.Text("%s: %s", last.TitleMessage, project.TransferMessage(last, time.Now())), kit.Plain)
		return
	}
	kit.ShowLast(s.note, "", s.Session(), func(r master.Report) bool { return r.Type.IsFile() })
}

func (s *faultsScreen) showRecord() {
	switch stored, listed := s.recordOf(s.current()); {
	case stored >= 0:
		s.open(s.stored[stored])
	case listed >= 0 && !s.Fail(s.NotMaster()):
		e := s.directory[listed]
		operate.Request(s.Env, e.CA, s.Live().Download(e, nil), nil)
	}
}
