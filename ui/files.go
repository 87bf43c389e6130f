package ui

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"probe101/engine/asdu"
	"probe101/engine/master"
	"probe101/engine/transfer"
	"probe101/project"
	"probe101/project/sheet"
	"probe101/storage"
	"probe101/ui/grid"
)

type filesScreen struct {
	w             *Window
	remote, local *grid.Grid
	directory     []transfer.Entry
	stored        []storage.FileInfo
	listed        time.Time
	note          *widget.Label
	progress      *widget.ProgressBar
	running       *fyne.Container
	auto          *widget.Check
	finished      master.Report
}

func (w *Window) newFiles() *screen {
	s := &filesScreen{w: w, note: oneLine(), progress: widget.NewProgressBar()}
	w.files = s
	columns := func(last string) []grid.Column {
		return []grid.Column{{Title: "File", Width: 15}, {Title: "CA", Width: 3, Right: true}, {Title: "Kind", Width: 13}, {Title: "Size", Width: 6, Right: true},
			{Title: "Time", Width: 14}, {Title: "Marks", Width: 7}, {Title: last, Width: 18}}
	}
	s.remote = w.newGrid("directory", columns("State"), func() int { return len(s.directory) }, s.remoteRow, says("Read the directory to see the station's files."))
	s.local = w.newGrid("files", columns("In the project since"), func() int { return len(s.stored) }, func(i int) grid.Row {
		f := s.stored[i]
		return s.fileRow(f.Entry, "", f.Received.Format("2006-01-02 15:04, ")+string(f.Origin))
	}, says("Downloaded files stay here, in the project, and open without a connection."))
	s.remote.SortLimit, s.remote.OnActivate, s.local.OnActivate = -1, func(int, int) { s.download() }, func(int, int) { s.open() }
	s.auto = widget.NewCheck("Fetch new files by itself", func(on bool) {
		if settings := w.project.Settings(); settings.AutoFetch != on {
			settings.AutoFetch = on
			w.fail(w.project.SetSettings(settings))
		}
	})
	s.running = container.NewHBox(wide(14, s.progress), widget.NewButton("Cancel", func() { w.live.CancelTransfers() }))
	button := widget.NewButton
	station := container.NewBorder(container.NewHBox(heading("In the station"), primary("Read the directory", s.list), button("Download", s.download), button("Download all new", s.downloadNew),
		button("By address…", s.byAddress), button("Upload…", s.upload), button("Delete…", s.remove), s.auto), toolbar(s.note, s.running), nil, nil, s.remote)
	kept := under(container.NewHBox(heading("In the project"), primary("Open", s.open), button("Save as it came…", s.saveRaw), button("Add from disk…", s.add), button("Remove…", s.forget)), s.local)
	return &screen{id: filesID, name: "Files", content: w.newSplit("files", false, 0.55, station, kept), tall: true, refresh: s.refresh, attach: func() { s.listed = time.Time{} },
		help: "Read the directory, then download. A file is stored in the project before the station is told that it arrived, since a relay may then delete it. Events and commands go on during a transfer. " +
			"As slave, the project's files are offered. As monitor, files that pass are kept."}
}

func (s *filesScreen) fileRow(e transfer.Entry, indent, last string) grid.Row {
	name, kind, size := fmt.Sprintf("%s%s, name %d", indent, s.w.session.Points().Address(e.IOA), e.NOF), e.Kind.String(), fmt.Sprint(e.Length)
	if e.IsDirectory() {
		kind, size = "folder: "+kind, ""
	} else if e.Length == 0 {
		size = "unknown"
	}
	return grid.Row{Cells: []string{name, fmt.Sprint(e.CA), kind, size, strings.Replace(e.Time.String(), "T", " ", 1), e.Status.Marks(), last}}
}

func (s *filesScreen) copyOf(e transfer.Entry) int {
	return slices.IndexFunc(s.stored, func(f storage.FileInfo) bool { return project.Holds(f, e) })
}

func (s *filesScreen) remoteRow(i int) grid.Row {
	e, state := s.directory[i], "new"
	if e.IsDirectory() {
		state = ""
	} else if s.copyOf(e) >= 0 {
		state = "in the project"
	}
	return s.fileRow(e, map[bool]string{true: "      └ "}[e.Parent != 0], state)
}

func (s *filesScreen) refresh() {
	w := s.w
	last, ok := w.session.LastOperation(func(r master.Report) bool { return r.Type.IsFile() })
	if time.Since(s.listed) > time.Second || last.ID != s.finished.ID || last.Outcome != s.finished.Outcome {
		stored, _ := w.project.Files() // an unreadable project shows in the banner
		grew := len(stored) > len(s.stored)
		if s.stored, s.listed, s.finished = stored, time.Now(), last; grew {
			s.local.Select(len(stored) - 1)
		}
	}
	s.directory = w.session.Directory()
	s.remote.Update()
	s.local.Update()
	s.auto.SetChecked(w.project.Settings().AutoFetch)
	text, running := resultLine(last, ok), ok && last.Outcome == master.Running && w.onScreen() != nil
	if running {
		text = last.Title + ": " + project.TransferText(last, time.Now())
		s.progress.SetValue(float64(last.Moved) / float64(max(1, last.Size, last.Moved)))
	}
	if setText(s.note, text, outcomeImportance(last.Outcome)); setVisible(s.running, running) {
		w.stage.Refresh()
	}
}

