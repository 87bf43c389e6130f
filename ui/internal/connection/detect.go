package connection

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"

	"probe101/engine/diagnose"
	"probe101/project"
	"probe101/ui/internal/host"
	"probe101/ui/internal/kit"
)

// The ways of searching.
const (
	calling = iota
	scanning
	listening
)

var ways = []string{calling: "Call the station", scanning: "Scan a party line for all stations", listening: "Only listen"}

// Detect asks how the line is to be searched.
func Detect(e host.Env) {
	s := e.Project().Settings()
	if s.Descriptor().Network {
		e.Inform("Nothing to detect", "IEC 104 has fixed field sizes. To find a station's common address, interrogate the global address.")
		return
	}

	f := e.NewForm("Detect the line's settings")
	read := Fields(f, s, func(field project.Field) bool {
		return field.Form == project.PortForm && field.Page == project.ConnectionPage
	})
	way := f.Choice("How", ways, ways[calling], "")
	if s.Role == project.Monitor {
		way.Selected = ways[listening]
	}
	rate := f.Box("Known", false, fmt.Sprintf("the rate is %d bit/s", s.Baud))
	address := f.Box(" ", false, fmt.Sprintf("the link address is %d", s.LinkAddr))

	f.Check = func() (string, error) {
		s, err := read()
		switch {
		case err != nil:
			return "", err
		case s.Port == "":
			return "", errors.New("pick the port to search")
		case way.SelectedIndex() == listening:
			return "Nothing is transmitted. A master must be talking on the line.", nil
		}
		return "This transmits link status, link reset, polls and an interrogation. " +
			"Waiting events are collected and recorded. Do not use it on a line in service.", nil
	}
	f.Show("Start", func() error {
		s, _ := read() // Check has passed it
		how := project.Search{Scan: way.SelectedIndex() == scanning, Listen: way.SelectedIndex() == listening}
		if rate.Checked {
			how.Known = append(how.Known, "baud")
		}
		if address.Checked {
			how.Known = append(how.Known, "link-addr")
		}
		e.Post(func() { e.UnlessBusy("Disconnect", func() { search(e, s, how) }) })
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
		how.Progress = progress
		found, err = p.Detect(ctx, how)
		return err
	}
	e.Work("Detecting", job, func() { offer(e, found) })
}

func offer(e host.Env, found diagnose.Detection) {
	const shown = 6
	f := e.NewForm("The settings were found")
	if !found.Conclusive {
		f.Title = "Several settings fit; the likeliest is first"
	}
	var options []string
	for _, c := range found.Candidates[:min(shown, len(found.Candidates))] {
		options = append(options, kit.Capital(c.String()))
	}
	list := widget.NewRadioGroup(options, func(string) { f.Changed() })
	list.Selected = options[0]
	list.Required = true
	chosen := func() diagnose.Candidate { return found.Candidates[slices.Index(options, list.Selected)] }

	f.Check = func() (string, error) {
		addresses := fmt.Sprintf("Link address %d; common address %d. ", chosen().LinkAddrs, chosen().CAs)
		return strings.NewReplacer("[", "", "]", "").Replace(addresses) + "Evidence: " + chosen().Evidence + ".", nil
	}
	f.Open(list, fyne.NewSize(62, 0), "Apply and connect", func() error { return e.Apply(e.Project().Settings().With(chosen()), true) })
}
