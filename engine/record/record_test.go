package record

import (
	"archive/zip"
	"bytes"
	"encoding/json"
	"errors"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"probe101/engine/internal/bench"
	"probe101/engine/transfer"
)

type truth struct {
	Lengths  []int `json:"section_lengths"`
	Channels []struct {
		RPV, RSV float64
		At       map[int]float64 `json:"secondary_at"`
	}
}

func earthFault(t testing.TB) (f transfer.File, want truth) {
	data, _ := os.ReadFile("testdata/earth-fault.bin")
	text, _ := os.ReadFile("testdata/earth-fault.json")
	if err := json.Unmarshal(text, &want); err != nil {
		t.Fatal(err)
	}
	for _, n := range want.Lengths {
		f.Sections, data = append(f.Sections, data[:n]), data[n:]
	}
	return f, want
}

func plain(parts ...[]byte) transfer.File { return transfer.File{Sections: parts} }

func only(t *testing.T, f transfer.File, o Options) *Waveform {
	t.Helper()
	c, err := Decode(f, o)
	if err != nil || len(c.Waveforms) != 1 {
		t.Fatalf("%d waveforms, %v", len(c.Waveforms), err)
	}
	return c.Waveforms[0]
}

func TestEarthFaultThroughEveryExport(t *testing.T) {
	file, want := earthFault(t)
	source := only(t, file, Options{Trigger: bench.Start})
	files := []transfer.File{file, plain(source.Sections(1042)...), plain(source.CFF(false)), plain(source.CFF(true))}
	for _, e := range []Edition{{}, {Binary: true}, {Year2013: true}, {true, true}} {
		cfg, dat := source.COMTRADE(e)
		var packed bytes.Buffer
		z := zip.NewWriter(&packed)
		for name, content := range map[string][]byte{"r/A.CFG": cfg, "r/a.dat": dat} {
			w, _ := z.Create(name)
			_, _ = w.Write(content)
		}
		_ = z.Close()
		files = append(files, plain(cfg, dat), plain(slices.Concat(cfg, dat)), plain(packed.Bytes()))
	}
	for n, f := range files {
		w := only(t, f, Options{Trigger: bench.Start})
		if len(w.Times) != 400 || w.TriggerAt() != 0.1 || !w.Trigger.Equal(bench.Start) || math.Abs(w.Duration()-0.399) > 1e-9 {
			t.Errorf("file %d: %d samples, start %s, trigger %s", n, len(w.Times), w.Start, w.Trigger)
		}
		for i, c := range want.Channels {
			for sample, v := range c.At {
				got, primary := w.Analog[i].Value(sample, SecondarySide), w.Analog[i].Value(sample, PrimarySide)
				if math.Abs(got-v) > 1e-5 || math.Abs(primary-v*c.RPV/c.RSV) > 0.01 {
					t.Errorf("file %d, channel %d, sample %d: got %g and %g, want %g", n, i, sample, got, primary, v)
				}
			}
		}
		for i, from := range []int{100, 100, 160} {
			if s := w.Digital[i]; s.Name != []string{"General start", "Start L1", "General trip"}[i] || slices.Index(s.On, true) != from || !s.On[399] {
				t.Errorf("file %d: %s is on from %d", n, s.Name, slices.Index(s.On, true))
			}
		}
	}
}

func TestReadingsAndOptions(t *testing.T) {
	file, _ := earthFault(t)
	w := only(t, file, Options{Trigger: time.Date(2026, 3, 15, 0, 0, 0, 0, time.UTC)})
	if r := w.Read(0, 80, SecondarySide); math.Abs(r.RMS-0.495) > 0.002 || math.Abs(r.Angle+30) > 0.2 || w.Start.Day() != 14 {
		t.Errorf("%+v from %s", r, w.Start)
	}
	if v := only(t, file, Options{MultiplyRFA: true}).Analog[0].Value(105, SecondarySide); math.Abs(v*1024-9.78613) > 1e-4 {
		t.Error(v)
	}
}

func TestDamageIsPlaced(t *testing.T) {
	file, _ := earthFault(t)
	file.Sections[5][64] = 99
	c, err := Decode(file, Options{})
	if err == nil || !strings.HasPrefix(err.Error(), "section 6, octet 65: type 99") || len(c.Waveforms[0].Analog) != 2 {
		t.Error(err)
	}
}

func TestEventAndAnalogueFiles(t *testing.T) {
	events := plain(bench.Hex("1E 01 03 01 E903 01 08CF1A090E031A 1F 01 03 01 B90B 02 09CF1A090E031A 1E 01"))
	events.Kind = transfer.Events
	c, err := Decode(events, Options{Profile: bench.Profile})
	if len(c.Events) != 2 || c.Events[1].First().IOA != 3001 || err == nil || !strings.HasPrefix(err.Error(), "section 1, octet 29") {
		t.Error(c.Events, err)
	}
	values := plain(bench.Hex("0740 0200 0F05 08CF1A090E031A 0040 00C0"), bench.Hex("0880 0200 0F05 08CF1A090E031A 0500000001 0900000082"), bench.Hex("0740 0300 0F05 08CF1A090E031A 0040"))
	values.Kind = transfer.Analogue
	c, err = Decode(values, Options{})
	w := c.Waveforms[0]
	if w.Duration() != 900 || w.Analog[0].Value(1, PrimarySide) != -0.5 || w.Analog[1].Counts[0] != 5 || !math.IsNaN(w.Analog[1].Counts[1]) || !errors.As(err, new(*DecodeError)) {
		t.Errorf("%+v, %v", w, err)
	}
}

