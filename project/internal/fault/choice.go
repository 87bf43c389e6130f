package fault

import (
	"encoding/binary"
	"hash/fnv"
	"math"

	"probe101/engine/record"
	"probe101/project/internal/fault/bay"
)

// Choice is what the user has said about a record.
type Choice struct {
	Bay  *bay.Bay `json:"bay,omitempty"` // nil leaves it to the analysis
	Line Line     `json:"line"`
	// Names are the user's, for a record whose channels have only numbers.
	Names *record.Names `json:"names,omitempty"`
}

// Fingerprint tells a record by its samples, so that a Choice follows it whatever its file is called and however it is read.
func Fingerprint(w *record.Waveform) int64 {
	const mostSamples = 4096 // of each channel

	octets := binary.LittleEndian.AppendUint64(nil, uint64(len(w.Times)))
	hash := fnv.New64a()
	for _, c := range w.Analog {
		for i := 0; i < len(c.Counts); i += 1 + len(c.Counts)/mostSamples {
			octets = binary.LittleEndian.AppendUint64(octets, math.Float64bits(c.Counts[i]))
		}
		_, _ = hash.Write(octets) // a hash takes everything
		octets = octets[:0]
	}
	return int64(hash.Sum64() >> 1)
}
