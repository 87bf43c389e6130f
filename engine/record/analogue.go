package record

import (
	"fmt"
	"math"
	"slices"
	"time"

	"probe101/engine/element"
)

const analogueHeader = 6 + element.CP56

// timeBases are the units of the interval in seconds (7.4.11.4.1).
var timeBases = [...]float64{0, 0.001, 0.01, 0.1, 1, 60, 3600}

// readAnalogue reads recorded values. The order of a section's header is
// assumed, so a section is decoded only if its length agrees exactly.
// Sections with the same times share a waveform.
func readAnalogue(sections [][]byte) (all []*Waveform, err error) {
	for n, b := range sections {
		fail := func(octet int, reason string) ([]*Waveform, error) {
			return all, &DecodeError{n + 1, octet, reason + "; the layout of this kind of file is assumed, so see the raw section"}
		}
		if len(b) <= analogueHeader {
			return fail(1, "the section is too short for a record")
		}
		id, count, body := le.Uint16(b), int(le.Uint16(b[2:])), b[analogueHeader:]
		start, dated := element.ParseTime(b[6:analogueHeader]).Instant(time.UTC, time.Time{})
		size, isCounter := len(body)/max(1, count), id>>14 == 2
		sizeFits := isCounter && size == 5 || id>>14 == 1 && (size == 2 || size == 3)
		switch {
		case size*count != len(body) || !sizeFits:
			return fail(3, fmt.Sprintf("%d elements do not fill %d octets", count, len(body)))
		case b[4] == 0 || b[5] == 0 || int(b[5]) >= len(timeBases):
			return fail(5, "the interval is not defined")
		case !dated:
			return fail(7, "the time is impossible")
		}
		c := Channel{Name: fmt.Sprint("Record ", id&0x3FFF), A: 1.0 / 32768, IsPrimary: true}
		for e := range slices.Chunk(body, size) {
			v := float64(int16(le.Uint16(e)))
			if isCounter {
				v, c.A = float64(int32(le.Uint32(e))), 1
			}
			if size > 2 && element.Quality(e[size-1])&element.Invalid != 0 {
				v = math.NaN()
			}
			c.Counts = append(c.Counts, v)
		}
		times := evenTimes(count, float64(b[4])*timeBases[b[5]])
		if last := len(all) - 1; last < 0 || !all[last].Start.Equal(start) || !slices.Equal(all[last].Times, times) {
			all = append(all, &Waveform{Device: "Recorded values", Start: start, Trigger: start, Times: times,
				Notes: []string{"The layout of analogue files is assumed. Invalid values are left out."}})
		}
		w := all[len(all)-1]
		w.Analog = append(w.Analog, c)
	}
	return all, nil
}
