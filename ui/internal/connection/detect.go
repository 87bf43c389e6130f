package connection

import (
	"context"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"

	"probe101/engine/diagnose"
	"probe101/engine/message"
	"probe101/project"
	"probe101/ui/internal/host"
	"probe101/ui/internal/kit"
	"probe101/ui/internal/say"
)

// The ways of searching.
const (
	calling = iota
	scanning
	listening
)

var ways = []message.Text{calling: "Call the station", scanning: "Scan a party line for all stations", listening: "Only listen"}

// Detect asks how the line is to be searched.
func Detect(e host.Env) {
	s := e.Project().Settings()
	if s.Descriptor().Network {
		e.Inform(say.Text("Nothing to detect"), say.Text("%s has fixed field sizes. To find a station's common address, interrogate the global address.", s.Descriptor().Name()))
		return
	}

	f := e.NewForm(say.Text("Detect the line's settings"))
	read := Fields(f, s, func(field project.Field) bool {
		return field.Form == project.PortForm && field.Page == project.ConnectionPage
	})
	way := f.Choice("How", say.Each(ways), say.Text(ways[calling]), "")
	if s.Role == project.Monitor {
		way.Selected = say.Text(ways[listening])
	}
	rate := f.Box("Known", false, say.Text("the rate is %d bit/s", s.Baud))
	address := f.Box(" ", false, say.Text("the link address is %d", s.LinkAddr))
	protocol := f.Box("  ", s.Descriptor().Relays, say.Text("the protocol is %s", s.Descriptor().Name()))

	f.Check = func() (string, error) {
		s, err := read()
		switch {
		case err != nil:
			return "", err
		case s.Port == "":
			return "", message.Errorf("pick the port to search")
		case way.SelectedIndex() == listening:
			return say.Text("Nothing is transmitted. A master must be talking on the line."), nil
		}
		return say.Text("This transmits link status, link reset, polls and an interrogation. " +
			"Waiting events are collected and recorded. Do not use it on a line in service."), nil
	}
	f.Show(say.Text("Start"), func() error {
		s, _ := read() // Check has passed it
		how := project.Search{Scan: way.SelectedIndex() == scanning, Listen: way.SelectedIndex() == listening}
		if rate.Checked {
			how.Known = append(how.Known, "baud")
		}
		if protocol.Checked {
			how.Known = append(how.Known, "protocol")
		}
		if address.Checked {
			how.Known = append(how.Known, "link-addr")
		}
		e.Post(func() { e.UnlessBusy(say.Text("Disconnect"), func() { search(e, s, how) }) })
		return nil
	})
}

func search(e host.Env, s project.Settings, how project.Search) {
	e.Disconnect()
	if e.Fail(e.Apply(s, false)) {
		return
	}
	p := e.Project()
	var found diagnose.Detection
	job := func(ctx context.Context, progress kit.Reporter) (err error) {
		how.OnStep = func(step message.Text, done, total int) { progress(say.Text(step), done, total) }
		found, err = p.Detect(ctx, how)
		return err
	}
	e.Work(say.Text("Detecting"), job, func() { offer(e, found) })
}

func offer(e host.Env, found diagnose.Detection) {
	const shown = 6
	f := e.NewForm(say.Text("The settings were found"))
	if !found.Conclusive {
		f.Title = say.Text("Several settings fit; the likeliest is first")
	}
	var options []string
	for _, c := range found.Candidates[:min(shown, len(found.Candidates))] {
		options = append(options, kit.Capital(say.Text(c.Message())))
	}
	list := widget.NewRadioGroup(options, func(string) { f.Changed() })
	list.Selected = options[0]
	list.Required = true
	chosen := func() diagnose.Candidate { return found.Candidates[slices.Index(options, list.Selected)] }

	f.Check = func() (string, error) {
		addresses := say.Text("Link address %d; common address %d.", chosen().LinkAddrs, chosen().CAs)
		return say.Text("%s Evidence: %s.", strings.NewReplacer("[", "", "]", "").Replace(addresses), chosen().EvidenceMessage), nil
	}
	f.Open(list, fyne.NewSize(62, 0), say.Text("Apply and connect"), func() error { return e.Apply(e.Project().Settings().With(chosen()), true) })
}
