package ui

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"probe101/engine/asdu"
	"probe101/engine/master"
	"probe101/project"
)

var (
	periodNames = []string{"once", "every 10 s", "every minute", "every 15 minutes", "every hour"}
	periods     = []time.Duration{0, 10 * time.Second, time.Minute, 15 * time.Minute, time.Hour}
)

// sender is the part that the Clock and Counters screens share: to whom, and how often.
type sender struct {
	w               *Window
	kind            asdu.Type
	station, period *widget.Select
	stop            *widget.Button
	note            *widget.Label
}

func (w *Window) newSender(kind asdu.Type, stopping master.Request) *sender {
	s := &sender{w: w, kind: kind, station: widget.NewSelect(nil, nil), period: widget.NewSelect(periodNames, nil), note: oneLine()}
	s.period.Selected, s.station.PlaceHolder = periodNames[0], "Station"
	s.stop = &widget.Button{Text: "Stop repeating", Importance: widget.WarningImportance, OnTapped: func() { w.live.Repeat(master.Station{}, stopping, 0) }}
	return s
}

func (s *sender) refresh(last master.Report, ok bool) {
	w := s.w
	var stations []string
	repeating := false
	if err := w.notMaster(); err != nil {
		setText(s.note, asOfText(w.session)+sentence(err), widget.LowImportance)
	} else {
		stations, repeating = w.stationNames(true), slices.Contains(w.live.Status().Periodic, s.kind)
		setText(s.note, resultLine(last, ok), outcomeImportance(last.Outcome))
	}
	if !slices.Equal(stations, s.station.Options) {
		s.station.Options, s.station.Selected = stations, strings.Join(stations[:min(1, len(stations))], "")
		s.station.Refresh()
	}
	if setVisible(s.stop, repeating) {
		w.stage.Refresh()
	}
}

func (s *sender) send(words func(asdu.CA) project.Request) {
	w := s.w
	if w.fail(w.notMaster()) {
		return
	}
	ca, every := w.chosenCA(s.station.SelectedIndex()), periods[s.period.SelectedIndex()]
	r, err := words(ca).Resolve(w.target(ca))
	repeat := func(live *project.Live) { live.Repeat(live.StationOf(ca), r, every) }
	switch {
	case w.fail(err):
	case every == 0:
		w.request(ca, r, nil)
	case r.ChangesStation():
		w.approve(ca, master.Title(r)+", "+s.period.Selected+", until stopped or locked", repeat)
	default:
		repeat(w.live)
	}
}

func (w *Window) newClock() *screen {
	sources := []string{"the station's time zone", "local time", "UTC", "a typed time"}
	s, f := w.newSender(asdu.ClockSync, master.Clock{}), w.newForm("")
	h := w.newHistory("clock", func(r master.Report) bool { return r.Type == asdu.ClockSync || r.Type == asdu.DelayAcquisition }, "No clock has been set. Probe101 never sets one unasked.")
	typed, now := entry("2026-03-14 09:26:53", nil), widget.NewLabel("")
	source := widget.NewSelect(sources, func(choice string) { setEnabled(choice == sources[3], typed) })
	source.SetSelected(sources[0])
	weekday, summer, delay := widget.NewCheck("Day of the week", nil), widget.NewCheck("Summer-time bit", nil), widget.NewCheck("Measure the line's delay first", nil)
	set := primary("Set the clock…", func() {
		s.send(func(ca asdu.CA) project.Request {
			const localTime, utc, typedTime = 1, 2, 3
			r := project.NewRequest(project.ClockVerb)
			r.Local = source.SelectedIndex() == localTime
			r.UTC = source.SelectedIndex() >= utc
			r.Weekday = weekday.Checked
			r.SummerTime = summer.Checked
			r.Broadcast = ca == w.live.Format.ASDU.Global()
			r.MeasureDelay = delay.Checked && !r.Broadcast
			if source.SelectedIndex() == typedTime {
				r.Time = cmp.Or(typed.Text, " ") // an empty one must not mean now
			}
			return r
		})
	})
	measure := widget.NewButton("Only the delay…", func() { s.send(func(asdu.CA) project.Request { return project.NewRequest(project.DelayVerb) }) })
	f.add("This computer", now, "")
	f.add("Station", container.NewHBox(wide(16, s.station), wide(12, s.period)), "")
	f.add("Time to send", container.NewHBox(wide(16, source), wide(12, typed)), "")
	f.add("Options", container.NewHBox(weekday, summer, delay), "")
	f.add("", container.NewBorder(nil, nil, container.NewHBox(set, measure, s.stop), nil, s.note), "")
	return &screen{
		id: clockID, name: "Clock", content: under(f.rows, h.Grid), attach: h.attach,
		refresh: func() {
			h.refresh()
			s.refresh(master.Report{}, false)
			t := time.Now()
			setText(now, fmt.Sprintf("%s, which is %s UTC", t.Format("2006-01-02 15:04:05 -07:00"), t.UTC().Format(time.TimeOnly)), plain)
		},
		help: "Sets a station's clock. The time is taken as the frame goes to the port, and a repeated frame is followed by a fresh one. “All” is a broadcast, which no station acknowledges. " +
			"Where the station answers with its old time, the outcome says how far off it was. The station's time zone is under Settings > Addresses.",
	}
}
