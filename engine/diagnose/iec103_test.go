package diagnose

import (
	"strings"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/internal/bench"
	"probe101/engine/internal/iec103"
	"probe101/engine/trace"
)

// playRelay is play for a relay, whose link starts with reset FCB.
func playRelay(script string) *Analyzer {
	cfg := Config{
		Format:   trace.Format{Link: 1, ASDU: iec103.Descriptor.FixedSizes, Protocol: trace.IEC103},
		CharTime: bench.CharTime,
		Timeout:  450 * time.Millisecond,
		Zone:     func(asdu.CA) *time.Location { return time.UTC },
	}
	return playFrom(cfg, "T 47; R= E5;"+bench.RelayWords.Replace(script))
}

const (
	recloserOn    = "S 01 81 01 01 A0 10 02 NOW 00"
	generalTrip   = "S 02 81 01 01 A0 44 02 1400 0700 NOW 00;"
	recordBegun   = "M order/1; S RECORD; M order/2; S TAGS?; M order/16; S TAGS; S end/38; M ack/68;"
	recordChannel = "S CHANNEL; M order/8; S SAMPLES; S end/35; M ack/66;"
	wholeUpload   = recordBegun + recordChannel + "S end/32; M ack/65"
	relayScan     = "M 07 81 09 01 FF 00 05;"
	channelHead   = "S 1B 81 1F 01 A0 00 00 01 0700"
)

// relayCases are as cases, for the rules of IEC 103.
var relayCases = map[string][2]string{
	"reset-cu":                     {"T 40; R= E5", "T 47; R= E5"},
	"relay-cause-not-permitted":    {"S 01 81 02 01 A0 10 02 NOW 00", recloserOn},
	"vsq-wrong":                    {"S 01 01 01 01 A0 10 02 NOW 00", recloserOn},
	"state-not-used":               {"S 01 81 01 01 A0 10 03 NOW 00", recloserOn},
	"command-without-rii":          {"M 14 81 14 01 A0 10 02", "M 14 81 14 01 A0 10 02 05"},
	"clock-without-date":           {"M 06 81 08 01 FF 00 NOW", "M 06 81 08 01 FF 00 TODAY"},
	"clock-not-taken":              {"M 06 81 08 01 FF 00 TODAY; S 06 81 08 01 FF 00 08CF1A0B0E031A", "M 06 81 08 01 FF 00 TODAY; S 06 81 08 01 FF 00 TODAY"},
	"interrogation-cause-11":       {relayScan + "S 01 81 0B 01 A0 10 02 NOW 05", relayScan + "S 01 81 0B 01 A0 10 02 NOW 00"},
	"scan-number-differs":          {relayScan + "S 01 81 09 01 A0 10 02 NOW 06", relayScan + "S 01 81 09 01 A0 10 02 NOW 05"},
	"relative-time-at-limit":       {"S 02 81 01 01 A0 44 02 FFFF 0700 NOW 00", generalTrip},
	"many-measurands":              {"S 09 0E 02 01 A0 94" + strings.Repeat(" 0800", 14), "S 09 09 02 01 A0 94" + strings.Repeat(" 0800", 9)},
	"private-type":                 {"S CD 81 01 01 A0 01 39300000 NOW", recloserOn},
	"generic-interrogation-needed": {"S 05 81 03 01 A0 02 03 4E4F424F44593031 56312E30", "S 05 81 03 01 A0 02 02 4E4F424F44593031 56312E30"},
	"generic-write":                {"M 0A 81 28 01 FE F8 01 01 0301 01 030101 05", "M 15 81 2A 01 FE F4 01 01 0301 01"},

	"channel-number-repeated": {recordBegun + recordChannel + "S CHANNEL", wholeUpload},
	"channel-private":         {recordBegun + channelHead + "40 00001644 0000803F 0000803C", wholeUpload},
	"many-channels":           {"S 1A 81 1F 01 A0 00 00 01 0700 0700 09 0300 E803 NOW", "S RECORD"},
	"tag-private":             {"S RECORD; S 1D 81 1F 01 A0 00 0700 01 0000 05 41 02", "S RECORD; S TAGS"},
	"fault-number-differs":    {generalTrip + "S 17 01 1F 01 A0 00 0100 01 TODAY", generalTrip + "S LIST/1"},
	"record-status-wrong":     {generalTrip + "S 17 01 1F 01 A0 00 0700 00 TODAY", generalTrip + "S LIST/1"},
	"record-list-full":        {"S 17 08 1F 01 A0 00" + strings.Repeat(" 0700 01 TODAY", 8), "S LIST/1"},
	"record-list-missing":     {"M order/24; + 3s; idle", "M order/24; S LIST/0; + 3s; idle"},
	"selection-slow":          {"M order/1; + 8s; S RECORD", "M order/1; + 2s; S RECORD"},
	"full-scale-implausible":  {recordBegun + channelHead + "01 00001644 0000803F 00008042", wholeUpload},
	"samples-missing":         {recordBegun + "S CHANNEL; M order/8; S SOME; S end/35; M ack/67; S end/32", wholeUpload},
	"upload-aborted":          {recordBegun + "S end/34", "M order/1; S end/34"},
	"record-released":         {recordBegun + recordChannel + "S end/32; M ack/64", wholeUpload},
}