// inBackground runs transfers while the window stays free. Their outcomes show below the directory.
func (s *filesScreen) inBackground(job func(context.Context, *project.Live)) {
	if live := s.w.live; !s.w.fail(s.w.notMaster()) {
		s.w.workers.Go(func() { job(context.Background(), live) })
	}
}

func (s *filesScreen) list() {
	s.inBackground(func(ctx context.Context, live *project.Live) {
		for _, station := range live.Stations() {
			live.ReadDirectory(ctx, station)
		}
	})
}

func (s *filesScreen) chosen() (files []transfer.Entry) {
	for _, i := range s.remote.Selected() {
		if !s.directory[i].IsDirectory() {
			files = append(files, s.directory[i])
		}
	}
	if files == nil {
		s.w.fail(errors.New("select a file in the station's directory first"))
	}
	return files
}

func (s *filesScreen) download() {
	if files := s.chosen(); files != nil {
		s.inBackground(func(ctx context.Context, live *project.Live) { live.Fetch(ctx, files) })
	}
}

func (s *filesScreen) downloadNew() {
	s.inBackground(func(ctx context.Context, live *project.Live) {
		for _, station := range live.Stations() {
			live.ReadDirectory(ctx, station)
		}
		live.Fetch(ctx, live.NewFiles())
	})
}

// askName asks for a file's address.
func (s *filesScreen) askName(title, verb string, then func(transfer.Name) error) {
	f := s.w.newForm(title)
	address := f.text("Object address", "", "30000, or 30000:2 with a name of file")
	read := func() (transfer.Name, error) { return s.w.project.Settings().FileName(address.Text) }
	f.check = func() (string, error) { _, err := read(); return "", err }
	f.show(verb, func() error {
		name, _ := read()
		return then(name)
	})
}

func (s *filesScreen) byAddress() {
	s.askName("Download a file that is not listed", "Download", func(name transfer.Name) error {
		s.inBackground(func(ctx context.Context, live *project.Live) {
			live.Fetch(ctx, []transfer.Entry{transfer.Unlisted(name)})
		})
		return nil
	})
}

func (s *filesScreen) fromDisk(title, verb string, then func(transfer.File)) {
	s.w.pickOpen(title, nil, func(path string) {
		s.askName(title, verb, func(name transfer.Name) error {
			f, err := project.LoadFile(path, name)
			if err == nil {
				s.w.post(func() { then(f) })
			}
			return err
		})
	})
}

func (s *filesScreen) upload() {
	if !s.w.fail(s.w.notMaster()) {
		s.fromDisk("Upload a file", "Upload", func(f transfer.File) { s.w.request(f.CA, master.Upload{File: f}, nil) })
	}
}

func (s *filesScreen) add() {
	s.fromDisk("Add a file, which a simulated station then offers", "Add", func(f transfer.File) {
		if live := s.w.live; !s.w.fail(s.w.project.AddFile(f)) && live != nil && live.Info.Settings.Role == project.Slave {
			s.w.fail(live.Offer(f, true))
		}
	})
}

func (s *filesScreen) remove() {
	if files := s.chosen(); files != nil {
		s.w.request(files[0].CA, master.Delete{File: files[0].Name}, func(o *project.Operation) {
			s.inBackground(func(ctx context.Context, live *project.Live) {
				if r := o.Wait(ctx); r.Outcome.Succeeded() {
					live.ReadDirectory(ctx, r.Station)
				}
			})
		})
	}
}

func (s *filesScreen) withStored(do func(storage.FileInfo)) {
	if i, ok := s.local.Current(); ok {
		do(s.stored[i])
	} else {
		s.w.fail(errors.New("select a file in the project first; download one if there is none"))
	}
}

func (s *filesScreen) open() { s.withStored(s.w.viewer.openStored) }

func fileStem(ioa asdu.IOA, nof uint16) string { return fmt.Sprintf("file-%d-%d", ioa, nof) }

func (s *filesScreen) saveRaw() {
	s.withStored(func(info storage.FileInfo) {
		if f, err := s.w.project.File(info); !s.w.fail(err) {
			s.w.saveRaw(f)
		}
	})
}

func (w *Window) saveRaw(f transfer.File) {
	w.pickSave("Save the file as it came", fileStem(f.IOA, f.NOF)+".bin", nil, func(path string) { w.fail(sheet.WriteBytes(path, f.Data())) })
}

func (s *filesScreen) forget() {
	s.withStored(func(info storage.FileInfo) {
		s.w.confirm("Remove the file from the project?", "The station may no longer have it, and then it is gone for good.", "Remove", func() {
			s.listed = time.Time{}
			s.w.fail(s.w.project.DeleteFile(info))
		})
	})
}
