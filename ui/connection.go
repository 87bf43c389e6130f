package ui

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/widget"

	"probe101/engine/diagnose"
	"probe101/project"
)

func (w *Window) toggleConnection() {
	if w.live == nil {
		w.connect()
	} else {
		w.unlessBusy("Disconnect", w.disconnect)
	}
}

// connect opens the port in the background, since a serial server may take seconds to refuse.
func (w *Window) connect() {
	if w.fail(w.project.SetSettings(w.bar.settings())) {
		return
	}
	p := w.project
	var live *project.Live
	w.work("Connecting", func(ctx context.Context, _ reporter) (err error) {
		if live, err = p.Connect(project.Hooks{}); err == nil && ctx.Err() != nil {
			return errors.Join(ctx.Err(), live.Close())
		}
		return err
	}, func() {
		if w.project == p {
			w.live = live
			w.showSession(live.Session)
		}
	})
}

func (w *Window) disconnect() {
	if live := w.live; live != nil {
		w.live = nil
		w.fail(live.Close())
	}
}

// apply saves settings, and reconnects if they matter to a running connection or connect is set.
func (w *Window) apply(s project.Settings, connect bool) error {
	old := w.project.Settings()
	if err := w.project.SetSettings(s); err != nil {
		return err
	}
	w.prefs.SetString("technician", s.Technician)
	w.bar.load()
	old.Site, old.Device, old.Technician, old.AutoFetch, old.MultiplyRFA, old.IOAFormat = s.Site, s.Device, s.Technician, s.AutoFetch, s.MultiplyRFA, s.IOAFormat
	if w.live == nil && !connect {
		w.showAgain()
	} else if connect || old != s {
		w.post(func() { w.unlessBusy("Reconnect", func() { w.disconnect(); w.connect() }) })
	}
	return nil
}

// showAgain reads the stored session on screen anew, after the points or types have changed.
func (w *Window) showAgain() {
	sessions, _ := w.project.Sessions()
	if i := slices.IndexFunc(sessions, func(s project.SessionInfo) bool { return s.ID == w.session.Info.ID }); i >= 0 {
		w.showStored(sessions[i])
	} else {
		w.showSession(w.project.Blank())
	}
}

// setting adds a field's input to a form, and returns how to read it.
func (f *form) setting(field project.Field, s project.Settings) func() string {
	value, choices := field.Get(s), field.Choices
	if field.Flag == "port" || field.Flag == "port2" {
		choices, field.Open = portNames(), true
	}
	switch {
	case field.Switch:
		c := f.box(field.Label, value == "true", field.Help)
		return func() string { return strconv.FormatBool(c.Checked) }
	case field.Open:
		e := widget.NewSelectEntry(choices)
		e.Text, e.OnChanged = value, func(string) { f.changed() }
		f.add(field.Label, e, field.Help)
		return func() string { return e.Text }
	case choices != nil:
		c := f.choice(field.Label, choices, value, field.Help)
		return func() string { return c.Selected }
	}
	e := f.text(field.Label, value, field.Help)
	return func() string { return e.Text }
}

// settingsReader adds the fields that pass to a form, and returns how to read them all.
func (f *form) settingsReader(s project.Settings, before func(project.Field) bool) func() (project.Settings, error) {
	readers := map[int]func() string{}
	for i, field := range project.Fields {
		if before(field) {
			readers[i] = f.setting(field, s)
		}
	}
	return func() (project.Settings, error) {
		for i, field := range project.Fields {
			if read := readers[i]; read != nil {
				if err := field.Set(&s, read()); err != nil {
					return s, fmt.Errorf("%s: %w", field.Label, err)
				}
			}
		}
		return s, s.Validate()
	}
}

