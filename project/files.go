package project

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/master"
	"probe101/engine/record"
	"probe101/engine/transfer"
	"probe101/project/sheet"
	"probe101/storage"
)

// Files lists the files that the project holds, oldest first.
func (p *Project) Files() ([]storage.FileInfo, error) { return p.store.Files() }

// File returns a stored file.
func (p *Project) File(info storage.FileInfo) (transfer.File, error) { return p.store.File(info) }

// DeleteFile removes a file from the project.
func (p *Project) DeleteFile(info storage.FileInfo) error { return p.store.DeleteFile(info.ID) }

// AddFile stores a file from disk, for a simulated station to offer.
func (p *Project) AddFile(f transfer.File) error { return p.keep(f, storage.Offered) }

// Holds reports whether a stored file is the one that a directory entry lists.
func Holds(stored storage.FileInfo, e transfer.Entry) bool {
	return stored.Name == e.Name && stored.Time == e.Time && (e.Length == 0 || e.Length == stored.Length)
}

// keep stores a file, unless the project has this very one already.
func (p *Project) keep(f transfer.File, origin storage.Origin) error {
	stored, _ := p.Files() // if they cannot be listed, storing is still worth a try
	f.Length = f.Size()
	for _, info := range stored {
		if Holds(info, f.Entry) {
			if old, err := p.File(info); err == nil && bytes.Equal(old.Data(), f.Data()) {
				return nil
			}
		}
	}
	return p.store.AddFile(f, origin, time.Now())
}

// LoadFile reads a file from disk for an upload or an offer.
func LoadFile(path string, name transfer.Name) (transfer.File, error) {
	f := transfer.File{Entry: transfer.Unlisted(name)}
	data, err := sheet.ReadFile(path, transfer.MaxFile)
	if err == nil {
		f.Sections, err = transfer.Split(data)
	}
	return f, err
}

// RecordOptions are how files are read under these settings.
func (s Settings) RecordOptions() record.Options {
	return record.Options{Profile: s.Format().ASDU, MultiplyRFA: s.MultiplyRFA, Day: time.Now()}
}

// Decode reads a stored file. A COMTRADE CFG is joined with the DAT that was
// stored nearest to it. With an error, the content holds what came before it.
func (p *Project) Decode(info storage.FileInfo, o record.Options) (record.Content, error) {
	f, err := p.File(info)
	if err != nil {
		return record.Content{}, err
	}
	o.Day = info.Received
	content, err := record.Decode(f, o)
	if errors.Is(err, record.ErrNoData) {
		if w := p.withData(info, f.Data(), o); w != nil {
			content.Waveforms, err = []*record.Waveform{w}, nil
		}
	}
	for _, w := range content.Waveforms {
		w.Station = cmp.Or(w.Station, p.Settings().Site)
	}
	return content, err
}

func (p *Project) withData(cfg storage.FileInfo, text []byte, o record.Options) *record.Waveform {
	const nearest = 4
	others, _ := p.Files()
	others = slices.DeleteFunc(others, func(f storage.FileInfo) bool { return f.ID == cfg.ID || f.CA != cfg.CA })
	distance := func(f storage.FileInfo) int64 {
		d := max(2*(cfg.ID-f.ID)+1, 2*(f.ID-cfg.ID)) // the one after it first
		if f.Time != cfg.Time {
			d += 1 << 32
		}
		return d
	}
	slices.SortFunc(others, func(a, b storage.FileInfo) int { return cmp.Compare(distance(a), distance(b)) })
	for _, info := range others[:min(len(others), nearest)] {
		f, _ := p.File(info)
		if w, err := o.ReadCOMTRADE(text, f.Data()); err == nil && !w.Incomplete && record.IsData(f.Data()) {
			w.Notes = append(w.Notes, fmt.Sprintf("The samples are those of file %d.", info.IOA))
			return w
		}
	}
	return nil
}

