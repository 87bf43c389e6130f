// Package disturbance moves a relay's disturbance records (103, 7.4.7): it has the master's side, the relay's, and the check for gaps.
package disturbance

import (
	"slices"

	"probe101/engine/asdu"
	"probe101/engine/internal/iec103/asdu103"
	"probe101/engine/message"
)

// Limits of a record. The counts are those that its ASDUs can announce.
const (
	mostChannels = 255
	mostTagASDUs = 65536
)

// Record is the ASDUs of one disturbance record.
type Record struct {
	Parameters *asdu103.ASDU
	Tags       []*asdu103.ASDU
	Channels   []*Channel

	// LacksTags says that some of them may not have come.
	LacksTags bool

	tagsOffered, tagsEnded bool
	fault                  message.Text // the first thing that made no sense
}

// Channel is one analogue signal of a record.
type Channel struct {
	Parameters *asdu103.ASDU
	Runs       []*asdu103.ASDU

	has       []bool // each sample
	isAborted bool   // by the relay, so that even samples which have come are in doubt
}

// lacks counts the samples that have not come, and gives the first of them.
func (c *Channel) lacks() (count, first int) {
	for _, has := range c.has {
		if !has {
			count++
		}
	}
	return count, slices.Index(c.has, false)
}

func (c *Channel) isWhole() bool { return !c.isAborted && !slices.Contains(c.has, false) }

// contradiction returns the first sample to which a run gives another value than an earlier one, or -1.
func (c *Channel) contradiction(u *asdu103.ASDU) int {
	for _, run := range c.Runs {
		shift := int(u.Upload.Position) - int(run.Upload.Position)
		for i, sample := range u.Upload.Samples {
			if at := i + shift; at >= 0 && at < len(run.Upload.Samples) && run.Upload.Samples[at] != sample {
				return int(u.Upload.Position) + i
			}
		}
	}
	return -1
}

// Begin starts a record with its ASDU 26.
func Begin(parameters *asdu103.ASDU) *Record { return &Record{Parameters: parameters} }

// Concerns reports an ASDU of this record's upload.
func (r *Record) Concerns(u *asdu103.ASDU) bool {
	return u.CA == r.Parameters.CA && u.Fault == r.Parameters.Fault && u.Type != asdu.RecordList
}

// Take adds an ASDU that concerns the record.
func (r *Record) Take(u *asdu103.ASDU) {
	switch {
	case u.Type == asdu103.TagsReady:
		r.Tags = nil
		r.tagsOffered = true
		r.tagsEnded = false
		r.LacksTags = false
	case u.Type == asdu103.Tags && len(r.Tags) < mostTagASDUs:
		r.Tags = append(r.Tags, u)
	case u.Type == asdu103.Tags:
		r.LacksTags = true
	case u.Type == asdu103.TransmissionEnd && u.Upload.Order == asdu103.TagsSent:
		r.tagsEnded = true
	case u.Type == asdu103.TransmissionEnd && u.Upload.Order == asdu103.ChannelAborted && r.latest() != nil:
		r.latest().isAborted = true
	case u.Type == asdu103.ChannelReady:
		r.LacksTags = r.LacksTags || r.awaitsTags()
		r.addChannel(u)
	case u.Type == asdu103.Samples:
		r.addSamples(u)
	}
}

func (r *Record) awaitsTags() bool { return r.tagsOffered && !r.tagsEnded }

// Missed tells that frames may have passed unseen. Samples are numbered, but nothing would show that tags are missing.
func (r *Record) Missed() {
	if len(r.Channels) == 0 && !r.tagsEnded {
		r.LacksTags = true
	}
}

func (r *Record) latest() *Channel {
	if len(r.Channels) == 0 {
		return nil
	}
	return r.Channels[len(r.Channels)-1]
}

// addChannel lets a number come twice, as some relays give one to all that the user has defined.
// Where the last of that number is not whole, this is another try at it.
func (r *Record) addChannel(u *asdu103.ASDU) {
	last := r.latest()
	if last != nil && last.Parameters.Upload.Channel == u.Upload.Channel && !last.isWhole() {
		r.Channels = r.Channels[:len(r.Channels)-1]
	}
	if len(r.Channels) == mostChannels {
		r.noteFault(message.New("the relay sent more than %d channels", mostChannels))
		return
	}
	r.Channels = append(r.Channels, &Channel{Parameters: u, has: make([]bool, r.Parameters.Upload.Length)})
}

func (r *Record) addSamples(u *asdu103.ASDU) {
	c := r.latest()
	first := int(u.Upload.Position)
	end := first + len(u.Upload.Samples)
	switch {
	case c == nil || c.Parameters.Upload.Channel != u.Upload.Channel:
		r.noteFault(message.New("samples of %s came without its parameters", u.Upload.Channel))
		return
	case end > len(c.has):
		r.noteFault(message.New("%s has samples beyond the %d that were announced", u.Upload.Channel, len(c.has)))
		return
	case slices.Contains(c.has[first:end], true) && c.contradiction(u) >= 0:
		r.noteFault(message.New("%s came with two values for sample %d", u.Upload.Channel, c.contradiction(u)))
		return
	case !slices.Contains(c.has[first:end], false): // it has come before
		return
	}

	c.Runs = append(c.Runs, u)
	for i := first; i < end; i++ {
		c.has[i] = true
	}
}

func (r *Record) noteFault(text message.Text) {
	if r.fault == "" {
		r.fault = text
	}
}

// Gap says what is missing from the samples, or nothing if they are whole.
func (r *Record) Gap() message.Text {
	announced := r.Parameters.Upload
	if r.fault != "" {
		return r.fault
	}
	for _, c := range r.Channels {
		if count, first := c.lacks(); count > 0 {
			return message.New("%s lacks %d of its %d samples, from sample %d", c.Parameters.Upload.Channel, count, announced.Length, first)
		}
		if c.isAborted {
			return message.New("the relay aborted %s", c.Parameters.Upload.Channel)
		}
	}
	if len(r.Channels) < int(announced.Channels) {
		return message.New("only %d of the %d channels came", len(r.Channels), announced.Channels)
	}
	if announced.Length == 0 || announced.Interval == 0 {
		return "the record has no samples or no sampling interval"
	}
	return ""
}

// Progress gives the octets of samples that have come, and that were announced.
func (r *Record) Progress() (moved, size int) {
	const sampleSize = 2
	for _, c := range r.Channels {
		for _, run := range c.Runs {
			moved += sampleSize * len(run.Upload.Samples)
		}
	}
	announced := r.Parameters.Upload
	return moved, sampleSize * int(announced.Channels) * int(announced.Length)
}
