package slave

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/transfer"
)

// transferTimeout is the silence after which a transfer is given up (7.4.11.2.7).
// Slow lines get the time of a few frames on top.
const transferTimeout = 30 * time.Second

// fileServer holds a station's files and its one transfer.
type fileServer struct {
	offered  []transfer.File // in address order
	sender   *transfer.Sender
	receiver *transfer.Receiver
	replies  []asdu.ASDU
	patience time.Duration
	heard    time.Time
}

func (f *fileServer) pending() bool {
	return len(f.replies) > 0 || f.sender != nil && f.sender.Pending()
}

func (f *fileServer) next(now time.Time) asdu.ASDU {
	if f.heard = now; len(f.replies) == 0 {
		return f.sender.Next()
	}
	a := f.replies[0]
	f.replies = f.replies[1:]
	return a
}

func (f *fileServer) abandon() {
	f.sender = nil
	f.receiver = nil
	f.replies = nil
}

// abandonAt ends the transfer only if it is that common address's.
func (f *fileServer) abandonAt(ca asdu.CA) {
	if f.sender != nil && f.sender.Name().CA == ca {
		f.sender = nil
	}
	if f.receiver != nil && f.receiver.File.CA == ca {
		f.receiver = nil
	}
	f.replies = slices.DeleteFunc(f.replies, func(a asdu.ASDU) bool { return a.CA == ca })
}

func (f *fileServer) tick(now time.Time) time.Time {
	sending := f.sender != nil && f.sender.Err == nil && !f.sender.Done
	receiving := f.receiver != nil && f.receiver.Err == nil && !f.receiver.Done
	switch limit := f.heard.Add(f.patience); {
	case !sending && !receiving:
	case now.Before(limit):
		return limit
	case sending:
		f.sender.Abort("stalled")
	default:
		f.replies = f.receiver.Abort("stalled")
	}
	return time.Time{}
}

func (f *fileServer) index(n transfer.Name) int {
	return slices.IndexFunc(f.offered, func(file transfer.File) bool {
		return file.CA == n.CA && file.IOA == n.IOA && (file.NOF == n.NOF || n.NOF == 0) // 0 is "default"
	})
}

// Offer adds a file or a subdirectory, in place of any at its address. With
// announce, the directory is sent spontaneously.
func (s *Slave) Offer(file transfer.File, announce bool, now time.Time) error {
	sec := s.sector(file.CA)
	switch file.Length = file.Size(); {
	case sec == nil:
		return fmt.Errorf("the simulator has no station with common address %d", file.CA)
	case file.IOA == 0 || file.IOA > s.cfg.Profile.MaxIOA():
		return fmt.Errorf("a file's address must be 1 to %d", s.cfg.Profile.MaxIOA())
	case !file.IsDirectory() && (file.Length == 0 || file.Length > transfer.MaxFile):
		return fmt.Errorf("a file must have 1 to %d octets", transfer.MaxFile)
	}
	if s.now = now; file.Time.IsZero() {
		file.Time = sec.tag()
	}
	f := &sec.files
	f.offered = append(slices.DeleteFunc(f.offered, func(old transfer.File) bool { return old.CA == file.CA && old.IOA == file.IOA }), file)
	slices.SortStableFunc(f.offered, func(a, b transfer.File) int { return cmp.Compare(a.IOA, b.IOA) })
	if i := f.index(transfer.Name{CA: file.CA, IOA: file.Parent}); i >= 0 {
		f.offered[i].Time = file.Time // a subdirectory has the time of its last change (7.4.11.1.1)
	}
	if announce {
		sec.directory(0, asdu.ASDU{Cause: asdu.Spontaneous})
	}
	return nil
}

// EnsureDirectory adds a subdirectory for files of a kind, unless there is one at that address.
func (s *Slave) EnsureDirectory(ca asdu.CA, ioa asdu.IOA, kind transfer.Kind, now time.Time) {
	if sec := s.sector(ca); sec != nil && sec.files.index(transfer.Name{CA: ca, IOA: ioa}) < 0 {
		entry := transfer.Entry{Name: transfer.Name{CA: ca, IOA: ioa, NOF: uint16(kind)}, Status: transfer.Subdirectory}
		_ = s.Offer(transfer.File{Entry: entry}, false, now) // at worst its files cannot be listed
	}
}

