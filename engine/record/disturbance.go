package record

import (
	"bytes"
	"fmt"
	"math"
	"slices"
	"time"

	"probe101/engine/element"
	"probe101/engine/message"
)

const (
	maxTags          = 256
	assumedFrequency = 50 // Hz; the record does not give it
)

// disturbance collects a record as its ASDUs are read.
type disturbance struct {
	Waveform
	options   Options
	channels  []byte // ACC of each analogue channel
	unscaled  []int  // the positions of those that have no usable scaling
	tags      []tag
	lacksTags bool
	changes   []tagChange
	ofDay     time.Duration // the first sample's time of day
}

type tagChange struct {
	tag    tag
	sample int
	on     bool
}

// readDisturbance returns, with an error, what was read before it.
func readDisturbance(sections [][]byte, data []byte, o Options) (*Waveform, error) {
	if len(data) == 0 {
		return nil, errorAt(sections, 0, "the file is empty")
	}

	d := &disturbance{options: o}
	err := d.read(sections, data)
	if d.Times == nil {
		return nil, err
	}
	if err == nil && len(d.unscaled) > 0 && len(d.unscaled) == len(d.Analog) {
		err = errorAt(sections, 0, "channel %d has no usable scaling", d.channels[0])
	}
	return d.finish(), err
}

func (d *disturbance) read(sections [][]byte, data []byte) error {
	for at := 0; at < len(data); {
		typ := data[at]
		size := length103(data[at:])
		switch {
		case size == 0:
			return errorAt(sections, at, "type %d is no part of a disturbance record", typ)
		case at+size > len(data):
			return errorAt(sections, at, "the file ends inside an ASDU of type %d", typ)
		case at == 0 && typ != typeRecord, at > 0 && typ == typeRecord:
			return errorAt(sections, at, "the record's parameters (type 26) must come first, and once")
		}

		function := data[at+functionAt]
		body := data[at+header103 : at+size]
		if err := d.take(typ, function, body); err != nil {
			return errorAt(sections, at, "%v", err)
		}
		at += size
	}
	return nil
}

// take adds one whole ASDU, or says why it makes no sense.
func (d *disturbance) take(typ, function byte, body []byte) error {
	switch typ {
	case typeRecord:
		return d.setParameters(function, body)
	case typeTags:
		return d.addTags(body)
	case typeChannel:
		return d.addChannel(body)
	case typeSamples:
		return d.addSamples(body)
	case typeList:
		d.takeTrigger(body)
	case typeEnd:
		d.lacksTags = d.lacksTags || body[orderAt] == tagsAborted
	}
	return nil
}

// takeTrigger reads the record's own entry, unless the caller knows better.
func (d *disturbance) takeTrigger(list []byte) {
	if len(list) != listedSize {
		return
	}

	listed := element.ParseTime(list[listedTimeAt:])
	if listed.Flags()&element.TimeInvalid != 0 {
		d.AddNote("The relay marks the record's time as invalid: its clock was not set.")
		d.caveats = append(d.caveats, "time invalid")
	}
	if d.options.Trigger.IsZero() {
		d.options.Trigger, _ = listed.Instant(time.UTC, time.Time{})
	}
}

func (d *disturbance) setParameters(function byte, b []byte) error {
	samples := int(le.Uint16(b[sampleCountAt:]))
	microseconds := le.Uint16(b[intervalAt:])
	if samples == 0 || microseconds == 0 {
		return message.Errorf("the record has no samples or no sampling interval")
	}

	d.Times = evenTimes(samples, float64(microseconds)/1e6)
	d.Frequency = assumedFrequency
	d.Device = fmt.Sprintf("Fault %d %s", le.Uint16(b[faultAt:]), functionNames[function])

	d.ofDay = time.Duration(b[hourAt]&hourMask) * time.Hour
	d.ofDay += time.Duration(b[minuteAt]&minuteMask) * time.Minute
	d.ofDay += time.Duration(le.Uint16(b[millisecondsAt:])) * time.Millisecond
	return nil
}

