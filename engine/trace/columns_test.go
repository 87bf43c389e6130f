package trace

import (
	"fmt"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

// sameAsDialogue reads a log in which each frame of a dialogue is written by a function.
func sameAsDialogue(t *testing.T, write func(d Direction, raw []byte) string) {
	t.Helper()
	entries := dialogue104(rand.New(rand.NewPCG(24, 1)))
	var log string
	for _, e := range entries {
		log += write(e.Direction, e.Frame.Raw)
	}

	got, _ := read104(t, []byte(log), Options{})
	if diff := cmp.Diff(logLines(entries), logLines(got)); diff != "" {
		t.Errorf("%s\n%s", log, diff)
	}
}

func TestALengthBehindPartOfAFrameIsNoOctet(t *testing.T) {
	const width = 16
	for _, column := range []string{" (%d bytes)", " [%d]", ";%d"} {
		sameAsDialogue(t, func(d Direction, raw []byte) (lines string) {
			for ; len(raw) > 0; raw = raw[min(width, len(raw)):] {
				part := raw[:min(width, len(raw))]
				lines += fmt.Sprintf("%s % X"+column+"\n", d, part, len(part))
			}
			return lines
		})
	}
}

func TestARemarkThatQuotesAFrameIsNoTraffic(t *testing.T) {
	var frames int
	sameAsDialogue(t, func(d Direction, raw []byte) string {
		frames++
		if frames == 3 {
			return fmt.Sprintf("%s % X\nINFO queued: % X\nERROR not sent: % X\n", d, raw, raw, raw)
		}
		return fmt.Sprintf("%s % X\n", d, raw)
	})
}

func TestThePartsOfAFrameMayEachHaveALabel(t *testing.T) {
	sameAsDialogue(t, func(d Direction, raw []byte) string {
		if len(raw) == 6 {
			return fmt.Sprintf("%s APCI: % X\n", d, raw)
		}
		return fmt.Sprintf("%s APCI: % X  ASDU: % X\n", d, raw[:6], raw[6:])
	})
}

func TestOctetsAsPythonPrintsThemAreRead(t *testing.T) {
	sameAsDialogue(t, func(d Direction, raw []byte) string {
		var literal strings.Builder
		for _, octet := range raw {
			if strconv.IsPrint(rune(octet)) && octet < 0x7F && octet != '\'' && octet != '\\' {
				literal.WriteByte(octet)
			} else {
				fmt.Fprintf(&literal, `\x%02x`, octet)
			}
		}
		return fmt.Sprintf("%s b'%s'\n", d, &literal)
	})
}

func TestANumberOnTheDirectionMayNameTheLine(t *testing.T) {
	sameAsDialogue(t, func(d Direction, raw []byte) string { return fmt.Sprintf("%s1: % X\n%[1]s2: % [2]X\n", d, raw) })
}

func TestADumpOfPacketsIsRefusedWithItsRemedy(t *testing.T) {
	const dump = "0000  02 00 00 00 00 01 02 00 00 00 00 02 08 00 45 00\n0010  00 28 68 04 07 00 00 00\n"
	_, err := Open(strings.NewReader(dump), Options{})
	if !strings.Contains(fmt.Sprint(err), "text2pcap") {
		t.Error(err)
	}
}
