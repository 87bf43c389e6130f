package record

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"probe101/engine/transfer"
)

// Parts of a disturbance file, for channel 255.
const (
	twoSamples      = "\x1A\x81\x1F\x01\xA0\x00" + "\x00\x01\x01\x00\x01\x00\x02\x02\x00\xE8\x03\x00\x00\x00\x09"
	mostSamples     = "\x1A\x81\x1F\x01\xA0\x00" + "\x00\x01\x01\x00\x01\x00\x02\xFF\xFF\xE8\x03\x00\x00\x00\x09"
	userParameters  = "\x1B\x81\x1F\x01\xA0\x00" + "\x00\x01\x01\x00\xFF" + "\x00\x00\x80\x3F\x00\x00\x80\x3F\x00\x00\x80\x3F"
	userSamplesHead = "\x1E\x81\x1F\x01\xA0\x00" + "\x00\x01\x01\x00\xFF\x02\x00\x00"
)

func decodeOctets(file string) (Content, error) {
	return Decode(transfer.File{Sections: [][]byte{[]byte(file)}}, Options{})
}

func TestChannel255MayRepeat(t *testing.T) {
	c, err := decodeOctets(twoSamples + userParameters + userSamplesHead + "\x01\x00\x02\x00" + userParameters + userSamplesHead + "\x03\x00\x04\x00")
	if err != nil {
		t.Fatal(err)
	}
	analog := c.Waveforms[0].Analog
	if len(analog) != 2 || !slices.Equal(analog[0].Counts, []float64{1, 2}) || !slices.Equal(analog[1].Counts, []float64{3, 4}) || analog[0].Name == analog[1].Name {
		t.Errorf("%+v", analog)
	}
}

func TestRepeatedChannelsStopAtTheLimitOfValues(t *testing.T) {
	d := disturbance{}
	if err := d.take(typeRecord, 0, []byte(mostSamples)[header103:]); err != nil {
		t.Fatal(err)
	}
	d.channels = bytes.Repeat([]byte{255}, MaxValues/len(d.Times))
	if err := d.addChannel([]byte(userParameters)[header103:]); !errors.Is(err, errTooLarge) {
		t.Error(err)
	}
}

func wideCFG(analog, samples int) string {
	return fmt.Sprintf("S,D,1999\n%d,%[1]dA,0D\n%s50\n1\n1000,%d\n", analog, strings.Repeat("1,I,,,A,1,0\n", analog), samples) +
		"14/03/2026,09:00:00\n14/03/2026,09:00:00\nBINARY\n1\n"
}

func TestTheRecordsOfAnArchiveShareOneLimit(t *testing.T) {
	var file bytes.Buffer
	z := zip.NewWriter(&file)
	for _, name := range []string{"a", "b"} {
		cfg, _ := z.Create(name + ".cfg")
		_, _ = cfg.Write([]byte(wideCFG(1, 1000)))
		dat, _ := z.Create(name + ".dat")
		_, _ = dat.Write(make([]byte, 10*1000))
	}
	_ = z.Close()

	r := comtradeReader{room: 3000}
	if all, err := r.readZip(file.Bytes()); len(all) != 1 || !errors.Is(err, errTooLarge) {
		t.Errorf("%d records, %v", len(all), err)
	}
}

func BenchmarkReadCOMTRADE(b *testing.B) {
	const channels = 20
	for _, samples := range []int{10_000, 100_000} {
		w, err := ReadCOMTRADE([]byte(wideCFG(channels, samples)), bytes.Repeat([]byte{1}, (8+2*channels)*samples))
		if err != nil {
			b.Fatal(err)
		}
		for kind, edition := range map[string]Edition{"ascii": {}, "binary": {Binary: true}} {
			cfg, dat := w.COMTRADE(edition)
			b.Run(fmt.Sprint(kind, "/", samples), func(b *testing.B) {
				b.ReportAllocs()
				for b.Loop() {
					if _, err := ReadCOMTRADE(cfg, dat); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	}
}