func (d *disturbance) addTags(b []byte) error {
	sample := int(le.Uint16(b[tagSampleAt:]))
	for octets := range slices.Chunk(b[tagsAt:], tagSize) {
		t := tag{function: octets[0], information: octets[1]}
		if !slices.Contains(d.tags, t) {
			d.tags = append(d.tags, t)
		}
		d.changes = append(d.changes, tagChange{
			tag:    t,
			sample: sample,
			on:     octets[2]&tagStateMask == tagOn,
		})
	}

	if len(d.tags) > maxTags {
		return message.Errorf("the record has more than %d tags", maxTags)
	}
	if len(d.changes) > maxEvents {
		return message.Errorf("the record has more than %d changes of tags", maxEvents)
	}
	return nil
}

func (d *disturbance) addChannel(b []byte) error {
	acc := b[accAt]
	primary := readFloat(b[primaryAt:])
	secondary := readFloat(b[secondaryAt:])
	rfa := readFloat(b[rfaAt:])
	channels := len(d.channels) + 1
	if channels > maxChannels || channels*len(d.Times) > MaxValues {
		return errTooLarge
	}
	if rfa == 0 || !isFinite(rfa) || !isFinite(primary) || !isFinite(secondary) {
		d.unscaled = append(d.unscaled, len(d.Analog))
	}

	c := d.namedChannel(acc)
	c.Counts = missing(len(d.Times))
	c.Primary = primary
	c.Secondary = secondary
	c.A = d.options.valueOfCount(rfa)

	d.channels = append(d.channels, acc)
	d.Analog = append(d.Analog, c)
	return nil
}

func (o Options) valueOfCount(rfa float64) float64 {
	factor := 1 / rfa
	if o.MultiplyRFA {
		factor = rfa
	}
	if o.WholeCounts {
		return factor
	}
	return factor / fullScale
}

func readFloat(b []byte) float64 { return float64(math.Float32frombits(le.Uint32(b))) }

// namedChannel starts a channel, with a name that no earlier one has.
func (d *disturbance) namedChannel(acc byte) Channel {
	c := Channel{Name: fmt.Sprintf(numberedChannel, acc)}
	if acc >= 1 && int(acc) <= len(channelNames) {
		known := channelNames[acc-1]
		c.Name = known.name
		c.Phase = known.phase
		c.Unit = known.unit
	}

	if earlier := bytes.Count(d.channels, []byte{acc}); earlier > 0 {
		c.Name = fmt.Sprintf("%s (%d)", c.Name, earlier+1)
	}
	return c
}

func (d *disturbance) addSamples(b []byte) error {
	acc := b[accAt]
	channel := d.latest(acc)
	if channel < 0 {
		return message.Errorf("samples of channel %d come before its parameters", acc)
	}

	first := int(le.Uint16(b[runStartAt:]))
	end := first + int(b[runLengthAt])
	if end > len(d.Times) {
		return message.Errorf("sample %d lies beyond the %d of the record", end, len(d.Times))
	}

	counts := d.Analog[channel].Counts[first:end]
	for i := range counts {
		raw := le.Uint16(b[runAt+sampleSize*i:])
		counts[i] = float64(int16(raw))
	}
	return nil
}

// latest returns the position of the last channel with a number, or -1.
func (d *disturbance) latest(acc byte) int { return bytes.LastIndexByte(d.channels, acc) }

func (d *disturbance) finish() *Waveform {
	slices.SortStableFunc(d.changes, func(a, b tagChange) int { return a.sample - b.sample })
	for _, t := range d.tags {
		d.Digital = append(d.Digital, Status{Name: t.name(), On: d.states(t)})
	}

	d.dropUnscaled()
	d.date()
	d.noteMissingTrigger()
	d.AddNote(d.scalingNote())
	d.noteFullScale()
	if d.lacksTags {
		d.doubtSignals()
	}
	for _, c := range d.Analog {
		if slices.ContainsFunc(c.Counts, math.IsNaN) {
			d.AddNote(message.New("%s lacks samples.", c.Name))
		}
	}
	return &d.Waveform
}

