package transfer

import (
	"probe101/engine/asdu"
	"probe101/engine/message"
)

// Receiver is the side of a transfer that gets the file. Its first ASDU is
// "file ready".
type Receiver struct {
	// File grows as sections are verified. It is whole only once Done is set.
	File File
	// Store is called with the verified file before it is acknowledged, since
	// a relay may delete it then.
	Store func(File) error

	Done bool
	Err  *Failure

	open     bool // a section has been requested
	rejected bool // and must come again
	nos      uint8
	expected int
	section  []byte
	size     int
	sum      byte
	tries    int
}

// Progress is the number of octets received.
func (r *Receiver) Progress() int { return r.size + len(r.section) }

func (r *Receiver) say(t asdu.Type, nos, qualifier uint8) []asdu.ASDU {
	return []asdu.ASDU{r.File.ASDU(t, asdu.Object{NOS: nos, Qualifier: qualifier})}
}

// Handle takes an ASDU about the file and returns the answer, if any.
func (r *Receiver) Handle(a asdu.ASDU) []asdu.ASDU {
	o := a.First()
	switch {
	case r.Done || r.Err != nil:
	case Refusal(a) != nil:
		r.Err = Refusal(a)
	case a.Type == asdu.FileReady:
		*r = Receiver{File: File{Entry: r.File.Entry}, Store: r.Store}
		r.File.Length = int(o.Length)
		return r.say(asdu.FileCall, 0, RequestFile)
	case a.Type == asdu.SectionReady && o.Qualifier&NotReady != 0:
		return r.AbortWith(message.New("section %d is not ready", o.NOS))
	case a.Type == asdu.SectionReady:
		r.nos = o.NOS
		r.expected = int(o.Length)
		return r.request()
	case a.Type == asdu.Segment && (r.open || r.rejected):
		if r.Progress()+len(o.Data) > MaxFile {
			return r.AbortWith(message.New("the file grew past the limit of %d octets", MaxFile))
		}
		r.open = true
		r.section = append(r.section, o.Data...)
	case a.Type != asdu.LastSection:
	case o.Qualifier == fileAbandoned:
		r.Err = refused("the other end abandoned the transfer")
	case o.Qualifier == fileComplete:
		return r.endFile(o)
	case r.open && (o.Qualifier == sectionComplete || o.Qualifier == sectionAbandoned):
		return r.endSection(o)
	}
	return nil
}

func (r *Receiver) request() []asdu.ASDU {
	r.open = true
	r.rejected = false
	r.section = nil
	return r.say(asdu.FileCall, r.nos, requestSection)
}

// Prompt asks again for a rejected section. It is for senders that do not
// offer it again by themselves, and returns nothing at any other time.
func (r *Receiver) Prompt() []asdu.ASDU {
	if !r.rejected || r.open {
		return nil
	}
	return r.request()
}

func (r *Receiver) endSection(o asdu.Object) []asdu.ASDU {
	data := r.section
	r.open = false
	r.section = nil

	sum := checksum(data)
	wrongLength := r.expected != 0 && r.expected != len(data)
	r.rejected = o.Qualifier == sectionAbandoned || sum != o.Checksum || wrongLength
	if !r.rejected {
		r.File.Sections = append(r.File.Sections, data)
		r.size += len(data)
		r.sum += sum
		r.tries = 0
		return r.say(asdu.FileAck, r.nos, sectionAccepted)
	}

	r.tries++
	if r.tries == sectionTries {
		return r.AbortWith(message.New("section %d arrived %d times with a wrong checksum or length", r.nos, r.tries))
	}
	return r.say(asdu.FileAck, r.nos, sectionRejected|checksumFailed)
}

// rejectLastSection takes back a section that was accepted.
func (r *Receiver) rejectLastSection() {
	last := len(r.File.Sections) - 1
	section := r.File.Sections[last]
	r.File.Sections = r.File.Sections[:last]
	r.size -= len(section)
	r.sum -= checksum(section)
	r.rejected = true
}

func (r *Receiver) endFile(o asdu.Object) []asdu.ASDU {
	if flaw := r.flaw(o.Checksum); flaw != "" {
		r.Err = failure(flaw)
		return r.say(asdu.FileAck, 0, fileRejected|checksumFailed)
	}

	r.File.Length = r.size
	if err := r.Store(r.File); err != nil {
		r.Err = failure(message.New("the file could not be stored, so it was not acknowledged: %s", err))
		return r.say(asdu.FileAck, 0, fileRejected|noMemory)
	}
	r.Done = true
	return r.say(asdu.FileAck, 0, fileAccepted)
}

// flaw says what is wrong with a file that ends here with that checksum, if anything is.
func (r *Receiver) flaw(sum byte) message.Text {
	switch {
	case r.open || r.rejected:
		return message.New("the file ended inside section %d", r.nos)
	case r.File.Length != 0 && r.size < r.File.Length:
		return message.New("only %d of %d octets arrived", r.size, r.File.Length)
	case r.sum != sum:
		return message.New("the file's checksum is %d, but its octets sum to %d", sum, r.sum)
	}
	return ""
}

// Abort ends the transfer and returns the ASDU that tells the other end (7.4.11.2.7).
func (r *Receiver) Abort(reason string) []asdu.ASDU { return r.AbortWith(message.Literal(reason)) }

// AbortWith is Abort with a message.
func (r *Receiver) AbortWith(reason message.Text) []asdu.ASDU {
	r.Err = failure(reason)
	return r.say(asdu.FileCall, 0, DeactivateFile)
}
