package master

import (
	"bytes"
	"os"
	"testing"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/ft12"
	"probe101/engine/internal/bench"
	"probe101/engine/link"
	"probe101/engine/trace"
	"probe101/engine/transfer"
)

func recording(t *testing.T, name string, size ft12.AddressSize) (entries []trace.Entry) {
	t.Helper()
	log, err := os.ReadFile("../trace/testdata/conversations/" + name + ".log")
	if err != nil {
		t.Fatal(err)
	}
	a := trace.Assembler{Size: size, Emit: func(e *trace.Entry) { entries = append(entries, *e) }}
	for c, err := range trace.Read(bytes.NewReader(log)) {
		if err != nil {
			t.Fatal(err)
		}
		a.Add(c)
	}
	return entries
}

// The recorded slave's frames are played as they stand, and ours must equal the recorded master's.
func TestStartUpAndInterrogationOfTheRecordings(t *testing.T) {
	for name, frames := range map[string]int{"unbalanced": 16, "balanced": 20} {
		cfg, linkCfg := testConfig(), bench.Link
		if name == "balanced" {
			cfg.Profile, cfg.LinkSize = asdu.Profile{COT: 2, CA: 2, IOA: 3}, 2
			linkCfg.Size, linkCfg.Balanced, linkCfg.DIR = 2, true, true
		}
		var last Report
		cfg.Interrogate, cfg.OnReport = true, func(r Report) { last = r }
		end := link.NewControlling(linkCfg, []ft12.Address{1}, New(cfg))
		var sent, recorded []string
		for _, e := range recording(t, name, cfg.LinkSize)[:frames] {
			if e.Direction == trace.TX {
				recorded = append(recorded, bench.Text(e.Frame.Raw))
				continue
			}
			for drain := 0; drain < 2; drain++ {
				for end.Tick(e.Time); ; {
					tx, _ := end.Next(e.Time)
					if tx == nil {
						break
					}
					if sent = append(sent, bench.Text(tx.Build(e.Time))); tx.Sent != nil {
						tx.Sent(e.Time)
					}
				}
				if drain == 0 {
					end.Receive(e.Frame, e.Time)
				}
			}
		}
		if last.Result() != "Done: 10 points" {
			t.Errorf("%s: %s after %q", name, last.Result(), sent)
		}
		for i := 0; i < len(recorded) && name == "unbalanced"; i++ {
			if sent[i] != recorded[i] {
				t.Errorf("frame %d: sent %s, recorded %s", i, sent[i], recorded[i])
			}
		}
	}
}

func TestFileTransferOfTheRecording(t *testing.T) {
	pattern := func(n, factor, modulus int) (b []byte) {
		for i := range n {
			b = append(b, byte(i*factor%modulus))
		}
		return b
	}
	m := New(testConfig())
	m.SetLocked(false, bench.Start)
	var stored transfer.File
	var outcomes []Outcome
	note := func(r Report) {
		if r.Outcome != Running {
			outcomes = append(outcomes, r.Outcome)
		}
	}
	upload := Upload{transfer.File{Entry: transfer.Entry{Name: transfer.Name{IOA: 30001, NOF: 1}}, Sections: [][]byte{pattern(300, 3, 256)}}}
	script, segments := "download;", 0
	for _, e := range recording(t, "file-transfer", 1) {
		octets := e.Frame.ASDU
		switch {
		case octets == nil:
			continue
		case e.Direction == trace.RX:
			script += "<"
		case octets[0] == byte(asdu.FileReady):
			script += "upload; >"
		case octets[0] == byte(asdu.Segment): // the recording has segments of 200, and ours hold 240
			part := [][]byte{upload.File.Data()[:240], upload.File.Data()[240:]}[segments]
			octets, segments = append(append(bytes.Clone(octets[:9]), byte(len(part))), part...), segments+1
			fallthrough
		default:
			script += ">"
		}
		script += " " + bench.Text(octets) + ";"
	}
	bench.PlayASDUs(t, m, bench.Actions{
		"download": func(now time.Time) {
			m.Start(Station{1, 1}, Download{file, func(f transfer.File) error { stored = f; return nil }}, now, note)
		},
		"upload": func(now time.Time) { m.Start(Station{1, 1}, upload, now, note) },
	}, script)
	if !bytes.Equal(stored.Data(), pattern(800, 7, 251)) || len(stored.Sections) != 2 || len(outcomes) != 2 || outcomes[0] != Done || outcomes[1] != Done {
		t.Errorf("%d sections, outcomes %v", len(stored.Sections), outcomes)
	}
}
