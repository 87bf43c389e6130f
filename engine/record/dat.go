package record

import (
	"bytes"
	"math"
	"strconv"
	"strings"

	"probe101/engine/message"
)

const maxDATLine = 1 << 20 // octets

// A binary sample starts with its number and its time stamp.
const (
	stampAt  = 4
	valuesAt = 8
)

// What stands for a missing value.
const (
	missingText     = "99999"
	missingText1991 = "999999"
	missing16       = 1 << 15
	missing32       = 1 << 31
)

// ErrNoData is a CFG whose DAT is another file.
var ErrNoData = message.Errorf("this is a COMTRADE CFG, and its DAT file is needed too")

// ReadCOMTRADE reads a record of the 1991, 1999 or 2013 edition in any data format.
func ReadCOMTRADE(cfg, dat []byte) (*Waveform, error) { return Options{}.ReadCOMTRADE(cfg, dat) }

// ReadCOMTRADE reads a record in the options' encoding.
func (o Options) ReadCOMTRADE(cfg, dat []byte) (*Waveform, error) {
	w, err := o.comtradeReader().readPair(cfg, dat)
	if err == nil {
		w.setZone(o.Zone)
	}
	return w, err
}

// comtradeReader reads the records of one file, which share the limit of values.
type comtradeReader struct {
	encoding string
	room     int
}

func (o Options) comtradeReader() *comtradeReader {
	return &comtradeReader{encoding: o.Encoding, room: MaxValues}
}

func (r *comtradeReader) readPair(cfg, dat []byte) (*Waveform, error) {
	c, err := readCFG(cfg, r.encoding)
	if err != nil {
		return nil, err
	}
	return r.readSamples(c, dat)
}

// IsData reports whether octets start as a DAT file does: with sample number 1, or 0.
func IsData(b []byte) bool {
	if len(b) >= valuesAt && le.Uint32(b) <= 1 {
		return true
	}
	number, _, isText := bytes.Cut(textHead(b, 64), []byte(","))
	n, err := strconv.Atoi(string(bytes.TrimSpace(number)))
	return isText && err == nil && n <= 1
}

// readJoined reads a CFG that has its DAT behind it in one file.
func (r *comtradeReader) readJoined(sections [][]byte, data []byte) (*Waveform, error) {
	if len(sections) > 1 {
		c, err := readCFG(sections[0], r.encoding)
		if err == nil && len(bytes.TrimSpace(c.rest)) == 0 {
			return r.readSamples(c, data[len(sections[0]):])
		}
	}
	c, err := readCFG(data, r.encoding)
	if err != nil {
		return nil, err
	}
	if len(bytes.Trim(c.rest, " \r\n\x1a")) == 0 {
		return nil, ErrNoData
	}
	return r.readSamples(c, c.rest)
}

func (r *comtradeReader) readSamples(c *config, dat []byte) (*Waveform, error) {
	const channelCost = 32 // values that a channel's description weighs
	perSample := 1 + len(c.Analog) + (len(c.Digital)+7)/8
	r.room -= channelCost * (1 + len(c.Analog) + len(c.Digital))
	most := r.room / perSample
	if len(dat) > MaxOctets || most < max(1, c.samples) {
		return nil, errTooLarge
	}
	announced := c.samples
	if announced == 0 { // some recorders leave the count out
		c.samples = most + 1
	}

	err := c.readData(dat)
	if missing := c.missingRows(announced); missing > 0 && len(c.Times)+missing <= most && c.rates[0].hertz > 0 && err == nil {
		c.fillGaps(missing)
	}
	r.room -= len(c.Times) * perSample
	switch {
	case err != nil:
		return nil, err
	case r.room < 0:
		return nil, errTooLarge
	case len(c.Times) == 0:
		return nil, message.Errorf("the DAT holds no whole sample: check that it belongs to this CFG")
	case len(c.Times) < announced:
		c.Incomplete = true
		c.AddNote(message.New("The DAT holds only %d of %d samples.", len(c.Times), announced))
	}
	c.placeSamples()
	c.noteMissingTrigger()
	w := c.Waveform
	return &w, nil
}

func (c *config) readData(dat []byte) error {
	if c.format != formatASCII {
		err := c.checkRows(dat)
		if err != nil {
			return err
		}
		c.reserve(len(dat) / c.rowSize())
		c.readBinary(dat)
		return nil
	}
	dat = plainText(dat)
	c.reserve(bytes.Count(dat, []byte(",")) / (1 + len(c.Analog) + len(c.Digital)))
	return c.readASCII(dat)
}

// reserve makes room for the samples that the DAT can hold, so that no channel is copied as it grows.
func (c *config) reserve(samples int) {
	samples = min(samples, c.samples)
	c.Times = make([]float64, 0, samples)
	c.numbers = make([]int, 0, samples)
	for i := range c.Analog {
		c.Analog[i].Counts = make([]float64, 0, samples)
	}
	for i := range c.Digital {
		c.Digital[i].On = make([]bool, 0, samples)
	}
}

