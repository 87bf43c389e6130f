package slaverole

import (
	"slices"

	"probe101/engine/asdu"
	"probe101/engine/point"
	"probe101/engine/slave"
	"probe101/project/internal/settings"
)

// withShortTimeTag is one of the types for which an hour is announced.
const withShortTimeTag asdu.Type = 2

// EngineConfig is that of a slave with some stations.
func EngineConfig(plan settings.Plan, stations []settings.Station, points *point.List) slave.Config {
	return slave.Config{
		Profile:  plan.Format().ASDU,
		LinkSize: plan.Format().Link,
		MaxASDU:  plan.MaxASDU(),
		CharTime: plan.CharTime(),
		Stations: byLink(inUse(stations, points)),

		Buffer:          plan.Buffer,
		OverflowIOA:     asdu.IOA(plan.OverflowIOA),
		SelectTimeout:   plan.SelectTimeout,
		CyclicEvery:     plan.CyclicEvery,
		BackgroundEvery: plan.BackgroundEvery,
		CounterMode:     plan.CounterMode,
		FreezeEvery:     plan.FreezeEvery,
		DeleteFetched:   plan.DeleteFetched,

		Protocol:        plan.Descriptor(),
		MaxCommandAge:   plan.MaxCommandAge,
		GenericServices: plan.GenericServices,

		UnterminatedSetPoints: plan.UnterminatedSetPoints,
		Weekday:               plan.TagWeekday,
		SummerTime:            plan.TagSummerTime,
		AnnounceHour:          plan.AnnounceHour && plan.Descriptor().Permits(withShortTimeTag),
	}
}

// inUse leaves out the default common address, where a list names its own instead.
func inUse(stations []settings.Station, points *point.List) []settings.Station {
	first := slices.IndexFunc(stations, func(st settings.Station) bool {
		return slices.ContainsFunc(points.All(), func(p point.Point) bool { return p.CA == st.CA })
	})
	if first > 0 && stations[first].Link == stations[0].Link {
		return stations[1:]
	}
	return stations
}

func byLink(stations []settings.Station) []slave.Station {
	var all []slave.Station
	for _, st := range stations {
		i := slices.IndexFunc(all, func(other slave.Station) bool { return other.Link == st.Link })
		if i < 0 {
			i = len(all)
			all = append(all, slave.Station{Link: st.Link, Zone: st.Zone})
		}
		all[i].CAs = append(all[i].CAs, st.CA)
	}
	return all
}
