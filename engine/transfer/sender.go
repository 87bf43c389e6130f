package transfer

import (
	"probe101/engine/asdu"
	"probe101/engine/message"
)

// Sender is the side of a transfer that has the file. Give it what arrives
// with Handle, and send what Next returns.
type Sender struct {
	file    File
	segment int
	queue   []asdu.ASDU
	section int // index of the announced section; -1 before the file is requested
	offset  int // of its next segment; -1 while none is to be sent
	tries   int
	before  int // octets in accepted sections

	// Done says that the file was accepted; Err, that it never will be.
	Done bool
	Err  *Failure
}

// NewSender starts with "file ready". limit is the longest ASDU of the link.
func NewSender(f File, p asdu.Profile, limit int) *Sender {
	const segmentHeader = 4 // the names of file and section, and the length (7.3.6.6)
	s := &Sender{
		file:    f,
		segment: min(maxSegment, limit-p.HeaderSize()-p.IOA-segmentHeader),
		section: -1,
		offset:  -1,
	}
	s.say(asdu.FileReady, asdu.Object{Length: uint32(f.Size())})
	return s
}

// Name is the file being sent.
func (s *Sender) Name() Name { return s.file.Name }

// Progress is the number of octets handed out so far.
func (s *Sender) Progress() int { return s.before + max(0, s.offset) }

func (s *Sender) say(t asdu.Type, o asdu.Object) { s.queue = append(s.queue, s.file.ASDU(t, o)) }

func (s *Sender) nos() uint8 { return uint8(min(s.section, len(s.file.Sections)-1)%255 + 1) }

// Pending reports whether Next has something.
func (s *Sender) Pending() bool { return len(s.queue) > 0 || s.offset >= 0 }

// Next returns the next ASDU to send. It must be Pending.
func (s *Sender) Next() asdu.ASDU {
	if len(s.queue) > 0 {
		a := s.queue[0]
		s.queue = s.queue[1:]
		return a
	}

	data := s.file.Sections[s.section]
	rest := data[s.offset:]
	if len(rest) > 0 {
		rest = rest[:min(len(rest), s.segment)]
		s.offset += len(rest)
		return s.file.ASDU(asdu.Segment, asdu.Object{NOS: s.nos(), Data: rest})
	}
	s.offset = -1
	return s.file.ASDU(asdu.LastSection, asdu.Object{NOS: s.nos(), Qualifier: sectionComplete, Checksum: checksum(data)})
}

// Handle takes an ASDU about the file.
func (s *Sender) Handle(a asdu.ASDU) {
	switch {
	case Refusal(a) != nil:
		s.fail(Refusal(a))
	case a.Type == asdu.FileCall:
		s.called(a.First())
	case a.Type == asdu.FileAck:
		s.acknowledged(a.First())
	}
}

func (s *Sender) inSection() bool { return s.section >= 0 && s.section < len(s.file.Sections) }

func (s *Sender) called(o asdu.Object) {
	asked := action(o)
	switch {
	case asked == DeactivateFile:
		s.fail(refusal("the other end stopped the transfer", o.Qualifier))
	case asked == RequestFile:
		s.section = 0
		s.before = 0
		s.tries = 0
		s.announce()
	case !s.inSection():
	case (asked == selectSection || asked == requestSection) && o.NOS != s.nos():
		s.say(asdu.SectionReady, asdu.Object{NOS: o.NOS, Qualifier: NotReady})
	case asked == requestSection:
		s.queue = nil
		s.offset = 0
	case asked == selectSection || asked == dropSection:
		s.announce()
	}
}

func (s *Sender) acknowledged(o asdu.Object) {
	switch {
	case action(o) == sectionAccepted && s.inSection() && s.offset < 0:
		s.before += len(s.file.Sections[s.section])
		s.section++
		s.tries = 0
		s.announce()
	case action(o) == sectionRejected && s.inSection():
		s.tries++
		if s.tries == sectionTries {
			s.AbortWith(message.New("section %d was rejected %d times", s.nos(), s.tries))
			return
		}
		s.announce()
	case action(o) == fileAccepted && s.Complete():
		s.Done = true
	}
}

// Complete reports that the last ASDU of the file has been taken.
func (s *Sender) Complete() bool { return s.section == len(s.file.Sections) && len(s.queue) == 0 }

func (s *Sender) announce() {
	s.queue = nil
	s.offset = -1
	if s.section < len(s.file.Sections) {
		s.say(asdu.SectionReady, asdu.Object{NOS: s.nos(), Length: uint32(len(s.file.Sections[s.section]))})
		return
	}

	var sum byte
	for _, section := range s.file.Sections {
		sum += checksum(section)
	}
	s.say(asdu.LastSection, asdu.Object{NOS: s.nos(), Qualifier: fileComplete, Checksum: sum})
}

func (s *Sender) fail(f *Failure) {
	s.Err = f
	s.queue = nil
	s.offset = -1
}

// Abort ends the transfer and queues the ASDU that tells the other end (7.4.11.2.7).
func (s *Sender) Abort(reason string) { s.AbortWith(message.Literal(reason)) }

// AbortWith is Abort with a message.
func (s *Sender) AbortWith(reason message.Text) {
	s.fail(failure(reason))
	s.say(asdu.LastSection, asdu.Object{Qualifier: fileAbandoned})
}
