package record

import (
	"math"

	"probe101/engine/message"
)

// countsUp reports a binary DAT whose rows of that size begin with numbers that mostly rise by one.
func countsUp(dat []byte, rowSize int) bool {
	const compared = 16
	rows := min(compared, len(dat)/rowSize)
	steps := 0
	for i := 1; i < rows; i++ {
		if le.Uint32(dat[i*rowSize:]) == le.Uint32(dat[(i-1)*rowSize:])+1 {
			steps++
		}
	}
	return rows < 3 || 2*steps >= rows
}

// checkRows refuses a binary DAT that would be cut into rows at the wrong places.
// Some recorders number no samples, so a file of just the right length is believed.
func (c *config) checkRows(dat []byte) error {
	size := c.rowSize()
	if countsUp(dat, size) {
		return nil
	}

	wider := 2 * len(c.Analog)
	switch {
	case c.format == formatBinary && countsUp(dat, size+wider):
		return message.Errorf("the DAT has samples of 32 bits, and the CFG says 16: write BINARY32 or FLOAT32 in place of BINARY in the CFG, as the recorder's manual has it")
	case c.format != formatBinary && countsUp(dat, size-wider):
		return message.Errorf("the DAT has samples of 16 bits, and the CFG says 32: write BINARY in place of %s in the CFG", c.format)
	case len(dat)/size != c.samples && le.Uint32(dat) != le.Uint32(dat[size:]):
		return message.Errorf("the DAT's rows do not have the length that the CFG gives: check that it belongs to this CFG")
	}
	return nil
}

// missingRows counts the samples that the numbers pass over. It is 0 where they cannot be believed.
func (c *config) missingRows(announced int) int {
	var missing, jumps int
	for i := 1; i < len(c.numbers); i++ {
		step := c.numbers[i] - c.numbers[i-1]
		if step < 1 {
			return 0
		}
		if step > 1 {
			missing += step - 1
			jumps++
		}
	}

	isRare := 4*jumps < len(c.numbers)
	if !isRare || len(c.numbers)+missing > announced && !c.stampsAgree() {
		return 0
	}
	return missing
}

// stampsAgree reports time stamps that jump wherever the numbers do.
func (c *config) stampsAgree() bool {
	for i := 1; i < len(c.numbers); i++ {
		step := float64(c.numbers[i] - c.numbers[i-1])
		intervals := (c.Times[i] - c.Times[i-1]) * c.rates[0].hertz
		if step > 1 && !(math.Abs(intervals-step) < 0.5) {
			return false
		}
	}
	return true
}

// fillGaps puts missing samples where rows are missing, so that the later ones keep their times.
func (c *config) fillGaps(missing int) {
	first := c.numbers[0]
	length := len(c.numbers) + missing
	spread := func(values []float64) []float64 {
		filled := make([]float64, length)
		for i := range filled {
			filled[i] = math.NaN()
		}
		for i, number := range c.numbers {
			filled[number-first] = values[i]
		}
		return filled
	}

	c.Times = spread(c.Times)
	for i := range c.Analog {
		c.Analog[i].Counts = spread(c.Analog[i].Counts)
	}
	for i := range c.Digital {
		c.Digital[i].On = c.held(c.Digital[i].On, length)
	}
	c.AddNote(message.New("By its sample numbers, the DAT lacks rows (%d). They are shown as a gap.", missing))
}

// held keeps each state through the gap behind it.
func (c *config) held(states []bool, length int) []bool {
	filled := make([]bool, length)
	for i, number := range c.numbers {
		end := length
		if i+1 < len(c.numbers) {
			end = c.numbers[i+1] - c.numbers[0]
		}
		fill(filled[number-c.numbers[0]:end], states[i])
	}
	return filled
}
