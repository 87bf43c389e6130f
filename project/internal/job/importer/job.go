package importer

import (
	"cmp"
	"context"
	"errors"
	"iter"
	"sync"

	"probe101/engine/asdu"
	"probe101/engine/message"
	"probe101/engine/trace"
	"probe101/engine/transfer"
	"probe101/project/internal/settings"
	"probe101/project/internal/traffic/session"
	"probe101/project/internal/workspace"
	"probe101/storage"
)

// batchSize is how many frames go into one commit.
const batchSize = 4 * storage.BlockSize

// unfinished marks a session's name until all of it is stored, since a program that is killed cannot remove it.
const unfinished = " (INCOMPLETE: the import did not finish)"

// job is one session that is being stored. One batch is read while the one before is marked, and the one before that is stored.
type job struct {
	workspace *workspace.Workspace
	name      string
	settings  settings.Settings
	progress  Progress
	position  func() (done, total int) // is called by the reading goroutine

	marker   *session.Marker
	info     session.Info
	appender *storage.Appender // from the first frame on, whose time the session needs
	storing  sync.WaitGroup
	storeErr error
	files    []transfer.File // that have passed. They wait, since an import that fails must leave nothing
}

// batch is frames, and how far their source had been read.
type batch struct {
	entries     []trace.Entry
	done, total int
}

func (j *job) absorb(ctx context.Context, chunks iter.Seq2[trace.Chunk, error]) (session.Info, error) {
	j.marker = session.NewMarker(j.workspace.Source(), j.settings, j.holdFile)
	err := j.takeAll(ctx, chunks)
	if j.appender == nil {
		return session.Info{}, cmp.Or(err, message.Errorf("it holds no octets"))
	}

	if err == nil {
		err = j.finish()
	}
	if err != nil {
		return session.Info{}, errors.Join(err, j.workspace.Store.DeleteSession(j.info.ID))
	}
	j.info.Name = j.name
	return j.info, nil
}

func (j *job) holdFile(f transfer.File) { j.files = append(j.files, f) }

// finish stores the files, and takes the mark off the session's name.
func (j *job) finish() error {
	for _, f := range j.files {
		j.workspace.KeepRecovered(f)
	}
	return j.workspace.Store.RenameSession(j.info.ID, j.name)
}

// takeAll returns once nothing is being read or stored.
func (j *job) takeAll(ctx context.Context, chunks iter.Seq2[trace.Chunk, error]) error {
	ctx, stopReading := context.WithCancel(ctx)
	defer stopReading()
	batches := make(chan batch, 1)
	var readErr error
	go func() {
		defer close(batches)
		readErr = j.read(ctx, chunks, batches)
	}()

	var err error
	for b := range batches {
		if err == nil {
			err = j.take(b)
		}
		if err != nil {
			stopReading()
		}
	}
	j.storing.Wait()
	return cmp.Or(err, j.storeErr, readErr)
}

func (j *job) read(ctx context.Context, chunks iter.Seq2[trace.Chunk, error], batches chan<- batch) error {
	entries := make([]trace.Entry, 0, batchSize)
	dispatch := func() {
		done, total := j.position()
		batches <- batch{entries: entries, done: done, total: total}
		entries = make([]trace.Entry, 0, batchSize)
	}
	assembler := j.marker.Format.Assembler(func(e *trace.Entry) {
		j.marker.Format.DecodeAhead(e, new(asdu.ASDU))
		entries = append(entries, *e)
		if len(entries) == batchSize {
			dispatch()
		}
	})

	for c, err := range chunks {
		if errors.Is(err, trace.ErrCutShort) {
			break
		}
		err = cmp.Or(err, ctx.Err())
		if err != nil {
			return err
		}
		assembler.Add(c)
	}
	assembler.Close()
	if len(entries) > 0 {
		dispatch()
	}
	return nil
}

func (j *job) take(b batch) error {
	if j.appender == nil {
		info, err := session.Add(j.workspace.Store, j.name+unfinished, j.settings, b.entries[0].Time)
		if err != nil {
			return err
		}
		j.info = info
		j.appender = j.workspace.Store.Appender(info.ID)
	}

	for i := range b.entries {
		b.entries[i].Index = j.info.End
		j.info.End++
		j.marker.Mark(&b.entries[i])
	}

	j.storing.Wait()
	if j.storeErr != nil {
		return j.storeErr
	}
	j.storing.Go(func() { j.storeErr = j.appender.Append(storage.Batch{Entries: b.entries}) })
	if j.progress != nil && len(b.entries) == batchSize {
		j.progress(b.done, b.total)
	}
	return nil
}