// dropUnscaled leaves out a relay's spare inputs, so that the other channels can be used.
func (d *disturbance) dropUnscaled() {
	for _, i := range slices.Backward(d.unscaled) {
		d.AddNote(message.New("%s has no usable scaling, and is left out.", d.Analog[i].Name))
		d.Analog = slices.Delete(d.Analog, i, i+1)
	}
}

// doubtSignals leaves out what is never on, since the tag that said otherwise may be a missing one.
func (d *disturbance) doubtSignals() {
	d.Digital = slices.DeleteFunc(d.Digital, func(s Status) bool { return !slices.Contains(s.On, true) })
	d.AddNote("Some of the record's tags did not come, so its signals may be wrong or missing.")
	d.caveats = append(d.caveats, "signals incomplete")
}

// states gives a tag's state at each sample, from the sorted changes.
func (d *disturbance) states(t tag) []bool {
	states := make([]bool, len(d.Times))
	on := false
	since := 0
	for _, c := range d.changes {
		if c.tag != t {
			continue
		}
		until := min(c.sample, len(states))
		fill(states[since:until], on)
		on = c.on
		since = until
	}
	fill(states[since:], on)
	return states
}

func fill(states []bool, on bool) {
	for i := range states {
		states[i] = on
	}
}

// firstChange is the sample at which a tag first changes, or 0. Those at sample 0 only give the first states.
func (d *disturbance) firstChange() int {
	for _, c := range d.changes {
		if c.sample > 0 && c.sample < len(d.Times) {
			return c.sample
		}
	}
	return 0
}

// noteFullScale warns of a scaling that no relay's input has.
func (d *disturbance) noteFullScale() {
	const least, most = 1, 1000
	for _, c := range d.Analog {
		timesRated := math.Abs(c.A) * fullScale / c.Secondary
		if c.Secondary > 0 && (timesRated < least*0.999 || timesRated > most*1.001) {
			d.AddNote(message.New("The full scale of %s is %.4g times its rated value, which is implausible. "+
				"Its values may be far off: try another reading of RFA.", c.Name, timesRated))
			d.ScaleInDoubt = true
			return
		}
	}
}

func (d *disturbance) scalingNote() message.Text {
	if d.options.WholeCounts && d.options.MultiplyRFA {
		return "Values are count × RFA, which departs from the standard: check against a known current."
	}
	if d.options.WholeCounts {
		return "Values are count / RFA, which departs from the standard: check against a known current."
	}
	if d.options.MultiplyRFA {
		return "Values are count / 32768 × RFA. Some relays mean / RFA: check against a known current."
	}
	return "Values are count / 32768 / RFA. Some relays mean × RFA: check against a known current."
}

// date joins the record's time of day with the directory's date.
func (d *disturbance) date() {
	if d.options.Trigger.IsZero() {
		d.guessDate()
		return
	}

	d.Trigger = wallClock(d.options.Trigger)
	d.Start = midnight(d.Trigger).Add(d.ofDay)
	if d.Start.After(d.Trigger) { // the record runs over midnight
		d.Start = d.Start.AddDate(0, 0, -1)
	}
}

func (d *disturbance) guessDate() {
	d.Start = midnight(d.options.Day).Add(d.ofDay)
	seconds := d.Times[d.firstChange()]
	d.Trigger = d.Start.Add(time.Duration(math.Round(seconds * 1e9)))
	d.caveats = append(d.caveats, "date guessed")
	d.AddNote("The record holds no date or trigger time: the date is the file's, and the trigger is put at the first change of a tag.")
}

// wallClock holds what t's clock shows in UTC, as a Waveform does.
func wallClock(t time.Time) time.Time {
	return time.Date(t.Year(), t.Month(), t.Day(), t.Hour(), t.Minute(), t.Second(), t.Nanosecond(), time.UTC)
}

func midnight(t time.Time) time.Time {
	return time.Date(t.Year(), t.Month(), t.Day(), 0, 0, 0, 0, time.UTC)
}