// ReadRecord reads a record from disk: a downloaded file, a CFF, a zip, or a
// CFG or DAT with the other beside it.
func ReadRecord(path string, kind transfer.Kind, o record.Options) (transfer.File, record.Content, error) {
	paths := []string{path}
	if ext := strings.ToLower(filepath.Ext(path)); ext == ".cfg" || ext == ".dat" {
		if cfg, dat := sibling(path, ".cfg"), sibling(path, ".dat"); cfg != "" && dat != "" {
			paths = []string{cfg, dat}
		}
	}
	f := transfer.File{Entry: transfer.Entry{Kind: kind}}
	for _, name := range paths {
		data, err := sheet.ReadFile(name, record.MaxOctets)
		if err != nil {
			return f, record.Content{}, err
		}
		f.Sections = append(f.Sections, data)
	}
	if info, err := os.Stat(path); err == nil {
		o.Day = info.ModTime()
	}
	if len(paths) == 2 {
		w, err := o.ReadCOMTRADE(f.Sections[0], f.Sections[1])
		if err != nil {
			return f, record.Content{}, err
		}
		return f, record.Content{Kind: transfer.Transparent, Waveforms: []*record.Waveform{w}}, nil
	}
	content, err := record.Decode(f, o)
	return f, content, err
}

// sibling finds the file with the same stem and that extension, in either case.
func sibling(path, ext string) string {
	for _, e := range []string{ext, strings.ToUpper(ext)} {
		name := strings.TrimSuffix(path, filepath.Ext(path)) + e
		if _, err := os.Stat(name); err == nil {
			return name
		}
	}
	return ""
}

// Download is the request that fetches a file into the project. got, if set, is given the whole file too.
func (l *Live) Download(e transfer.Entry, got func(transfer.File) error) master.Request {
	return master.Download{File: e, Store: func(f transfer.File) error {
		if err := l.project.keep(f, storage.Downloaded); err != nil || got == nil {
			return err
		}
		return got(f)
	}}
}

// ReadDirectory lists a station's directory with its subdirectories, and
// returns the report of the first listing that failed, or else of the root.
func (l *Live) ReadDirectory(ctx context.Context, s master.Station) master.Report {
	const mostDirectories = 64
	var root master.Report
	var all []transfer.Entry
	for queue, read := []transfer.Entry{{}}, map[asdu.IOA]bool{}; len(queue) > 0 && len(read) < mostDirectories; queue = queue[1:] {
		if read[queue[0].IOA] {
			continue
		}
		read[queue[0].IOA] = true
		r := l.Start(s, master.List{Of: queue[0]}).Wait(ctx)
		if !r.Outcome.Succeeded() {
			return r
		}
		if all = append(all, r.Entries...); root.ID == 0 {
			root = r
		}
		queue = append(queue, slices.DeleteFunc(slices.Clone(r.Entries), func(e transfer.Entry) bool { return !e.IsDirectory() })...)
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	l.directory = append(slices.DeleteFunc(l.directory, func(e transfer.Entry) bool { return e.CA == s.CA }), all...)
	return root
}

// NewFiles returns the files of the directory that the project does not hold.
func (l *Live) NewFiles() []transfer.Entry {
	stored, _ := l.project.Files()
	return slices.DeleteFunc(l.Directory(), func(e transfer.Entry) bool {
		return e.IsDirectory() || slices.ContainsFunc(stored, func(f storage.FileInfo) bool { return Holds(f, e) })
	})
}

// Fetch downloads files one after the other, and stops at the first that fails.
func (l *Live) Fetch(ctx context.Context, entries []transfer.Entry) (last master.Report) {
	for _, e := range entries {
		if last = l.Start(l.StationOf(e.CA), l.Download(e, nil)).Wait(ctx); !last.Outcome.Succeeded() {
			break
		}
	}
	return last
}

// CancelTransfers ends all file transfers.
func (l *Live) CancelTransfers() {
	l.withMaster(func(m *master.Master, now time.Time) { m.CancelTransfers(now) })
}

// followAnnouncements reads the directory whenever a station says that it changed.
func (l *Live) followAnnouncements() {
	for {
		select {
		case <-l.ctx.Done():
			return
		case s := <-l.announced:
			if l.ReadDirectory(l.ctx, s).Outcome.Succeeded() && l.project.Settings().AutoFetch {
				l.Fetch(l.ctx, l.NewFiles())
			}
		}
	}
}

// TransferText gives a transfer's progress with its rate and the time left.
func TransferText(r master.Report, now time.Time) string {
	began, flowing := r.At(master.Confirmed)
	if !flowing || r.Moved == 0 {
		return "waiting for the station"
	}
	rate := float64(r.Moved) / max(now.Sub(began).Seconds(), 0.001)
	if r.Size < r.Moved {
		return fmt.Sprintf("%d octets, %.0f octets/s", r.Moved, rate)
	}
	left := time.Duration(float64(r.Size-r.Moved) / rate * float64(time.Second))
	return fmt.Sprintf("%d of %d octets, %.0f octets/s, %s left", r.Moved, r.Size, rate, SpanText(left.Round(time.Second)))
}