func (w *Window) editSettings(connect bool) {
	f, tabs, s := w.newForm("Settings"), container.NewAppTabs(), w.bar.settings()
	if ports := portNames(); s.Port == "" && len(ports) == 2 { // the only real one
		s.Port = ports[0]
	}
	pages := map[project.Page]*fyne.Container{}
	read := f.settingsReader(s, func(field project.Field) bool {
		if pages[field.Page] == nil {
			pages[field.Page] = container.New(layout.NewFormLayout())
			tabs.Append(container.NewTabItem(string(field.Page), container.NewVScroll(pages[field.Page])))
		}
		f.rows = pages[field.Page]
		return true
	})
	f.first = nil
	f.check = func() (string, error) {
		s, err := read()
		if err == nil && connect && s.Port == "" {
			err = errors.New("pick a port. If yours is not listed, plug it in and open this form again")
		}
		return map[bool]string{true: "Changes to the line make it reconnect, and lock commands."}[w.live != nil], err
	}
	detect := widget.NewButton("Detect…", func() {
		if s, err := read(); !w.fail(err) && !w.fail(w.apply(s, false)) {
			f.close()
			w.detect()
		}
	})
	setVisible(detect, w.live == nil)
	f.open(tabs, fyne.NewSize(60, 40), map[bool]string{true: "Connect", false: "Apply"}[connect], func() error {
		s, _ := read()
		return w.apply(s, connect)
	}, detect)
}

func (w *Window) detect() {
	f, s := w.newForm("Detect the line's settings"), w.bar.settings()
	ways := []string{"Call the station", "Scan a party line for all stations", "Only listen"}
	read := f.settingsReader(s, func(field project.Field) bool { return field.Flag == "port" })
	way := f.choice("How", ways, ways[map[bool]int{true: 2}[s.Role == project.Monitor]], "")
	rate := f.box("Known", false, fmt.Sprintf("the rate is %d bit/s", s.Baud))
	address := f.box(" ", false, fmt.Sprintf("the link address is %d", s.LinkAddr))
	f.check = func() (string, error) {
		if s, err := read(); err != nil || s.Port == "" {
			return "", errors.New("pick the port to search")
		}
		if way.SelectedIndex() == 2 {
			return "Nothing is transmitted. A master must be talking on the line.", nil
		}
		return "This transmits link status, link reset, polls and an interrogation. Waiting events are collected and recorded. Do not use it on a line in service.", nil
	}
	f.open(f.rows, fyne.NewSize(56, 0), "Start", func() error {
		s, _ := read()
		search := project.Search{Scan: way.SelectedIndex() == 1, Listen: way.SelectedIndex() == 2}
		for flag, known := range map[string]bool{"baud": rate.Checked, "link-addr": address.Checked} {
			if known {
				search.Known = append(search.Known, flag)
			}
		}
		w.post(func() { w.unlessBusy("Disconnect", func() { w.search(s, search) }) })
		return nil
	})
}

func (w *Window) search(s project.Settings, search project.Search) {
	w.disconnect()
	if w.fail(w.apply(s, false)) {
		return
	}
	p := w.project
	var found diagnose.Detection
	w.work("Detecting", func(ctx context.Context, report reporter) (err error) {
		search.Progress = report
		found, err = p.Detect(ctx, search)
		return err
	}, func() {
		w.offerCandidates(found, "Apply and connect", func(c diagnose.Candidate) error { return w.apply(p.Settings().With(c), true) })
	})
}

func (w *Window) offerCandidates(found diagnose.Detection, verb string, take func(diagnose.Candidate) error) {
	const shown = 6
	if len(found.Candidates) == 0 {
		w.inform("Nothing was found", "There is no sound frame in this traffic. Check the rate and the parity.")
		return
	}
	f := w.newForm("The settings were found")
	if !found.Conclusive {
		f.title = "Several settings fit; the likeliest is first"
	}
	var options []string
	for _, c := range found.Candidates[:min(shown, len(found.Candidates))] {
		options = append(options, capital(c.String()))
	}
	list := widget.NewRadioGroup(options, func(string) { f.changed() })
	list.Selected, list.Required = options[0], true
	chosen := func() diagnose.Candidate { return found.Candidates[slices.Index(options, list.Selected)] }
	f.check = func() (string, error) {
		addresses := fmt.Sprintf("Link address %d; common address %d. ", chosen().LinkAddrs, chosen().CAs)
		return strings.NewReplacer("[", "", "]", "").Replace(addresses) + "Evidence: " + chosen().Evidence + ".", nil
	}
	f.open(list, fyne.NewSize(62, 0), verb, func() error { return take(chosen()) })
}
