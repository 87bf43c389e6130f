package demo

import (
	"math"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/element"
	"probe101/engine/transfer"
)

// offerFiles gives the station one file of each kind, from a fault the day before.
func (p *Plant) offerFiles(now time.Time) {
	const relaySettings = "Feeder 1 overcurrent relay (simulated)\r\nCT 400/1 A\r\nI>  1.2 A, 0.50 s\r\nIN> 0.2 A, 0.06 s\r\n"
	offer := func(ioa asdu.IOA, kind transfer.Kind, data []byte) {
		f := transfer.File{Sections: [][]byte{data}}
		f.Name = transfer.Name{CA: 1, IOA: ioa, NOF: uint16(kind)}
		_ = p.Offer(f, false, now) // these are small
	}

	then := now.Add(-26*time.Hour - 754*time.Second)
	offer(settingsFile, transfer.Transparent, []byte(relaySettings))
	offer(eventFile, transfer.Events, p.eventsOfFault(then))
	offer(loadFile, transfer.Analogue, dailyLoad(then))
	p.EnsureDirectory(1, recordFolder, transfer.Disturbance, now)
	_ = p.offerRecord(then, false, now)
}

func (p *Plant) eventsOfFault(start time.Time) []byte {
	var file []byte
	add := func(t asdu.Type, ioa asdu.IOA, value float64, ms time.Duration) {
		o := asdu.Object{IOA: ioa, Value: value, Time: element.NewTime(start.Add(ms * time.Millisecond))}
		octets, _ := p.profile.Encode(asdu.New(t.WithFullTime(), asdu.Spontaneous, 1, o)) // the addresses fit
		file = append(file, octets...)
	}
	add(asdu.SinglePoint, feeder1Trip, 1, 60)
	add(asdu.DoublePoint, feeder1Breaker, open, 120)
	add(asdu.SinglePoint, feeder1Trip, 0, 180)
	add(asdu.DoublePoint, feeder1Breaker, closed, 30500)
	return file
}

// dailyLoad is record 1 of normalized values, one for each quarter of an hour.
func dailyLoad(day time.Time) []byte {
	const normalized, quarters, interval, inMinutes = 0x40, 96, 15, 5
	file := []byte{1, normalized, quarters, 0, interval, inMinutes}
	file = append(file, element.NewTime(day.Truncate(24*time.Hour)).Octets(element.CP56)...)
	for quarter := range quarters {
		angle := 2 * math.Pi * float64(quarter-8) / quarters
		v := int(16000 - 7000*math.Cos(angle) - 3000*math.Cos(2*angle))
		file = append(file, byte(v), byte(v>>8))
	}
	return file
}

func (p *Plant) offerRecord(trigger time.Time, announce bool, now time.Time) error {
	const keptRecords, firstNumber = 8, 1041
	number := uint16(firstNumber + p.faults)
	e := transfer.Entry{
		Name:   transfer.Name{CA: 1, IOA: asdu.IOA(firstRecord + p.faults%keptRecords), NOF: number},
		Parent: recordFolder,
		Status: transfer.Tripped,
		Time:   element.NewTime(trigger),
	}
	p.faults++
	return p.Offer(transfer.File{Entry: e, Sections: earthFault(trigger, p.faults).Sections(number)}, announce, now)
}
