package slave

import (
	"time"

	"probe101/engine/asdu"
	"probe101/engine/element"
)

// The sector's clock is an offset from the computer's, which is never touched.

func (sec *sector) tagAt(t time.Time) element.Time {
	wall := t.Add(sec.offset).In(sec.zone)
	tag := element.NewTime(wall)
	if sec.cfg.Weekday {
		tag = tag.WithWeekday(wall.Weekday())
	}
	if sec.cfg.SummerTime && wall.IsDST() {
		tag = tag.WithFlags(element.SummerTime)
	}
	return tag
}

// announceHour puts the time among the events if the hour has changed since it
// last did, so that tags without an hour can be placed (7.3.4.4).
func (sec *sector) announceHour() {
	wall := sec.now.Add(sec.offset).In(sec.zone)
	hour := element.HourOf(wall)
	if !sec.cfg.AnnounceHour || hour.Equal(sec.hour) {
		return
	}
	sec.hour = hour
	sec.pushEvent(asdu.ClockSync, asdu.Spontaneous, asdu.Object{Time: sec.tag()})
}

func (sec *sector) tag() element.Time { return sec.tagAt(sec.now) }

// Clock returns the time of the station with that common address.
func (s *Slave) Clock(ca asdu.CA, now time.Time) time.Time {
	if sec := s.sector(ca); sec != nil {
		return now.Add(sec.offset).In(sec.zone)
	}
	return now
}

// synchronize takes the time as that of the frame's first bit plus the loaded
// delay (7.4.12), and confirms with the old time, which shows the offset.
func (sec *sector) synchronize(r request) {
	told, ok := r.First().Time.Instant(sec.zone, sec.now)
	if !ok || r.First().Time.Flags()&element.TimeInvalid != 0 {
		sec.reply(eventReplies, r.Mirror(asdu.Confirmation, true))
		return
	}

	confirmation := r.Mirror(asdu.Confirmation, false)
	confirmation.Objects = []asdu.Object{{Time: sec.tagAt(r.began.Add(-sec.delay))}}
	sec.reply(eventReplies, confirmation)
	if !r.Test {
		sec.offset = told.Add(sec.delay).Sub(r.began)
	}
}

func (sec *sector) acquireDelay(r request) {
	const minute = 60000
	if r.Cause == asdu.Spontaneous {
		sec.delay = time.Duration(r.First().Value) * time.Millisecond
		return
	}
	sec.replyLater(eventReplies, func() asdu.ASDU {
		held := sec.now.Sub(r.began).Milliseconds()
		sdt := (int64(r.First().Value) + held) % minute
		a := r.Mirror(asdu.Confirmation, false)
		a.Objects = []asdu.Object{{Value: float64(sdt)}}
		return a
	})
}
