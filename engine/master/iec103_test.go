package master

import (
	"errors"
	"strings"
	"testing"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/internal/bench"
	"probe101/engine/internal/iec103"
	"probe101/engine/point"
	"probe101/engine/transfer"
)

var (
	recloserOff = Command{Point: point.Point{IOA: asdu.RelayAddress(160, 16, 0), Type: asdu.GeneralCommand}, Value: 1}
	faultSeven  = Download{File: transfer.RecordEntry(1, 7), Store: keep}
	fullDisk    = Download{File: transfer.RecordEntry(1, 7), Store: func(transfer.File) error { return errors.New("disk full") }}
)

var relayWords = strings.NewReplacer(
	"command/20", "14 81 14 01 A0 10 01 01",
	"accepted", "01 81 14 01 A0 10 01 NOW 01",
	"refused", "01 81 15 01 A0 10 01 NOW 01",
	"off/12", "01 81 0C 01 A0 10 01 NOW 00",
	"scan/9", "07 81 09 01 FF 00 01",
	"signals/9", "01 81 09 01 A0 10 02 NOW 01; < 02 81 09 01 A0 54 01 0000 0000 NOW 01",
	"scan/10", "08 81 0A 01 FF 00 01",
)

const (
	recordSelected = "> order/24; < LIST/1; > order/1; < RECORD; > order/2; < TAGS?; > order/16;"
	tagsTaken      = recordSelected + "< TAGS; < end/38; > ack/68; < CHANNEL; > order/8;"
	recordSent     = tagsTaken + "< SAMPLES; < end/35; > ack/66; < end/32;"
)

