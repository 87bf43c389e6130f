package masterrole

import (
	"context"
	"slices"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/master"
	"probe101/engine/message"
	"probe101/engine/transfer"
	"probe101/project/internal/settings"
	"probe101/project/internal/store/filestore"
	"probe101/storage"
)

// maxDirectories bounds the reading of a station whose subdirectories never end.
const maxDirectories = 64

// Download is the request that fetches a file into the project. got, if set, is given the whole file too.
func (o *Master) Download(e transfer.Entry, got func(transfer.File) error) master.Request {
	return o.download(e, got)
}

func (o *Master) download(e transfer.Entry, got func(transfer.File) error) master.Download {
	store := func(f transfer.File) error {
		err := o.cfg.Files.Keep(f, storage.Downloaded)
		if err != nil || got == nil {
			return err
		}
		return got(f)
	}
	return master.Download{File: e, Store: store}
}

// WithStore completes a request that downloads: the file goes into the project, and to a path unless that is empty.
// Both happen before the last acknowledgement. Any other request stays as it is.
func (o *Master) WithStore(r master.Request, path string) master.Request {
	write := func(f transfer.File) error {
		if path == "" {
			return nil
		}
		return filestore.Write(path, f, o.cfg.Plan.RecordOptions())
	}
	switch r := r.(type) {
	case master.Download:
		return o.Download(r.File, write)
	case master.Release:
		return master.Release{Download: o.download(r.Download.File, write)}
	}
	return r
}

// ReadDirectory lists a station's directory with its subdirectories, and
// returns the report of the first listing that failed, or else of the root.
func (o *Master) ReadDirectory(ctx context.Context, s master.Station) master.Report {
	root := o.Start(s, master.List{}).Wait(ctx)
	if !root.Outcome.Succeeded() {
		return root
	}

	all := slices.Clone(root.Entries)
	read := map[asdu.IOA]bool{0: true}
	for i := 0; i < len(all) && len(read) < maxDirectories; i++ {
		e := all[i]
		if !e.IsDirectory() || read[e.IOA] {
			continue
		}
		read[e.IOA] = true
		r := o.Start(s, master.List{Of: e}).Wait(ctx)
		if !r.Outcome.Succeeded() {
			return r
		}
		all = append(all, r.Entries...)
	}
	o.cfg.Recorder.Feed.Directory().Replace(s.CA, all)
	return root
}

// NewFiles returns the files of the directory that the project does not hold.
func (o *Master) NewFiles() []transfer.Entry {
	return o.cfg.Files.Lacks(o.cfg.Recorder.Session().Directory())
}

// Fetch downloads files one after the other, and stops at the first that fails.
func (o *Master) Fetch(ctx context.Context, entries []transfer.Entry) master.Report {
	var last master.Report
	for _, e := range entries {
		last = o.Start(o.StationOf(e.CA), o.Download(e, nil)).Wait(ctx)
		if !last.Outcome.Succeeded() {
			break
		}
	}
	return last
}

// CancelTransfers ends all file transfers.
func (o *Master) CancelTransfers() {
	o.do(func(now time.Time) { o.engine.CancelTransfers(now) })
}

func (o *Master) announce(from master.Station, _ asdu.ASDU) {
	select {
	case o.announced <- from:
	default: // enough are waiting to read every directory anyway
	}
}

// FollowAnnouncements reads the directory whenever a station says that it changed, until ctx ends.
func (o *Master) FollowAnnouncements(ctx context.Context) {
	tried := map[transfer.Entry]bool{}
	for {
		select {
		case <-ctx.Done():
			return
		case s := <-o.announced:
			if o.cfg.Plan.Descriptor().Relays {
				o.fetchRecords(ctx, tried)
			} else {
				o.fetchFiles(ctx, s)
			}
		}
	}
}

func (o *Master) fetchFiles(ctx context.Context, s master.Station) {
	listing := o.ReadDirectory(ctx, s)
	if listing.Outcome.Succeeded() && o.cfg.AutoFetch() {
		o.Fetch(ctx, o.NewFiles())
	}
}

// fetchRecords tries each once, since a relay sends its list again after every upload.
func (o *Master) fetchRecords(ctx context.Context, tried map[transfer.Entry]bool) {
	_, isBusy := o.cfg.Recorder.Session().LastOperation(func(r master.Report) bool { return r.Type.IsFile() && r.Outcome == master.Running })
	if isBusy || !o.cfg.AutoFetch() {
		return
	}
	for _, e := range o.NewFiles() {
		record := transfer.Entry{Name: e.Name, Time: e.Time}
		if !tried[record] {
			tried[record] = true
			o.Fetch(ctx, []transfer.Entry{e})
		}
	}
}

// TransferText gives a transfer's progress with its rate and the time left.
func TransferText(r master.Report, now time.Time) message.Text {
	began, flowing := r.At(master.Confirmed)
	if !flowing || r.Moved == 0 {
		return "waiting for the station"
	}
	rate := float64(r.Moved) / max(now.Sub(began).Seconds(), 0.001)
	if r.Size < r.Moved {
		return message.New("%d octets, %.0f octets/s", r.Moved, rate)
	}
	left := time.Duration(float64(r.Size-r.Moved) / rate * float64(time.Second))
	return message.New("%d of %d octets, %.0f octets/s, %s left", r.Moved, r.Size, rate, settings.SpanText(left.Round(time.Second)))
}
