package bench

import (
	"strings"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/link"
	"probe101/engine/point"
)

// RelayLink is the link configuration of the tests with relays.
var RelayLink = link.Config{Size: 1, Timeout: 450 * time.Millisecond, Repeats: 3, PollInterval: 50 * time.Millisecond, Relays: true}

// RelayPoints returns a small overcurrent relay at common address 1.
func RelayPoints() *point.List {
	at := func(information, position uint8) asdu.IOA { return asdu.RelayAddress(160, information, position) }
	return point.NewList([]point.Point{
		{IOA: at(16, 0), Type: asdu.RelayEvent, Value: new(2.0)},
		{IOA: at(16, 0), Type: asdu.GeneralCommand},
		{IOA: at(68, 0), Type: asdu.FaultEvent},
		{IOA: at(84, 0), Type: asdu.FaultEvent},
		{IOA: at(148, 1), Type: asdu.MeasurandsII, Value: new(600.0), Unit: "A", Rated: 600, Factor: 2.4},
	}, 1, point.RelayAddresses())
}

// RelayWords names the ASDUs of an upload in a script. The record is that of fault 7, with one channel of three samples.
// A name that ends in a number is an order, an acknowledgement or an end with that TOO.
var RelayWords = strings.NewReplacer(
	"LIST/0", "17 00 1F 01 A0 00",
	"LIST/1", "17 01 1F 01 A0 00 0700 01 08CF1A090E031A",
	"LIST/busy", "17 01 1F 01 A0 00 0700 03 08CF1A090E031A",
	"RECORD", "1A 81 1F 01 A0 00 00 01 0700 0700 01 0300 E803 08CF1A09",
	"TAGS?", "1C 81 1F 01 A0 00 00 00 0700",
	"TAGS", "1D 81 1F 01 A0 00 0700 01 0000 A0 54 02",
	"CHANNEL", "1B 81 1F 01 A0 00 00 01 0700 01 00001644 0000803F 0000803C",
	"SAMPLES", "1E 81 1F 01 A0 00 00 01 0700 01 03 0000 0002 00FE 0100",
	"SOME", "1E 81 1F 01 A0 00 00 01 0700 01 02 0000 0002 00FE",
	"order/24", "18 81 1F 01 A0 00 18 01 0000 00",
	"order/16", "18 81 1F 01 A0 00 10 01 0700 00",
	"order/17", "18 81 1F 01 A0 00 11 01 0700 00",
	"order/1", "18 81 1F 01 A0 00 01 01 0700 00",
	"order/2", "18 81 1F 01 A0 00 02 01 0700 00",
	"order/3", "18 81 1F 01 A0 00 03 01 0700 00",
	"order/8", "18 81 1F 01 A0 00 08 01 0700 01",
	"order/9", "18 81 1F 01 A0 00 09 01 0700 01",
	"end/32", "1F 81 1F 01 A0 00 20 01 0700 00",
	"end/33", "1F 81 1F 01 A0 00 21 01 0700 00",
	"end/34", "1F 81 1F 01 A0 00 22 01 0700 00",
	"end/35", "1F 81 1F 01 A0 00 23 01 0700 01",
	"end/36", "1F 81 1F 01 A0 00 24 01 0700 01",
	"end/37", "1F 81 1F 01 A0 00 25 01 0700 01",
	"end/38", "1F 81 1F 01 A0 00 26 01 0700 00",
	"end/39", "1F 81 1F 01 A0 00 27 01 0700 00",
	"end/40", "1F 81 1F 01 A0 00 28 01 0700 00",
	"ack/64", "19 81 1F 01 A0 00 40 01 0700 00",
	"ack/65", "19 81 1F 01 A0 00 41 01 0700 00",
	"ack/66", "19 81 1F 01 A0 00 42 01 0700 01",
	"ack/67", "19 81 1F 01 A0 00 43 01 0700 01",
	"ack/68", "19 81 1F 01 A0 00 44 01 0700 00",
	"ack/69", "19 81 1F 01 A0 00 45 01 0700 00",
	"TODAY", "08CF1A090E031A", // the start of the bench
	"NOW", "08CF1A09",
)
