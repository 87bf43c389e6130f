package record

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"path"
	"regexp"
	"strconv"
	"strings"
)

// ErrNoData is a CFG whose DAT is another file.
var ErrNoData = errors.New("this is a COMTRADE CFG, and its DAT file is needed too")

// ReadCOMTRADE reads a record of the 1991, 1999 or 2013 edition in any data format.
func ReadCOMTRADE(cfg, dat []byte) (*Waveform, error) {
	c, err := readCFG(cfg)
	if err != nil {
		return nil, err
	}
	return c.read(dat)
}

// IsData reports whether octets start as a DAT file does: with sample number 1, or 0.
func IsData(b []byte) bool {
	number, _, isText := bytes.Cut(plainText(b[:min(len(b), 64)]), []byte(","))
	n, err := strconv.Atoi(string(bytes.TrimSpace(number)))
	return isText && err == nil && n <= 1 || len(b) >= 8 && le.Uint32(b) <= 1
}

// readJoined reads a CFG that has its DAT behind it in one file.
func readJoined(sections [][]byte, data []byte) (*Waveform, error) {
	if len(sections) > 1 {
		if c, err := readCFG(sections[0]); err == nil && len(bytes.TrimSpace(c.rest)) == 0 {
			return c.read(data[len(sections[0]):])
		}
	}
	c, err := readCFG(data)
	if err != nil {
		return nil, err
	}
	if len(bytes.Trim(c.rest, " \r\n\x1a")) == 0 {
		return nil, ErrNoData
	}
	return c.read(c.rest)
}

func (c *config) read(dat []byte) (*Waveform, error) {
	if len(dat) > MaxOctets || c.samples*(1+len(c.Analog)+len(c.Digital)/8) > MaxValues {
		return nil, errTooLarge
	}
	if c.samples == 0 { // some recorders leave the count out
		c.samples = MaxValues / (1 + len(c.Analog) + len(c.Digital)/8)
	}
	var err error
	if c.format == formatASCII {
		err = c.readASCII(plainText(dat))
	} else {
		c.readBinary(dat)
	}
	switch announced := c.rates[len(c.rates)-1].last; {
	case err != nil:
		return nil, err
	case len(c.Times) == 0:
		return nil, errors.New("the DAT holds no whole sample: check that it belongs to this CFG")
	case len(c.Times) < announced:
		c.Notes = append(c.Notes, fmt.Sprintf("The DAT holds only %d of %d samples.", len(c.Times), announced))
	}
	c.placeSamples()
	return &c.Waveform, nil
}

func (c *config) readASCII(dat []byte) error {
	fields := 2 + len(c.Analog) + len(c.Digital)
	for number := 1; len(dat) > 0 && len(c.Times) < c.samples; number++ {
		var line []byte
		if line, dat = cutLine(dat); len(bytes.Trim(line, " \t,\x1a")) == 0 {
			continue
		}
		row := strings.SplitN(string(line), ",", fields+1)
		if len(row) < fields {
			return fmt.Errorf("DAT line %d has %d fields, and the CFG calls for %d", number, len(row), fields)
		}
		for i, text := range row[1:fields] {
			text = strings.Trim(strings.TrimSpace(text), "\"\x1a")
			v, err := strconv.ParseFloat(text, 64)
			switch {
			case text == "" || math.IsInf(v, 0) || i > 0 && (text == "99999" && !c.is1991 || text == "999999" && c.is1991):
				v = math.NaN()
			case err != nil:
				return fmt.Errorf("DAT line %d: %q is not a number", number, text)
			}
			c.store(i, v)
		}
	}
	return nil
}

// store appends value i of a row: the time stamp, the analogue values, then the states.
func (c *config) store(i int, v float64) {
	switch {
	case i == 0:
		c.Times = append(c.Times, v*c.tick)
	case i <= len(c.Analog):
		c.Analog[i-1].Counts = append(c.Analog[i-1].Counts, v)
	default:
		s := &c.Digital[i-1-len(c.Analog)]
		s.On = append(s.On, v > 0)
	}
}

