// Package files is the Files screen and the viewer.
package files

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"fyne.io/fyne/v2"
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
	"probe101/ui/internal/say"
)

type screen struct {
	host.Env
	viewer        *Viewer
	remote, local *grid.Grid
	directory     []transfer.Entry
	stored        []storage.FileInfo
	digest        digest
	listed        time.Time
	last          master.Report // the transfer that the list of stored files has seen

	asMaster, atRelay, top, running, bottom *fyne.Container
	title, note                             *widget.Label
	progress                                *kit.Meter
}

// New returns the Files screen.
func New(e host.Env, viewer *Viewer) *host.Screen {
	s := &screen{Env: e, viewer: viewer, digest: digest{Env: e}, note: kit.OneLine(), progress: kit.NewMeter()}
	return &host.Screen{
		ID:      host.Files,
		Title:   say.Text("Files"),
		Icon:    theme.DownloadIcon(),
		Content: e.Split("files", 0.55, container.NewVSplit(s.stationPart(), s.projectPart())),
		Tall:    true,
		Attach:  func() { s.listed = time.Time{} },
		Refresh: s.refresh,
		News:    s.news,
		Main:    s.remote,
		Help:    "records.md#download",
	}
}

func directoryColumns() []grid.Column {
	return []grid.Column{
		{Title: say.Text("File"), Width: 14},
		{Title: "CA", Width: 3, Right: true},
		{Title: say.Text("Kind"), Width: 13},
		{Title: say.Text("Size"), Width: 6, Right: true},
		{Title: say.Text("Time"), Width: 14},
		{Title: say.Text("Marks"), Width: 6},
		{Title: say.Text("State"), Width: 14, Marked: true},
	}
}

func storedColumns() []grid.Column {
	return []grid.Column{
		{Title: say.Text("File"), Width: 10},
		{Title: "CA", Width: 3, Right: true},
		{Title: say.Text("Kind"), Width: 9.5},
		{Title: say.Text("Size"), Width: 4.5, Right: true},
		{Title: say.Text("Time"), Width: 12.5},
		{Title: say.Text("Shows"), Width: 20},
		{Title: say.Text("In the project since"), Width: 15, Minor: true},
		{Title: say.Text("Marks"), Width: 4, Minor: true},
	}
}

func (s *screen) storedRow(i int) grid.Row {
	const marksAt = 5

	f := s.stored[i]
	row := s.fileRow(f.Entry, s.digest.of(f))
	marks := row.Cells[marksAt]
	row.Cells = slices.Delete(row.Cells, marksAt, marksAt+1)
	row.Cells = append(row.Cells, f.Received.Format("2006-01-02 15:04, ")+say.Text(f.Origin.Message()), marks)
	return row
}

func (s *screen) stationPart() fyne.CanvasObject {
	s.remote = s.NewGrid("directory", directoryColumns(), func() int { return len(s.directory) }, s.remoteRow)
	s.remote.Empty = kit.Says(say.Text("The station's files are listed here."))
	s.remote.Next = s.next
	s.remote.SortLimit = -1
	s.remote.OnActivate = func(int, int) { s.download() }

	s.asMaster = container.NewHBox(
		kit.Primary(say.Text("Read the directory"), s.list),
		widget.NewButton(say.Text("Download"), s.download),
		widget.NewButton(say.Text("Download all new"), s.downloadNew),
		widget.NewButton(say.Text("By address…"), s.byAddress),
		kit.Operating(say.Text("Upload…"), s.upload),
		kit.Operating(say.Text("Delete…"), s.remove))
	s.running = container.NewHBox(kit.Wide(14, s.progress), widget.NewButton(say.Text("Cancel"), func() { s.Live().CancelTransfers() }))
	s.bottom = kit.Toolbar(s.note, s.running)
	s.title = kit.Heading(say.Text("In the station"))
	s.atRelay = s.relayButtons()
	s.atRelay.Hide()
	s.top = container.NewHBox(s.title, s.asMaster, s.atRelay)
	return kit.Framed(s.top, s.remote, s.bottom)
}

