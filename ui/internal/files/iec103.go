package files

import (
	"math"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"probe101/engine/master"
	"probe101/engine/message"
	"probe101/project"
	"probe101/ui/internal/kit"
	"probe101/ui/internal/operate"
	"probe101/ui/internal/say"
)

// relayButtons use the word of IEC 103, in which a record is uploaded from the relay.
func (s *screen) relayButtons() *fyne.Container {
	return container.NewHBox(
		kit.Primary(say.Text("Read the list"), s.list),
		widget.NewButton(say.Text("Upload ## fetch a record from a relay"), s.download),
		widget.NewButton(say.Text("Upload all new"), s.downloadNew),
		kit.Operating(say.Text("Upload and release…"), s.release))
}

func (s *screen) release() {
	files := s.chosen()
	switch {
	case files == nil || s.Fail(s.NotMaster()):
	case len(files) > 1:
		s.Fail(message.Errorf("records are released one at a time: select one"))
	default:
		request := s.Live().WithStore(master.Release{Download: master.Download{File: files[0]}}, "")
		operate.Request(s.Env, files[0].CA, request, nil)
	}
}

// addRecord takes any record from disk, for a simulated relay to offer.
func (s *screen) addRecord() {
	title := say.Text("Add a record, which a simulated relay then offers")
	s.PickOpen(title, nil, func(path string) {
		next := 1
		for _, f := range s.stored {
			next = max(next, int(f.NOF)%math.MaxUint16+1)
		}

		f := s.NewForm(title)
		fault := f.Whole("Fault number", next, 0, math.MaxUint16, "")
		f.Show(say.Text("Add"), func() error {
			n, err := fault()
			if err != nil {
				return err
			}
			file, err := project.LoadRelayRecord(path, uint16(n), s.Project().Settings().RecordOptions())
			if err != nil {
				return err
			}
			return s.offer(file)
		})
	})
}
