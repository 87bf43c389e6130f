package files

import (
	"slices"

	"probe101/project"
	"probe101/storage"
	"probe101/ui/internal/host"
	"probe101/ui/internal/say"
)

// digest is what each stored file shows, in a few words. It is worked out in the background, one file at a time.
type digest struct {
	host.Env
	basis basis
	short map[int64]string // by the file's ID
	busy  bool
}

// basis is all that a file's analysis depends on.
type basis struct {
	project                  *project.Project
	multiplyRFA, wholeCounts bool
	choices                  int
	files                    int // a CFG is read with a DAT, which may come after it
}

// of is empty for a file that is no disturbance record, and while it has not been read.
func (d *digest) of(f storage.FileInfo) string { return d.short[f.ID] }

// advance starts on the latest file that has not been read.
func (d *digest) advance(files []storage.FileInfo, choices int) {
	now := basis{
		project:     d.Project(),
		multiplyRFA: d.Project().Settings().MultiplyRFA,
		wholeCounts: d.Project().Settings().WholeCounts,
		choices:     choices,
		files:       len(files),
	}
	if now != d.basis {
		d.basis = now
		d.short = map[int64]string{}
	}
	if d.busy {
		return
	}

	for _, f := range slices.Backward(files) {
		if _, done := d.short[f.ID]; !done {
			d.read(f)
			return
		}
	}
}

func (d *digest) read(f storage.FileInfo) {
	p := d.basis.project
	results := d.short // a later basis has a map of its own
	d.busy = true
	d.Go(func() {
		text := shortForm(p, f)
		d.Post(func() {
			results[f.ID] = text
			d.busy = false
		})
	})
}

func shortForm(p *project.Project, f storage.FileInfo) string {
	content, _ := p.Decode(f, p.Settings().RecordOptions()) // the viewer says what is wrong with a file
	for _, w := range content.Waveforms {
		if w.DataInDoubt {
			return say.Text("Its samples may be another record's")
		}
		if w.Frequency != 0 {
			a := analyse(p, w).analysis
			return say.Text(a.ShortMessage()) + say.Text(a.CaveatMessage())
		}
	}
	return ""
}