const edition1991 = "Old,1\n2,1A,1D\n1,I,A,,A,2,1,0,-99,99\n1,Trip,0\n60\n2\n1000,2\n500,3\n03/04/95,1:02:03.5\n03/04/95,1:02:03.501\nascii\n"

func TestEdition1991WithTwoRates(t *testing.T) {
	w, err := ReadCOMTRADE([]byte(edition1991), []byte("1,0,5,0\n2,1000,999999,1\n3,3000,-1,1\n\x1a"))
	if err != nil || w.Start.Month() != time.March || w.Start.Year() != 1995 || w.Duration() != 0.003 || w.Analog[0].Value(0, PrimarySide) != 11 || !math.IsNaN(w.Analog[0].Counts[1]) {
		t.Errorf("%+v, %v", w, err)
	}
	if _, err := Decode(plain([]byte(edition1991)), Options{}); !errors.Is(err, ErrNoData) {
		t.Error(err)
	}
}

func TestRandomWaveformsSurviveExport(t *testing.T) {
	r := rand.New(rand.NewPCG(9, 9))
	for range 200 {
		w := &Waveform{Station: "a,b\r\n--- file type: DAT ---", Start: bench.Start, Trigger: bench.Start, Analog: []Channel{{Name: "x,y", A: 2, B: 1, IsPrimary: true}}}
		peak := math.Pow(10, float64(r.IntN(12)-3))
		for i := range 20 {
			w.Times = append(w.Times, float64(i*i)/1000)
			w.Analog[0].Counts = append(w.Analog[0].Counts, (2*r.Float64()-1)*peak)
		}
		w.Analog[0].Counts[3] = math.NaN()
		back := only(t, plain(w.COMTRADE(Edition{r.IntN(2) == 0, r.IntN(2) == 0})), Options{})
		for i, at := range w.Times {
			got, want := back.Analog[0].Value(i, PrimarySide), w.Analog[0].Value(i, PrimarySide)
			if math.IsNaN(got) != math.IsNaN(want) || math.Abs(got-want) > peak/1e4 || math.Abs(back.Times[i]-at) > 1e-6 {
				t.Fatalf("sample %d: got %g at %g, want %g at %g", i, got, back.Times[i], want, at)
			}
		}
	}
}

func TestPublicRecords(t *testing.T) {
	names, _ := filepath.Glob("../../../shared/comtrade/*/*.cf[fg]")
	if len(names) == 0 {
		t.Skip("the public COMTRADE files are not here")
	}
	samples := map[string]int{"real_1999_bin": 8000, "sample_bin": 5, "sample_float32": 301, "sample_ascii": 40, "sample_iso8859-1": 40}
	for _, name := range names {
		head, _ := os.ReadFile(name)
		f := plain(head)
		if stem, ok := strings.CutSuffix(name, ".cfg"); ok {
			dat, _ := os.ReadFile(stem + ".dat")
			f = plain(head, dat)
		}
		base := filepath.Base(name)
		if w := only(t, f, Options{}); len(w.Times) != samples[base[:len(base)-4]] || w.Duration() <= 0 || w.Incomplete || !w.HasTrigger() {
			t.Errorf("%s: %d samples, %v", name, len(w.Times), w.Notes)
		}
	}
}

func fuzzDecode(t *testing.T, data []byte, kind uint8) {
	f := plain(data)
	f.Kind = transfer.Kind(kind % 5)
	c, _ := Decode(f, Options{Profile: bench.Profile})
	for _, w := range c.Waveforms {
		for i := range w.Analog {
			w.Read(i, len(w.Times)-1, PrimarySide)
		}
		if len(w.Times) < 1000 {
			w.CFF(kind&8 != 0)
		}
	}
}

func FuzzRecord(f *testing.F) {
	file, _ := earthFault(f)
	f.Add(file.Data()[:230], uint8(2))
	f.Add(bench.Hex("1E 01 03 01 E903 01 08CF1A090E031A"), uint8(3))
	f.Add(bench.Hex("0740 0200 0F05 08CF1A090E031A 0040 00C0"), uint8(4))
	f.Fuzz(fuzzDecode)
}

func FuzzCOMTRADE(f *testing.F) {
	f.Add([]byte(edition1991+"1,0,5,0\n2,1000,9,1\n"), uint8(1))
	f.Add([]byte("--- file type: CFG ---\n"+strings.Replace(edition1991, "ascii", "BINARY", 1)+"--- file type: DAT BINARY: 12 ---\n123456789012"), uint8(9))
	f.Fuzz(fuzzDecode)
}
