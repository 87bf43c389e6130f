package cli

import (
	"bytes"
	"errors"
	"io"
	"os"
	"strings"
	"testing"

	"probe101/engine/diagnose"
	"probe101/engine/trace"
	"probe101/project"
)

// inOneThread decodes line.pcapng entry by entry.
func inOneThread(t *testing.T) []byte {
	file, err := os.Open("line.pcapng")
	must(t, err)
	defer func() { _ = file.Close() }()
	source, err := trace.Open(file, trace.Options{})
	must(t, err)

	s := project.DefaultSettings()
	s.Protocol = source.Protocol()
	cfg := s.Analysis()
	cfg.Timeout = 0
	cfg.CharTime = 0
	analyzer := diagnose.New(cfg)

	var text []byte
	assembler := cfg.Format.Assembler(func(e *trace.Entry) { text = appendFrameText(text, cfg.Format, e, nil, analyzer.See(e)) })
	for chunk, err := range source.Chunks() {
		must(t, err)
		assembler.Add(chunk)
	}
	assembler.Close()
	return text
}

func TestDecodingOnEveryCoreGivesWhatOneThreadGives(t *testing.T) {
	for name, prepare := range map[string]func(testing.TB, int){"IEC 101": serialCapture, "IEC 104": networkCapture} {
		t.Run(name, func(t *testing.T) {
			prepare(t, 40*batchSize+1) // every batch goes round again
			var out bytes.Buffer
			Run([]string{"decode", "line.pcapng"}, Environment{Context: t.Context(), Out: &out, Err: io.Discard})
			if want := inOneThread(t); len(want) == 0 || !bytes.Equal(out.Bytes(), want) {
				t.Errorf("%d octets differ from the %d of one thread", out.Len(), len(want))
			}
		})
	}
}

func TestDecodeAllocatesNothingForASoundFrame(t *testing.T) {
	const frames = 100_000
	polledCapture(t, frames)
	allocations := testing.AllocsPerRun(1, func() {
		Run([]string{"decode", "line.pcapng"}, Environment{Context: t.Context(), Out: io.Discard, Err: io.Discard})
	})
	if allocations > frames/10 {
		t.Errorf("%.0f allocations for %d frames", allocations, frames)
	}
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, errors.New("no space left") }

func TestDecodeEndsWhenItsOutputFails(t *testing.T) {
	polledCapture(t, 40*batchSize)
	var complaint strings.Builder
	code := Run([]string{"decode", "line.pcapng"}, Environment{Context: t.Context(), Out: fullDisk{}, Err: &complaint})
	if code == 0 || !strings.Contains(complaint.String(), "no space left") {
		t.Errorf("exit %d: %s", code, &complaint)
	}
}
