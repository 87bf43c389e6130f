package files

import (
	"context"
	"fmt"
	"time"

	"probe101/engine/master"
	"probe101/engine/message"
	"probe101/engine/transfer"
	"probe101/project"
	"probe101/project/sheet"
	"probe101/storage"
	"probe101/ui/internal/host"
	"probe101/ui/internal/kit"
	"probe101/ui/internal/operate"
	"probe101/ui/internal/say"
)

// inBackground runs transfers while the window stays free. Their outcomes show below the directory.
func (s *screen) inBackground(job func(context.Context, *project.Live)) {
	live := s.Live()
	if !s.Fail(s.NotMaster()) {
		s.Go(func() { job(context.Background(), live) })
	}
}

func readDirectories(ctx context.Context, live *project.Live) {
	for _, station := range live.Stations() {
		live.ReadDirectory(ctx, station)
	}
}

func (s *screen) list() { s.inBackground(readDirectories) }

func (s *screen) chosen() []transfer.Entry {
	var files []transfer.Entry
	for _, i := range s.remote.Selected() {
		if !s.directory[i].IsDirectory() {
			files = append(files, s.directory[i])
		}
	}
	if files == nil {
		s.Fail(message.Errorf("select a file in the station's directory first"))
	}
	return files
}

func (s *screen) fetch(files ...transfer.Entry) {
	s.inBackground(func(ctx context.Context, live *project.Live) { live.Fetch(ctx, files) })
}

func (s *screen) download() {
	if files := s.chosen(); files != nil {
		s.fetch(files...)
	}
}

func (s *screen) downloadNew() {
	s.inBackground(func(ctx context.Context, live *project.Live) {
		readDirectories(ctx, live)
		live.Fetch(ctx, live.NewFiles())
	})
}

// NameFields adds a file's address and its name, and returns them as Settings.FileName reads them. With no address, that is empty.
func NameFields(f *kit.Form, label message.Text, help string) func() string {
	kinds := []string{say.Text("1 Transparent file"), say.Text("2 Disturbance data"), say.Text("3 Sequence of events"), say.Text("4 Analogue values"), say.Text("A fault's number")}
	address := f.Text(label, "", help)
	kind := f.Choice("Name of file", kinds, kinds[0], "")
	number := f.Text("Fault number", "", "")
	return func() string {
		byNumber := kind.SelectedIndex() == len(kinds)-1
		kit.SetEnabled(byNumber, number)
		switch {
		case address.Text == "":
			return ""
		case byNumber:
			return address.Text + ":" + number.Text
		}
		return fmt.Sprint(address.Text, ":", kind.SelectedIndex()+1)
	}
}

// askName asks for a file's address.
func (s *screen) askName(title, verb string, then func(transfer.Name) error) {
	const label message.Text = "Object address"
	f := s.NewForm(title)
	read := NameFields(f, label, "")
	var name transfer.Name
	f.Check = func() (_ string, err error) {
		name, err = s.Project().Settings().FileName(read())
		if err != nil {
			return "", kit.At(label, message.Errorf("type the file's address, and any fault number, as whole numbers"))
		}
		return "", nil
	}
	f.Show(verb, func() error { return then(name) })
}

func (s *screen) byAddress() {
	s.askName(say.Text("Download a file that is not listed"), say.Text("Download"), func(name transfer.Name) error {
		s.Post(func() { s.fetch(transfer.Unlisted(name)) })
		return nil
	})
}

func (s *screen) fromDisk(title, verb string, then func(transfer.File)) {
	s.PickOpen(title, nil, func(path string) {
		s.askName(title, verb, func(name transfer.Name) error {
			f, err := project.LoadFile(path, name)
			if err == nil {
				s.Post(func() { then(f) })
			}
			return err
		})
	})
}

func (s *screen) upload() {
	if !s.Fail(s.NotMaster()) {
		s.fromDisk(say.Text("Upload a file"), say.Text("Upload"), func(f transfer.File) { operate.Request(s.Env, f.CA, master.Upload{File: f}, nil) })
	}
}

func (s *screen) add() {
	if s.OfRelays() {
		s.addRecord()
		return
	}
	s.fromDisk(say.Text("Add a file, which a simulated station then offers"), say.Text("Add"), func(f transfer.File) { s.Fail(s.offer(f)) })
}

func (s *screen) offer(f transfer.File) error {
	err := s.Project().AddFile(f)
	if err == nil && s.Live() != nil && s.Settings().Role == project.Slave {
		err = s.Live().Offer(f, true)
	}
	return err
}

func (s *screen) remove() {
	files := s.chosen()
	if files == nil {
		return
	}
	operate.Request(s.Env, files[0].CA, master.Delete{File: files[0].Name}, func(o *project.Operation) {
		s.inBackground(func(ctx context.Context, live *project.Live) {
			if r := o.Wait(ctx); r.Outcome.Succeeded() {
				live.ReadDirectory(ctx, r.Station)
			}
		})
	})
}

// withStored makes an action of something that needs the selected file of the project.
func (s *screen) withStored(do func(storage.FileInfo)) func() {
	return func() {
		i, chosen := s.local.Current()
		if !chosen {
			s.Fail(message.Errorf("select a file in the project first; download one if there is none"))
			return
		}
		do(s.stored[i])
	}
}

func fileStem(e transfer.Entry) string {
	if e.Kind == transfer.FaultRecord {
		return fmt.Sprint("fault-", e.NOF)
	}
	return fmt.Sprintf("file-%d-%d", e.IOA, e.NOF)
}

func (s *screen) saveRaw(info storage.FileInfo) {
	f, err := s.Project().File(info)
	if !s.Fail(err) {
		saveRaw(s.Env, f)
	}
}

func saveRaw(e host.Env, f transfer.File) {
	e.PickSave(say.Text("Save the file as it came"), fileStem(f.Entry)+".bin", nil, func(path string) { e.Fail(sheet.WriteBytes(path, f.Data())) })
}

func (s *screen) forget(info storage.FileInfo) {
	text := say.Text("It is file %s, name %d, of %d octets. The station may no longer have it, and then it is gone for good.",
		s.Session().Points().Address(info.IOA), info.NOF, info.Length)
	s.Confirm(say.Text("Remove the file from the project?"), text, say.Text("Remove"), func() {
		s.listed = time.Time{}
		s.Fail(s.Project().DeleteFile(info))
	})
}