var relayDialogues = map[string]struct {
	request Request
	script  string
	result  string
}{
	"command":                         {recloserOff, "> command/20; < accepted; < off/12", "Done: Auto-recloser active is OFF"},
	"command without a new state":     {recloserOff, "> command/20; < accepted; + 2s", "Done: the relay accepted it, and has not reported"},
	"command refused":                 {recloserOff, "> command/20; < refused; + 2s", "Refused: "},
	"refusal, but the state moved":    {recloserOff, "> command/20; < refused; < off/12", "Outcome unknown"},
	"accepted with another state":     {recloserOff, "> command/20; < 01 81 14 01 A0 10 02 NOW 01; + 2s", "Outcome unknown: the relay accepted it, but its answer has the state ON"},
	"accepted with the old state":     {recloserOff, "> command/20; < 01 81 14 01 A0 10 02 NOW 01; < off/12", "Done: Auto-recloser active is OFF"},
	"accepted, then refused":          {recloserOff, "> command/20; < accepted; < refused; + 2s", "Outcome unknown: the relay both accepted and refused it"},
	"refused, then accepted":          {recloserOff, "> command/20; < refused; < accepted; + 2s", "Outcome unknown: the relay both accepted and refused it"},
	"refused, but moved in test mode": {recloserOff, "> command/20; < refused; < 01 81 07 01 A0 10 01 NOW 00; + 2s", "Outcome unknown"},
	"done in test mode":               {recloserOff, "> command/20; < accepted; < 01 81 07 01 A0 10 01 NOW 00", "Done: Auto-recloser active is OFF (test mode)"},
	"accepted, but still on":          {recloserOff, "> command/20; < accepted; < 01 81 0C 01 A0 10 02 NOW 00; + 2s", "Outcome unknown: the relay accepted it, but reports another state. Auto-recloser active is ON"},
	"another command's answer":        {recloserOff, "> command/20; < 01 81 14 01 A0 10 01 NOW 07; + 5s", "Outcome unknown: no answer within 5s"},
	"another relay's answer":          {recloserOff, "> command/20; < 01 81 14 02 A0 10 01 NOW 01; + 5s", "Outcome unknown"},
	"lock closes while queued":        {recloserOff, "lock", "Not sent: commands are locked"},
	"link drops when sent":            {recloserOff, "lost; > command/20; down; up", "Outcome unknown: the link was lost"},
	"a command of IEC 101":            {closeNow, "", "Not sent: IEC 103 has no such request"},
	"counters":                        {Counters{}, "", "Not sent: IEC 103 has no such request"},

	"interrogation":              {Interrogation{}, "> scan/9; < signals/9; < scan/10", "Done: 2 points"},
	"the end of another scan":    {Interrogation{}, "> scan/9; < 01 81 09 01 A0 10 02 NOW 01; < 08 81 0A 01 FF 00 09; + 10s", "Outcome unknown"},
	"values of another scan":     {Interrogation{}, "> scan/9; < 01 81 09 01 A0 10 02 NOW 09; + 5s", "Outcome unknown: the relay answered with the scan number 9, and was asked with 1"},
	"only its end is ours":       {Interrogation{}, "> scan/9; < 01 81 09 01 A0 10 02 NOW 09; < scan/10", "Outcome unknown: the relay answered with the scan number 9"},
	"an older scan's rest first": {Interrogation{}, "> scan/9; < 01 81 09 01 A0 10 02 NOW 09; < 08 81 0A 01 FF 00 09; < signals/9; < scan/10", "Done: 2 points"},
	"values with cause 11":       {Interrogation{}, "> scan/9; < 01 81 0B 01 A0 10 02 NOW 01; < 02 81 0B 01 A0 54 01 0000 0000 NOW 01; < scan/10", "Done: 2 points"},
	"a private ASDU between":     {Interrogation{}, "> scan/9; < 2C 81 01 01 A0 10 0102; < signals/9; < scan/10", "Done: 2 points"},

	"clock":           {Clock{Zone: time.UTC}, "> 06 81 08 01 FF 00 TODAY; < 06 81 08 01 FF 00 TODAY", "Done: the relay has answered with the new time"},
	"clock not taken": {Clock{Zone: time.UTC}, "> 06 81 08 01 FF 00 TODAY; < 06 81 08 01 FF 00 08CF1A0B0E031A", "Outcome unknown: the time in the relay's answer is 2h"},
	"clock invalid":   {Clock{Zone: time.UTC}, "> 06 81 08 01 FF 00 TODAY; < 06 81 08 01 FF 00 08CF9A090E031A", "Outcome unknown: the relay's answer has no valid time"},

	"identification": {Identify{}, "> -; < 05 81 03 01 A0 02 02 4E4F424F44593031 56312E30", "Done: NOBODY01"},

	"headings": {GenericRead{Headings: true}, `> 15 81 2A 01 FE F0 01 00
		< 0A 81 2A 01 FE F0 01 81 0100 0A 010102 4869; < 0A 81 2A 01 FE F0 01 41 0200 0A 010101 58`, "Done: 2 entries"},
	"headings without a toggle": {GenericRead{Headings: true}, `> 15 81 2A 01 FE F0 01 00
		< 0A 81 2A 01 FE F0 01 81 0100 0A 010102 4869; < 0A 81 2A 01 FE F0 01 01 0200 0A 010101 58`, "Done: 2 entries. The count bit did not toggle"},
	"another entry":            {GenericRead{Group: 3, Entry: new(uint8(1))}, "> 15 81 2A 01 FE F4 01 01 0301 01; < 0A 81 2A 01 FE F4 01 01 0402 01 030101 02; + 5s", "Outcome unknown"},
	"a reply code for a value": {GenericRead{Group: 3, Entry: new(uint8(1))}, "> 15 81 2A 01 FE F4 01 01 0301 01; < 0A 81 2A 01 FE F4 01 01 0301 01 160101 02", "Refused: no such data"},
	"entry": {GenericRead{Group: 3, Entry: new(uint8(1))}, `> 15 81 2A 01 FE F4 01 01 0301 01; < 0A 81 2A 01 FE F4 01 01 0301 01 070401 0000A441
		> 15 81 2A 01 FE F4 02 01 0301 0A; < 0A 81 2A 01 FE F4 02 01 0301 0A 010101 55
		> 15 81 2A 01 FE F4 03 01 0301 09; < 0A 81 2A 01 FE F4 03 01 0301 09 010102 6B56`, "Done: 3.1 U = 20.5 kV"},
	"entry refused":   {GenericRead{Group: 9, Entry: new(uint8(9))}, "> 15 81 2A 01 FE F4 01 01 0909 01; < 0A 81 2B 01 FE F4 01 01 0909 01 160101 01", "Refused"},
	"answer cut off":  {GenericRead{Headings: true}, "> 15 81 2A 01 FE F0 01 00; < 0A 81 2A 01 FE F0 01 81 0100 0A 010102 4869; + 5s", "Outcome unknown: incomplete"},
	"a generic write": {Raw{Octets: bench.Hex("0A 81 28 01 FE F8 01 01 0301 01 030101 05")}, "", "Not sent: this is a generic write"},

	"list":                                {List{}, "> order/24; < LIST/1", "Done: 1 record"},
	"list by interrogation":               {List{}, "> order/24; + 2500ms; > scan/9; < LIST/0", "Done: 0 records"},
	"upload":                              {faultSeven, recordSent + "> ack/65", "Done: channels: 1; samples of each: 3. It stays in the relay"},
	"upload and release":                  {Release{faultSeven}, recordSent + "> ack/64", "Done: channels: 1; samples of each: 3. It is released"},
	"release after the lock":              {Release{faultSeven}, tagsTaken + "lock; < SAMPLES; < end/35; > ack/66; < end/32; > ack/65", "Failed: the record is stored, but was not released"},
	"no release unstored":                 {Release{fullDisk}, recordSent + "> ack/65", "Failed: it could not be stored, and stays in the relay"},
	"no release with a gap":               {Release{faultSeven}, tagsTaken + "< SOME; < end/35; > ack/67; < end/32; > ack/65", "Failed: channel 1 (IL1) lacks 1 of its 3 samples"},
	"no release without tags":             {Release{faultSeven}, recordSelected + "< end/40; > ack/69; < CHANNEL; > order/8; < SAMPLES; < end/35; > ack/66; < end/32; > ack/65", "Failed: the record is stored, but was not released"},
	"no release after an abort":           {Release{faultSeven}, tagsTaken + "< SAMPLES; < end/37; > ack/67; < end/32; > ack/65", "Failed: the relay aborted channel 1 (IL1)"},
	"no release with two sets of samples": {Release{faultSeven}, tagsTaken + "< SAMPLES; < 1E 81 1F 01 A0 00 00 01 0700 01 01 0000 0700; < end/35; > ack/66; < end/32; > ack/65", "Failed: channel 1 (IL1) came with two values for sample 0"},
	"a channel comes again":               {faultSeven, tagsTaken + "< SOME; < end/37; > ack/67; < CHANNEL; > order/8; < SAMPLES; < end/35; > ack/66; < end/32; > ack/65", "Done"},
	"the relay aborts":                    {faultSeven, tagsTaken + "< end/34; > ack/65", "Failed: the relay aborted the upload"},
	"the user cancels":                    {faultSeven, tagsTaken + "< SOME; cancel; > order/3; < end/33; > ack/65", "Cancelled"},
	"the relay falls silent":              {faultSeven, tagsTaken + "+ 10s; > order/3; + 2500ms; > ack/65", "Failed: the transfer stalled"},
	"a slow selection":                    {faultSeven, "> order/24; < LIST/1; > order/1; + 29s; < RECORD; > order/2; < end/34; > ack/65", "Failed: the relay aborted"},
	"no answer to selection":              {faultSeven, "> order/24; < LIST/1; > order/1; + 30s; > order/3; < end/33; > ack/65", "Outcome unknown: the relay did not answer the selection within 30s"},
	"left by another master":              {faultSeven, "> order/24; < LIST/busy; > order/3; < end/33; > ack/65; > order/1; < end/34; > ack/65", "Refused: the relay will not send"},
	"no such record":                      {faultSeven, "> order/24; < LIST/0", "Refused: the relay has no record of fault 7"},
}

func TestDialoguesWithARelay(t *testing.T) {
	for name, d := range relayDialogues {
		t.Run(name, func(t *testing.T) {
			cfg := testConfig()
			cfg.Protocol = iec103.Descriptor
			cfg.Profile = iec103.Descriptor.FixedSizes
			m := New(cfg)
			m.SetPoints(bench.RelayPoints())
			m.SetLocked(false, bench.Start)
			m.relayAt(cfg.Stations[0]).lastReference = 0

			var last Report
			var task *Task
			actions := bench.Actions{
				"start":  func(now time.Time) { task = m.Start(cfg.Stations[0], d.request, now, func(r Report) { last = r }) },
				"cancel": func(now time.Time) { task.Cancel(now) },
				"lock":   func(now time.Time) { m.SetLocked(true, now) },
			}
			bench.PlayASDUs(t, m, actions, bench.RelayWords.Replace(relayWords.Replace("start;"+d.script+"\n> -; + 1h; > -")))
			if !strings.HasPrefix(last.Result(), d.result) {
				t.Errorf("got  %s\nwant %s", last.Result(), d.result)
			}
		})
	}
}
