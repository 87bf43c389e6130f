// Package transfer moves files by the procedures of 7.4.11. A download and an
// upload mirror each other, so both roles use its Sender and its Receiver.
package transfer

import (
	"bytes"
	"slices"

	"probe101/engine/asdu"
	"probe101/engine/element"
	"probe101/engine/message"
)

// Limits of 7.2.6.35, 7.2.6.36 and 7.4.11.3.2, in octets.
const (
	MaxFile    = 1<<24 - 1
	maxSection = 64000
	maxSegment = 240
)

// Qualifiers of FileCall (7.2.6.30).
const (
	SelectFile     = 1
	RequestFile    = 2
	DeactivateFile = 3
	DeleteFile     = 4
	selectSection  = 5
	requestSection = 6
	dropSection    = 7
)

// Qualifiers of LastSection (7.2.6.31) and FileAck (7.2.6.32), their faults,
// and the negative bit of FileReady and SectionReady.
const (
	fileComplete     = 1
	fileAbandoned    = 2
	sectionComplete  = 3
	sectionAbandoned = 4

	fileAccepted    = 1
	fileRejected    = 2
	sectionAccepted = 3
	sectionRejected = 4

	noMemory       = 1 << 4
	checksumFailed = 2 << 4

	NotReady = 0x80
)

// Kind is what a file holds (7.4.11.1.1).
type Kind uint8

// The kinds, numbered as their names of file.
const (
	Transparent Kind = 1 + iota
	Disturbance
	Events
	Analogue
	// FaultRecord is a record that a relay has sent by itself. Its fault number is both its address and its name.
	FaultRecord
)

var kindNames = [...]message.Text{
	Transparent: "transparent",
	Disturbance: "disturbance record",
	Events:      "sequence of events",
	Analogue:    "analogue values",
	FaultRecord: "disturbance record",
}

func (k Kind) String() string { return k.Message().String() }

// Message implements message.Source.
func (k Kind) Message() message.Text {
	if k < Transparent || k > FaultRecord {
		return "unknown"
	}
	return kindNames[k]
}

// Name identifies a file.
type Name struct {
	CA  asdu.CA
	IOA asdu.IOA
	NOF uint16
}

// NameOf returns the file that a file transfer ASDU is about.
func NameOf(a asdu.ASDU) Name { return Name{CA: a.CA, IOA: a.First().IOA, NOF: a.First().NOF} }

// ASDU returns a file transfer ASDU about the file; o holds the other fields.
func (n Name) ASDU(t asdu.Type, o asdu.Object) asdu.ASDU {
	o.IOA = n.IOA
	o.NOF = n.NOF
	return asdu.New(t, asdu.FileTransfer, n.CA, o)
}

// Status is the status of file octet (7.2.6.38).
type Status uint8

// The bits of a Status.
const (
	LastEntry    Status = 0x20
	Subdirectory Status = 0x40
	InTransfer   Status = 0x80
	// Tripped is the low bits of a record of a fault with a trip (Table 20).
	Tripped Status = 2
)

// Marks gives the marks of Table 20 in words.
func (s Status) Marks() string { return s.MarksMessage().String() }

// MarksMessage is Marks as a message.
func (s Status) MarksMessage() message.Text {
	var marks []message.Text
	fault := s&0x1F - 1
	if fault < 8 {
		for i, name := range []message.Text{"trip", "test", "other trigger"} {
			if fault&(1<<i) != 0 {
				marks = append(marks, name)
			}
		}
	}
	if s&InTransfer != 0 {
		marks = append(marks, "in transfer")
	}
	return message.Join(", ", marks...)
}

// Entry is a line of a directory.
type Entry struct {
	Name
	Parent asdu.IOA // the subdirectory that lists it; 0 for the root
	Kind   Kind     // in a subdirectory, NOF is a fault number and the kind is the parent's
	Length int      // 0 is unknown
	Status Status
	Time   element.Time
}

// Unlisted returns the entry of a file of which only the name is known.
func Unlisted(n Name) Entry {
	if n.NOF > uint16(Analogue) {
		return Entry{Name: n}
	}
	return Entry{Name: n, Kind: Kind(n.NOF)}
}

// IsDirectory reports an entry that names a subdirectory.
func (e Entry) IsDirectory() bool { return e.Status&Subdirectory != 0 }

// Entries reads a directory ASDU as part of the listing of parent.
func Entries(a asdu.ASDU, parent Entry) []Entry {
	entries := make([]Entry, len(a.Objects))
	for i, o := range a.Objects {
		kind := parent.Kind
		if parent.IOA == 0 && o.NOF <= uint16(Analogue) {
			kind = Kind(o.NOF)
		}
		if a.Type == asdu.RecordList {
			kind = FaultRecord
		}
		entries[i] = Entry{
			Name:   Name{CA: a.CA, IOA: o.IOA, NOF: o.NOF},
			Parent: parent.IOA,
			Kind:   kind,
			Length: int(o.Length),
			Status: Status(o.Qualifier),
			Time:   o.Time,
		}
	}
	return entries
}

// File is a whole file with its section boundaries.
type File struct {
	Entry
	Sections [][]byte
}

// Split cuts plain data into sections.
func Split(data []byte) ([][]byte, error) {
	switch {
	case len(data) == 0:
		return nil, message.Errorf("the file is empty, and the protocol cannot carry an empty file")
	case len(data) > MaxFile:
		return nil, message.Errorf("the file is larger than %d octets, the most that the protocol can carry", MaxFile)
	}
	// There are only 255 names of sections, so the largest files get larger sections.
	return slices.Collect(slices.Chunk(data, max(maxSection, len(data)/255+1))), nil
}

// Data returns the sections joined.
func (f File) Data() []byte { return bytes.Join(f.Sections, nil) }

// Size is the number of octets in all sections.
func (f File) Size() (n int) {
	for _, s := range f.Sections {
		n += len(s)
	}
	return n
}

// checksum is the sum modulo 256 (7.2.6.37).
func checksum(octets []byte) (sum byte) {
	for _, o := range octets {
		sum += o
	}
	return sum
}

// Failure is the reason why a transfer ended early.
type Failure struct {
	Reason  string
	Refused bool // the other end said no

	reason message.Text
}

func failure(reason message.Text) *Failure { return &Failure{Reason: reason.String(), reason: reason} }

func refused(reason message.Text) *Failure {
	f := failure(reason)
	f.Refused = true
	return f
}

func (f *Failure) Error() string { return f.Message().String() }

// Message implements message.Source.
func (f *Failure) Message() message.Text { return message.Or(f.reason, f.Reason) }

func refusal(what message.Text, qualifier uint8) *Failure {
	if fault := asdu.FileFaultMessage(qualifier); fault != "" {
		what = message.New("%s: %s", what, fault)
	}
	return refused(what)
}

// sectionTries is how often a section is sent before the transfer is given up.
const sectionTries = 4