// directory lists the files under parent. It exists only as a sequence
// (7.3.6.7), so each gap in the addresses starts another ASDU.
func (sec *sector) directory(parent asdu.IOA, header asdu.ASDU) {
	var objects []asdu.Object
	for _, file := range sec.files.offered {
		if file.CA != sec.ca || file.Parent != parent {
			continue
		}
		status := file.Status &^ (transfer.LastEntry | transfer.InTransfer)
		if s := sec.files.sender; s != nil && s.Name() == file.Name && !s.Done && s.Err == nil {
			status |= transfer.InTransfer
		}
		objects = append(objects, asdu.Object{IOA: file.IOA, NOF: file.NOF, Length: uint32(file.Length), Qualifier: uint8(status), Time: file.Time})
	}
	if n := len(objects); n > 0 {
		objects[n-1].Qualifier |= uint8(transfer.LastEntry)
	}
	room := sec.cfg.Profile.Capacity(asdu.Directory, true, sec.cfg.maxASDU())
	next := func() ([]byte, bool) {
		n := min(1, len(objects))
		for n < min(room, len(objects)) && objects[n].IOA == objects[0].IOA+asdu.IOA(n) {
			n++
		}
		a := asdu.New(asdu.Directory, header.Cause, sec.ca, objects[:n]...)
		a.SQ, a.Originator, objects = n > 0, header.Originator, objects[n:]
		return sec.encode(a), len(objects) == 0
	}
	sec.enqueue(interrogationReplies, job{ca: sec.ca, next: next})
}

func (sec *sector) file(r request) {
	f, name, action := &sec.files, transfer.NameOf(r.ASDU), r.First().Qualifier&0x0F
	f.heard, f.patience = sec.now, transferTimeout+2000*sec.cfg.CharTime
	i := f.index(name)
	ready := func(qualifier uint8) {
		f.replies = []asdu.ASDU{name.ASDU(asdu.FileReady, asdu.Object{Qualifier: qualifier})}
	}
	switch call := r.Type == asdu.FileCall; {
	case r.Cause == asdu.Requested:
		if i = f.index(transfer.Name{CA: name.CA, IOA: name.IOA}); name.IOA != 0 && (i < 0 || !f.offered[i].IsDirectory()) {
			sec.reply(serviceReplies, r.Mirror(asdu.UnknownIOA, true))
			return
		}
		sec.directory(name.IOA, r.ASDU)
	case call && (action == transfer.SelectFile || action == transfer.DeleteFile):
		if f.abandon(); i < 0 || f.offered[i].IsDirectory() {
			ready(transfer.NotReady)
		} else if action == transfer.SelectFile {
			f.sender = transfer.NewSender(f.offered[i], sec.cfg.Profile, sec.cfg.maxASDU())
		} else {
			f.offered = slices.Delete(f.offered, i, i+1)
			ready(0)
		}
	case r.Type == asdu.FileReady && sec.cfg.OnUpload != nil && name.IOA != 0:
		f.abandon()
		f.receiver = &transfer.Receiver{File: transfer.File{Entry: transfer.Entry{Name: name, Kind: transfer.Transparent}}, Store: sec.storeUpload}
		f.replies = f.receiver.Handle(r.ASDU)
	case f.receiver != nil && f.receiver.File.IOA == name.IOA && !call:
		f.replies = append(f.replies, f.receiver.Handle(r.ASDU)...)
	case f.sender != nil && f.sender.Name().IOA == name.IOA && !f.sender.Done:
		f.sender.Handle(r.ASDU)
		if i = f.index(f.sender.Name()); f.sender.Done && sec.cfg.DeleteFetched && i >= 0 {
			f.offered = slices.Delete(f.offered, i, i+1)
			sec.directory(0, asdu.ASDU{Cause: asdu.Spontaneous})
		}
	case call && action == transfer.DeactivateFile: // there is nothing to end
	case i < 0 || r.Type == asdu.FileReady:
		sec.reply(serviceReplies, r.Mirror(asdu.UnknownIOA, true))
	default:
		sec.reply(serviceReplies, r.Mirror(asdu.FileTransfer, true))
	}
}

func (sec *sector) storeUpload(file transfer.File) error {
	if err := sec.cfg.OnUpload(file); err != nil || file.Size() == 0 {
		return err
	}
	if i := sec.files.index(transfer.Name{CA: file.CA, IOA: file.IOA}); i >= 0 && sec.files.offered[i].IsDirectory() {
		return nil
	}
	return sec.Offer(file, false, sec.now)
}
