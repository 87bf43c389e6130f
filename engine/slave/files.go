package slave

import (
	"cmp"
	"slices"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/message"
	"probe101/engine/transfer"
)

// transferTimeout is the silence after which a transfer is given up (7.4.11.2.7).
// Slow lines get the time of a few frames on top.
const transferTimeout = 30 * time.Second

// shelf holds a station's files.
type shelf struct {
	offered []transfer.File // in address order
}

// fileServer is the one transfer of a link.
type fileServer struct {
	*shelf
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
	f.heard = now
	if len(f.replies) == 0 {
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

func (f *fileServer) sending() bool { return f.sender != nil && f.sender.Err == nil && !f.sender.Done }

func (f *fileServer) receiving() bool {
	return f.receiver != nil && f.receiver.Err == nil && !f.receiver.Done
}

func (f *fileServer) tick(now time.Time) time.Time {
	limit := f.heard.Add(f.patience)
	switch {
	case !f.sending() && !f.receiving():
	case now.Before(limit):
		return limit
	case f.sending():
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

func (f *fileServer) hasDirectory(ca asdu.CA, ioa asdu.IOA) bool {
	i := f.index(transfer.Name{CA: ca, IOA: ioa})
	return i >= 0 && f.offered[i].IsDirectory()
}

// Offer adds a file or a subdirectory, in place of any at its address. With
// announce, the directory is sent spontaneously.
func (s *Slave) Offer(file transfer.File, announce bool, now time.Time) error {
	sec := s.sector(file.CA)
	file.Length = file.Size()
	switch {
	case sec == nil:
		return message.Errorf("the simulator has no station with common address %d", file.CA)
	case s.cfg.Protocol.Relays:
		s.now = now
		return sec.offerRecord(file, announce)
	case file.IOA == 0 || file.IOA > s.cfg.Profile.MaxIOA():
		return message.Errorf("a file's address must be 1 to %d", s.cfg.Profile.MaxIOA())
	case !file.IsDirectory() && (file.Length == 0 || file.Length > transfer.MaxFile):
		return message.Errorf("a file must have 1 to %d octets", transfer.MaxFile)
	}

	s.now = now
	if file.Time.IsZero() {
		file.Time = sec.tag()
	}
	f := &sec.files
	f.offered = slices.DeleteFunc(f.offered, func(old transfer.File) bool { return old.CA == file.CA && old.IOA == file.IOA })
	f.offered = append(f.offered, file)
	slices.SortStableFunc(f.offered, func(a, b transfer.File) int { return cmp.Compare(a.IOA, b.IOA) })
	i := f.index(transfer.Name{CA: file.CA, IOA: file.Parent})
	if i >= 0 {
		f.offered[i].Time = file.Time // a subdirectory has the time of its last change (7.4.11.1.1)
	}
	if announce {
		sec.announceDirectory()
	}
	return nil
}

// EnsureDirectory adds a subdirectory for files of a kind, unless there is one at that address.
func (s *Slave) EnsureDirectory(ca asdu.CA, ioa asdu.IOA, kind transfer.Kind, now time.Time) {
	sec := s.sector(ca)
	if sec == nil || sec.files.index(transfer.Name{CA: ca, IOA: ioa}) >= 0 {
		return
	}
	name := transfer.Name{CA: ca, IOA: ioa, NOF: uint16(kind)}
	entry := transfer.Entry{Name: name, Status: transfer.Subdirectory}
	_ = s.Offer(transfer.File{Entry: entry}, false, now) // at worst its files cannot be listed
}

func (u *unit) announceDirectory() {
	for _, sec := range u.audience {
		sec.directory(0, asdu.ASDU{Cause: asdu.Spontaneous})
	}
}

// directory lists the files under parent. It exists only as a sequence
// (7.3.6.7), so each gap in the addresses starts another ASDU.
func (sec *sector) directory(parent asdu.IOA, header asdu.ASDU) {
	objects := sec.listing(parent)
	room := sec.cfg.Profile.Capacity(asdu.Directory, true, sec.cfg.maxASDU())
	next := func() ([]byte, bool) {
		n := min(1, len(objects))
		for n < min(room, len(objects)) && objects[n].IOA == objects[0].IOA+asdu.IOA(n) {
			n++
		}
		a := asdu.New(asdu.Directory, header.Cause, sec.ca, objects[:n]...)
		a.SQ = n > 0
		a.Originator = header.Originator
		objects = objects[n:]
		return sec.encode(a), len(objects) == 0
	}
	sec.enqueue(interrogationReplies, job{ca: sec.ca, next: next})
}

// listing returns the entries under parent, with the last one marked.
func (sec *sector) listing(parent asdu.IOA) []asdu.Object {
	var objects []asdu.Object
	for _, file := range sec.files.offered {
		if file.CA != sec.ca || file.Parent != parent {
			continue
		}
		status := file.Status &^ (transfer.LastEntry | transfer.InTransfer)
		if sec.files.sending() && sec.files.sender.Name() == file.Name {
			status |= transfer.InTransfer
		}
		objects = append(objects, asdu.Object{
			IOA:       file.IOA,
			NOF:       file.NOF,
			Length:    uint32(file.Length),
			Qualifier: uint8(status),
			Time:      file.Time,
		})
	}

	if len(objects) > 0 {
		objects[len(objects)-1].Qualifier |= uint8(transfer.LastEntry)
	}
	return objects
}

// file serves types 120 to 125 (7.4.11), and 127.
func (sec *sector) file(r request) {
	f := &sec.files
	f.heard = sec.now
	f.patience = transferTimeout + 2000*sec.cfg.CharTime

	name := transfer.NameOf(r.ASDU)
	call := r.Type == asdu.FileCall
	action := r.First().Qualifier & 0x0F
	switch {
	case r.Cause == asdu.Requested:
		sec.callDirectory(r, name)
	case r.Type == asdu.ArchiveQuery:
		sec.queryArchive(r, name)
	case call && (action == transfer.SelectFile || action == transfer.DeleteFile):
		sec.selectOrDelete(name, action)
	case r.Type == asdu.FileReady && sec.cfg.OnUpload != nil && name.IOA != 0:
		sec.beginUpload(r, name)
	case f.receiver != nil && f.receiver.File.IOA == name.IOA && !call:
		f.replies = append(f.replies, f.receiver.Handle(r.ASDU)...)
	case f.sender != nil && f.sender.Name().IOA == name.IOA && !f.sender.Done:
		sec.continueDownload(r)
	case call && action == transfer.DeactivateFile: // there is nothing to end
	case f.index(name) < 0 || r.Type == asdu.FileReady:
		sec.reply(serviceReplies, r.Mirror(asdu.UnknownIOA, true))
	default:
		sec.reply(serviceReplies, r.Mirror(asdu.FileTransfer, true))
	}
}

func (sec *sector) callDirectory(r request, name transfer.Name) {
	if name.IOA != 0 && !sec.files.hasDirectory(name.CA, name.IOA) {
		sec.reply(serviceReplies, r.Mirror(asdu.UnknownIOA, true))
		return
	}
	sec.directory(name.IOA, r.ASDU)
}

func (sec *sector) selectOrDelete(name transfer.Name, action uint8) {
	f := &sec.files
	f.abandon()

	i := f.index(name)
	switch {
	case i < 0 || f.offered[i].IsDirectory():
		f.replies = notReady(name)
	case action == transfer.SelectFile:
		f.sender = transfer.NewSender(f.offered[i], sec.cfg.Profile, sec.cfg.maxASDU())
	default:
		f.offered = slices.Delete(f.offered, i, i+1)
		f.replies = []asdu.ASDU{name.ASDU(asdu.FileReady, asdu.Object{})}
	}
}

// queryArchive selects the file if its time lies in the span. A time that does not exist leaves that end open.
func (sec *sector) queryArchive(r request, name transfer.Name) {
	sec.selectOrDelete(name, transfer.SelectFile)
	f := &sec.files
	if f.sender == nil {
		return
	}

	made, _ := f.offered[f.index(name)].Time.Instant(sec.zone, sec.now)
	from, hasStart := r.First().Time.Instant(sec.zone, sec.now)
	until, hasEnd := r.First().Until.Instant(sec.zone, sec.now)
	if hasStart && made.Before(from) || hasEnd && made.After(until) {
		f.abandon()
		f.replies = notReady(name)
	}
}

func notReady(name transfer.Name) []asdu.ASDU {
	return []asdu.ASDU{name.ASDU(asdu.FileReady, asdu.Object{Qualifier: transfer.NotReady})}
}

func (sec *sector) continueDownload(r request) {
	f := &sec.files
	f.sender.Handle(r.ASDU)

	i := f.index(f.sender.Name())
	if f.sender.Done && sec.cfg.DeleteFetched && i >= 0 {
		f.offered = slices.Delete(f.offered, i, i+1)
		sec.announceDirectory()
	}
}

func (sec *sector) beginUpload(r request, name transfer.Name) {
	f := &sec.files
	f.abandon()

	entry := transfer.Entry{Name: name, Kind: transfer.Transparent}
	f.receiver = &transfer.Receiver{File: transfer.File{Entry: entry}, Store: sec.storeUpload}
	f.replies = f.receiver.Handle(r.ASDU)
}

func (sec *sector) storeUpload(file transfer.File) error {
	if err := sec.cfg.OnUpload(file); err != nil {
		return err
	}
	if file.Size() == 0 || sec.files.hasDirectory(file.CA, file.IOA) {
		return nil
	}
	return sec.Offer(file, false, sec.now)
}