func (s *screen) projectPart() fyne.CanvasObject {
	s.local = s.NewGrid("files", storedColumns(), func() int { return len(s.stored) }, s.storedRow)
	s.local.Empty = kit.Says(say.Text("Downloaded files stay here, in the project, and open without a connection."))
	s.local.Next = host.Step(say.Text("Open a record from disk…"), s.viewer.Ask)
	s.local.OnActivate = func(int, int) { s.withStored(s.viewer.OpenStored)() }

	top := container.NewHBox(
		kit.Heading(say.Text("In the project")),
		kit.Primary(say.Text("Open"), s.withStored(s.viewer.OpenStored)),
		widget.NewButton(say.Text("Save as it came…"), s.withStored(s.saveRaw)),
		widget.NewButton(say.Text("Add from disk…"), s.add),
		widget.NewButton(say.Text("Remove…"), s.withStored(s.forget)))
	return kit.Framed(top, s.local, nil)
}

func (s *screen) next() (string, func()) {
	if s.Project() == nil || !s.Sends() {
		return "", nil
	}
	if s.OfRelays() {
		return s.ConnectOr(say.Text("Read the list"), s.list)()
	}
	return s.ConnectOr(say.Text("Read the directory"), s.list)()
}

func (s *screen) news() int {
	if s.NotMaster() != nil || len(s.Live().Directory()) == 0 {
		return 0
	}
	return len(s.Live().NewFiles())
}

func (s *screen) fileRow(e transfer.Entry, last string) grid.Row {
	name := say.Text("%s, name %d", s.Session().Points().Address(e.IOA), e.NOF)
	if e.Kind == transfer.FaultRecord {
		name = say.Text("Fault %d", e.NOF)
	}
	kind := say.Text(e.Kind.Message())
	size := fmt.Sprint(e.Length)
	switch {
	case e.IsDirectory():
		kind = say.Text("folder: %s", kind)
		size = ""
	case e.Length == 0:
		size = say.Text("unknown")
	}
	return grid.Row{Cells: []string{name, fmt.Sprint(e.CA), kind, size, strings.Replace(e.Time.String(), "T", " ", 1), say.Text(e.Status.MarksMessage()), last}}
}

func (s *screen) remoteRow(i int) grid.Row {
	e := s.directory[i]
	var row grid.Row
	switch {
	case e.IsDirectory():
		row = s.fileRow(e, "")
	case slices.ContainsFunc(s.stored, func(f storage.FileInfo) bool { return project.Holds(f, e) }):
		row = s.fileRow(e, say.Text("in the project"))
		row.Mark = grid.Pass
	default:
		row = s.fileRow(e, say.Text("new ## a file"))
		row.Mark = grid.Change
	}
	if e.Parent != 0 {
		row.Cells[0] = "      " + row.Cells[0]
	}
	return row
}

func isTransfer(r master.Report) bool { return r.Type.IsFile() }

func (s *screen) refresh() {
	last, found := s.Session().LastOperation(isTransfer)
	if time.Since(s.listed) > time.Second || last.ID != s.last.ID || last.Outcome != s.last.Outcome {
		s.last = last
		s.relist()
	}
	s.digest.advance(s.stored, s.viewer.choices)
	s.showDirectory()
	s.remote.Update()
	s.local.Update()
	stationChanged := kit.SetVisible(s.asMaster, s.Sends() && !s.OfRelays())
	if kit.SetVisible(s.atRelay, s.Sends() && s.OfRelays()) || stationChanged {
		s.top.Refresh()
	}

	running := found && last.Outcome == master.Running && s.OnScreen() != nil
	if running {
		kit.SetText(s.note, say.Or(last.TitleMessage, last.Title)+": "+say.Text(project.TransferMessage(last, time.Now())), kit.Plain)
		s.progress.Set(say.Text("%d of %d octets", last.Moved, max(last.Size, last.Moved)), last.Moved, last.Size)
	} else {
		kit.ShowLast(s.note, "", s.Session(), isTransfer)
	}
	if kit.SetVisible(s.running, running) {
		s.bottom.Refresh()
	}
}

// showDirectory never lets an earlier session's directory pass for the present one.
func (s *screen) showDirectory() {
	session := s.Session()
	s.directory = session.Directory()
	if s.Settings().Role == project.Slave && session.Info.Settings.Role != project.Slave {
		s.directory = nil
	}

	title := say.Text("In the station")
	if s.OnScreen() == nil && len(s.directory) > 0 {
		title = say.Text("In the station, as of %s", session.Info.TitleMessage())
	}
	kit.SetText(s.title, title, kit.Plain)
}

// relist selects a file that has just come.
func (s *screen) relist() {
	before := len(s.stored)
	s.stored, _ = s.Project().Files() // an unreadable project shows in the banner
	s.listed = time.Now()
	if len(s.stored) > before {
		s.local.Select(len(s.stored) - 1)
	}
}
