package transfer

import (
	"fmt"

	"probe101/engine/asdu"
	"probe101/engine/ft12"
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
		return r.Abort(fmt.Sprintf("section %d is not ready", o.NOS))
	case a.Type == asdu.SectionReady:
		r.nos, r.expected = o.NOS, int(o.Length)
		return r.request()
	case a.Type == asdu.Segment && (r.open || r.rejected):
		if r.Progress()+len(o.Data) > MaxFile {
			return r.Abort(fmt.Sprintf("the file grew past the limit of %d octets", MaxFile))
		}
		r.open, r.section = true, append(r.section, o.Data...)
	case a.Type != asdu.LastSection:
	case o.Qualifier == fileAbandoned:
		r.Err = &Failure{"the other end abandoned the transfer", true}
	case o.Qualifier == fileComplete:
		return r.endFile(o)
	case r.open && (o.Qualifier == sectionComplete || o.Qualifier == sectionAbandoned):
		return r.endSection(o)
	}
	return nil
}

func (r *Receiver) request() []asdu.ASDU {
	r.open, r.rejected, r.section = true, false, nil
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
	data, sum := r.section, ft12.Checksum(r.section)
	r.open, r.section = false, nil
	r.rejected = o.Qualifier == sectionAbandoned || sum != o.Checksum || r.expected != 0 && r.expected != len(data)
	if !r.rejected {
		r.File.Sections, r.size, r.sum, r.tries = append(r.File.Sections, data), r.size+len(data), r.sum+sum, 0
		return r.say(asdu.FileAck, r.nos, sectionAccepted)
	}
	if r.tries++; r.tries == sectionTries {
		return r.Abort(fmt.Sprintf("section %d arrived %d times with a wrong checksum or length", r.nos, r.tries))
	}
	return r.say(asdu.FileAck, r.nos, sectionRejected|checksumFailed)
}

func (r *Receiver) endFile(o asdu.Object) []asdu.ASDU {
	fault := uint8(checksumFailed)
	switch {
	case r.open || r.rejected:
		r.Err = &Failure{Reason: fmt.Sprintf("the file ended inside section %d", r.nos)}
	case r.File.Length != 0 && r.size < r.File.Length:
		r.Err = &Failure{Reason: fmt.Sprintf("only %d of %d octets arrived", r.size, r.File.Length)}
	case r.sum != o.Checksum:
		r.Err = &Failure{Reason: fmt.Sprintf("the file's checksum is %d, but its octets sum to %d", o.Checksum, r.sum)}
	default:
		r.File.Length = r.size
		err := r.Store(r.File)
		if r.Done = err == nil; r.Done {
			return r.say(asdu.FileAck, 0, fileAccepted)
		}
		r.Err, fault = &Failure{Reason: "the file could not be stored, so it was not acknowledged: " + err.Error()}, noMemory
	}
	return r.say(asdu.FileAck, 0, fileRejected|fault)
}

// Abort ends the transfer and returns the ASDU that tells the other end (7.4.11.2.7).
func (r *Receiver) Abort(reason string) []asdu.ASDU {
	r.Err = &Failure{Reason: reason}
	return r.say(asdu.FileCall, 0, DeactivateFile)
}
