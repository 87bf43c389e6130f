package operate

import (
	"time"

	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"probe101/engine/asdu"
	"probe101/engine/master"
	"probe101/engine/message"
	"probe101/project"
	"probe101/ui/internal/host"
	"probe101/ui/internal/kit"
	"probe101/ui/internal/say"
)

// The times that can be sent.
const (
	stationTime = iota
	localTime
	utcTime
	chosenTime
)

var sourceNames = []message.Text{stationTime: "in the station's time zone", localTime: "local time", utcTime: "UTC", chosenTime: "a time of my choice"}

type clockScreen struct {
	*sender
	source                 *widget.Select
	moment                 *kit.Moment
	weekday, summer, delay *widget.Check
}

// Clock returns the screen that sets a station's clock.
func Clock(e host.Env) *host.Screen {
	f := e.NewForm("")
	s := &clockScreen{
		sender:  newSender(e, asdu.ClockSync, master.Clock{}),
		moment:  f.Moment("Time", time.Now()),
		weekday: widget.NewCheck(say.Text("Day of the week"), nil),
		summer:  widget.NewCheck(say.Text("Summer-time bit"), nil),
		delay:   widget.NewCheck(say.Text("Measure the line's delay first"), nil),
	}
	s.moment.Content.Hide()
	s.source = kit.Select(say.Each(sourceNames), func(string) {
		kit.SetVisible(s.moment.Content, s.source.SelectedIndex() == chosenTime)
		f.Rows.Refresh()
	})

	now := widget.NewLabel("")
	onlyDelay := func(asdu.CA) (project.Request, error) { return project.NewRequest(project.DelayVerb), nil }
	set := kit.Operating(say.Text("Set the clock…"), func() { s.send(s.words) })
	f.AddWide("This computer", now)
	f.AddWide("Station", container.NewHBox(kit.Wide(16, s.station), kit.Wide(12, s.period)))
	f.AddWide("Time to send", container.NewHBox(kit.Wide(16, s.source), s.moment.Content))
	f.AddWide("Options", container.NewHBox(s.weekday, s.summer, s.delay))
	delay := kit.Operating(say.Text("Only the delay…"), func() { s.send(onlyDelay) })
	f.AddWide("", container.NewHBox(set, delay))

	isClock := func(r master.Report) bool { return r.Type == asdu.ClockSync || r.Type == asdu.DelayAcquisition }
	h := NewHistory(e, "clock", isClock, say.Text("No clock has been set. Probe101 never sets one unasked."))
	refresh := func() {
		h.Reload()
		s.refresh()
		hasDelay := e.Settings().Descriptor().Permits(asdu.DelayAcquisition)
		kit.SetVisible(s.delay, hasDelay)
		kit.SetVisible(delay, hasDelay)
		t := time.Now()
		kit.SetText(now, say.Text("%s, which is %s UTC", t.Format("2006-01-02 15:04:05 -07:00"), t.UTC().Format(time.TimeOnly)), kit.Plain)
	}
	return &host.Screen{
		ID:      host.Clock,
		Title:   say.Text("Clock"),
		Icon:    theme.HistoryIcon(),
		Content: container.NewVScroll(kit.Framed(f.Rows, h.Grid, s.bottom)),
		Attach:  h.Attach,
		Refresh: refresh,
		Offered: e.Sends,
		Main:    set,
		Help:    "master.md#clock",
	}
}

func (s *clockScreen) words(ca asdu.CA) (project.Request, error) {
	source := s.source.SelectedIndex()
	r := project.NewRequest(project.ClockVerb)
	r.Local = source == localTime
	r.UTC = source == utcTime || source == chosenTime
	r.Weekday = s.weekday.Checked
	r.SummerTime = s.summer.Checked
	r.Broadcast = ca == s.env.Live().Format.ASDU.Global()
	r.MeasureDelay = s.delay.Checked && s.delay.Visible() && !r.Broadcast
	if source != chosenTime {
		return r, nil
	}

	t, err := s.moment.Read(time.Now())
	r.Time = t.Format(time.DateTime)
	return r, err
}