// rowSize is that of a binary sample: its number, its stamp, the values and the states.
func (c *config) rowSize() int { return c.statesAt() + statesSize(len(c.Digital)) }

func (c *config) statesAt() int { return valuesAt + valueSize(c.format)*len(c.Analog) }

// statesSize is the octets that states take in a binary sample, at 16 to a word.
func statesSize(states int) int {
	words := (states + 15) / 16
	return 2 * words
}

func (c *config) readASCII(dat []byte) error {
	for number := 1; len(dat) > 0 && len(c.Times) < c.samples; number++ {
		var line []byte
		line, dat = cutLine(dat)
		if len(line) > maxDATLine {
			return message.Errorf("DAT line %d is longer than the limit of %d MiB: check the data format in the CFG", number, maxDATLine>>20)
		}
		if len(bytes.Trim(line, " \t,\x1a")) == 0 {
			continue
		}
		if err := c.readLine(number, string(line)); err != nil {
			return err
		}
	}
	return nil
}

func (c *config) readLine(number int, line string) error {
	fields := 2 + len(c.Analog) + len(c.Digital)
	row := strings.SplitN(line, ",", fields+1)
	if len(row) < fields {
		return message.Errorf("DAT line %d has %d fields, and the CFG calls for %d", number, len(row), fields)
	}

	sample, _ := strconv.ParseInt(strings.Trim(row[0], " \t\""), 10, 32) // numbers that do not rise are not heeded
	c.numbers = append(c.numbers, int(sample))

	for i, text := range row[1:fields] {
		text = strings.TrimSpace(text)
		text = strings.Trim(text, "\"\x1a")
		v, err := strconv.ParseFloat(text, 64)

		isStamp := i == 0
		markedMissing := !isStamp && text == c.missingText()
		switch {
		case text == "" || markedMissing || math.IsInf(v, 0):
			v = math.NaN()
		case err != nil:
			return message.Errorf("DAT line %d: %.40q is not a number", number, text)
		}
		c.store(i, v)
	}
	return nil
}

func (c *config) missingText() string {
	if c.is1991 {
		return missingText1991
	}
	return missingText
}

// store appends value i of a row: the time stamp, the analogue values, then the states.
func (c *config) store(i int, v float64) {
	switch {
	case i == 0:
		c.Times = append(c.Times, v*c.tick)
	case i <= len(c.Analog):
		channel := &c.Analog[i-1]
		channel.Counts = append(channel.Counts, v)
	default:
		s := &c.Digital[i-1-len(c.Analog)]
		s.On = append(s.On, v > 0)
	}
}

func (c *config) readBinary(dat []byte) {
	size := c.rowSize()
	for len(dat) >= size && len(c.Times) < c.samples {
		c.readRow(dat[:size])
		dat = dat[size:]
	}
}

func (c *config) readRow(row []byte) {
	c.numbers = append(c.numbers, int(int32(le.Uint32(row))))
	c.store(0, float64(le.Uint32(row[stampAt:])))

	size := valueSize(c.format)
	for i := range c.Analog {
		c.store(1+i, binaryValue(c.format, row[valuesAt+size*i:]))
	}

	states := row[c.statesAt():]
	for i := range c.Digital {
		state := (states[i/8] >> (i % 8)) & 1
		c.store(1+len(c.Analog)+i, float64(state))
	}
}

// binaryValue reads the value at the head of b. A missing one is NaN.
func binaryValue(format string, b []byte) float64 {
	switch format {
	case formatBinary:
		if raw := le.Uint16(b); raw != missing16 {
			return float64(int16(raw))
		}
	case formatBinary32:
		if raw := le.Uint32(b); raw != missing32 {
			return float64(int32(raw))
		}
	case formatFloat32:
		v := float64(math.Float32frombits(le.Uint32(b)))
		if math.Abs(v) < math.MaxFloat32 {
			return v
		}
	}
	return math.NaN()
}

// placeSamples takes the times from the rates, or with no rate from the stamps.
func (c *config) placeSamples() {
	const longest = 1e9 // seconds

	rates := c.rates
	first := c.Times[0]
	c.Times[0] = 0
	for i := 1; i < len(c.Times); i++ {
		for len(rates) > 1 && i >= rates[0].last {
			rates = rates[1:]
		}

		previous := c.Times[i-1]
		t := c.Times[i] - first
		if rates[0].hertz > 0 {
			t = previous + 1/rates[0].hertz
		}
		plausible := t >= previous && t < longest // which NaN is not
		if !plausible {
			t = previous
		}
		c.Times[i] = t
	}
}
