package operate

import (
	"slices"
	"time"

	"fyne.io/fyne/v2"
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

var (
	periodNames = []message.Text{"once", "every 10 s", "every minute", "every 15 minutes", "every hour"}
	periods     = []time.Duration{0, 10 * time.Second, time.Minute, 15 * time.Minute, time.Hour}
)

// sender is the part that the Clock and Counters screens share: to whom, and how often.
type sender struct {
	env             host.Env
	kind            asdu.Type
	station, period *widget.Select
	stop            *widget.Button
	note            *widget.Label
	bottom          *fyne.Container
}

func newSender(e host.Env, kind asdu.Type, stopping master.Request) *sender {
	s := &sender{
		env:     e,
		kind:    kind,
		station: widget.NewSelect(nil, nil),
		period:  kit.Select(say.Each(periodNames), nil),
		stop:    widget.NewButtonWithIcon(say.Text("Stop repeating"), theme.MediaStopIcon(), func() { e.Live().Repeat(master.Station{}, stopping, 0) }),
		note:    kit.OneLine(),
	}
	s.station.PlaceHolder = say.Text("Station")
	s.bottom = kit.Toolbar(s.note, s.stop)
	return s
}

func (s *sender) refresh() {
	e := s.env
	var stations []string
	repeating := false
	switch {
	case !e.Sends():
		kit.SetText(s.note, kit.AsOfText(e.Session()), kit.Plain)
	case e.NotMaster() != nil:
		kit.SetText(s.note, kit.AsOfText(e.Session())+kit.Sentence(e.NotMaster()), widget.LowImportance)
	default:
		stations = stationNames(e, true)
		repeating = slices.Contains(e.Live().Status().Periodic, s.kind)
		kit.ShowLast(s.note, "", e.Session(), func(r master.Report) bool { return r.Type == s.kind })
	}

	if !slices.Equal(stations, s.station.Options) {
		s.station.ClearSelected()
		s.station.SetOptions(stations)
		s.station.SetSelectedIndex(0)
	}
	if kit.SetVisible(s.stop, repeating) {
		s.bottom.Refresh()
	}
}

func (s *sender) send(words func(asdu.CA) (project.Request, error)) {
	e := s.env
	if e.Fail(e.NotMaster()) {
		return
	}
	ca := ChosenCA(e, s.station.SelectedIndex())
	request, err := words(ca)
	if e.Fail(err) {
		return
	}
	r, err := request.Resolve(target(e, ca))
	if e.Fail(err) {
		return
	}

	every := periods[s.period.SelectedIndex()]
	repeat := func(live *project.Live) { live.Repeat(live.StationOf(ca), r, every) }
	switch {
	case every == 0:
		Request(e, ca, r, nil)
	case r.ChangesStation():
		Approve(e, ca, say.Text("%s, %s, until stopped or locked", master.TitleMessage(r), s.period.Selected), repeat)
	default:
		repeat(e.Live())
	}
}
