package record

import (
	"encoding/hex"
	"strings"
	"testing"
	"time"

	"probe101/engine/transfer"
)

// The parts of a relay's record of three samples.
const (
	parameters    = "1A811F01A000 0001 0700 0700 02 0300 E803 08CF1A09"
	startAndTrip  = "1D811F01A000 0700 02 0000 A05402 A04401"
	currentL1     = "1B811F01A000 0001 0700 01 00001644 0000803F 0000803C" + "1E811F01A000 0001 0700 01 03 0000 0002 00FE 0100"
	spareInput    = "1B811F01A000 0001 0700 04 00000000 00000000 00000000" + "1E811F01A000 0001 0700 04 03 0000 0000 0000 0000"
	listed        = "17011F01A000 0700 01 08CF1A090E031A"
	listedInvalid = "17011F01A000 0700 01 08CF9A090E031A"
	tagsCut       = "1F811F01A000 28 01 0700 00"
)

func relayFile(t *testing.T, text string) transfer.File {
	data, err := hex.DecodeString(strings.ReplaceAll(text, " ", ""))
	if err != nil {
		t.Fatal(err)
	}
	return plain(data)
}

func TestASpareInputDoesNotSpoilARecord(t *testing.T) {
	w := only(t, relayFile(t, parameters+currentL1+spareInput+listed), Options{})
	if len(w.Analog) != 1 || w.Analog[0].Value(0, PrimarySide) != 600 || !strings.Contains(w.Notes[0], "IN has no usable scaling") {
		t.Error(w.Analog, w.Notes)
	}
	if _, err := Decode(relayFile(t, parameters+spareInput), Options{}); err == nil {
		t.Error("a record of nothing but a spare input was read")
	}
}

func TestARecordsDoubtsGoIntoItsCOMTRADE(t *testing.T) {
	for ending, want := range map[string]string{
		listed:           "protection,1999\r\n3,1A,2D",
		"":               "protection (date guessed),1999",
		listedInvalid:    "protection (time invalid),1999",
		listed + tagsCut: "protection (signals incomplete),1999\r\n2,1A,1D",
	} {
		w := only(t, relayFile(t, parameters+startAndTrip+currentL1+ending), Options{Day: time.Now()})
		cfg, _ := w.COMTRADE(Edition{})
		if !strings.Contains(string(cfg), want) {
			t.Errorf("no %q in %s", want, cfg)
		}
	}
}