func (c *config) readBinary(dat []byte) {
	size := valueSize(c.format)
	states := 8 + size*len(c.Analog)
	for row := states + 2*((len(c.Digital)+15)/16); len(dat) >= row && len(c.Times) < c.samples; dat = dat[row:] {
		c.store(0, float64(le.Uint32(dat[4:])))
		for i := range c.Analog {
			v := math.NaN()
			switch b := dat[8+size*i:]; {
			case c.format == formatFloat32:
				if f := float64(math.Float32frombits(le.Uint32(b))); math.Abs(f) < math.MaxFloat32 {
					v = f
				}
			case size == 2 && le.Uint16(b) != 1<<15:
				v = float64(int16(le.Uint16(b)))
			case size == 4 && le.Uint32(b) != 1<<31:
				v = float64(int32(le.Uint32(b)))
			}
			c.store(1+i, v)
		}
		for i := range c.Digital {
			c.store(1+len(c.Analog)+i, float64(dat[states+i/8]>>(i%8)&1))
		}
	}
}

// placeSamples takes the times from the rates, or with no rate from the stamps.
func (c *config) placeSamples() {
	const longest = 1e9 // seconds
	rates, first := c.rates, c.Times[0]
	c.Times[0] = 0
	for i := 1; i < len(c.Times); i++ {
		for len(rates) > 1 && i >= rates[0].last {
			rates = rates[1:]
		}
		t := c.Times[i] - first
		if rates[0].hertz > 0 {
			t = c.Times[i-1] + 1/rates[0].hertz
		}
		if !(t >= c.Times[i-1] && t < longest) {
			t = c.Times[i-1]
		}
		c.Times[i] = t
	}
}

var cffPart = regexp.MustCompile(`(?i)---\s*file type:\s*(CFG|DAT|INF|HDR)[^\r\n]*(?:\r\n|\r|\n)`)

func isCFF(b []byte) bool { return cffPart.Match(plainText(b[:min(len(b), 256)])) }

func readCFF(b []byte) (*Waveform, error) {
	var cfg []byte
	for b = plainText(b); ; {
		m := cffPart.FindSubmatchIndex(b)
		if m == nil {
			return nil, errors.New("the CFF has no DAT part")
		}
		kind := strings.ToUpper(string(b[m[2]:m[3]]))
		if b = b[m[1]:]; kind == "CFG" {
			cfg = b // its reader stops by itself
		} else if kind == "DAT" {
			return ReadCOMTRADE(cfg, b)
		}
	}
}

// readZip returns the records in an archive. One without any is just a file.
func readZip(data []byte) (all []*Waveform, err error) {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) { // no name is used as a path
		return nil, fmt.Errorf("the zip archive cannot be read: %w", err)
	}
	room, files, names := int64(MaxOctets), map[string][]byte{}, []string(nil)
	for _, f := range archive.File {
		name := strings.ToLower(f.Name)
		if ext := path.Ext(name); ext != ".cfg" && ext != ".dat" && ext != ".cff" || strings.HasPrefix(name, "__macosx/") {
			continue
		}
		if f.UncompressedSize64 > uint64(room) {
			return nil, errTooLarge
		}
		r, err := f.Open() // it fails rather than read past the stated size
		if err == nil {
			files[name], err = io.ReadAll(r)
		}
		if err != nil {
			return nil, fmt.Errorf("%s in the zip archive cannot be read: %w", f.Name, err)
		}
		room, names = room-int64(len(files[name])), append(names, name)
	}
	for _, name := range names {
		var w *Waveform
		if stem, isConfig := strings.CutSuffix(name, ".cfg"); isConfig && files[stem+".dat"] == nil {
			err = ErrNoData
		} else if isConfig {
			w, err = ReadCOMTRADE(files[name], files[stem+".dat"])
		} else if strings.HasSuffix(name, ".cff") {
			w, err = readCFF(files[name])
		} else {
			continue
		}
		if err != nil {
			return all, fmt.Errorf("%s: %w", name, err)
		}
		all = append(all, w)
	}
	return all, nil
}
