package ui

import (
	"context"
	"errors"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/dialog"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"probe101/project"
)

// form is a dialog whose input is checked as it is typed.
type form struct {
	w       *Window
	title   string
	rows    *fyne.Container
	inputs  map[string]fyne.CanvasObject // by label
	first   fyne.Focusable
	message *widget.Label
	ok      *widget.Button
	dialog  *dialog.CustomDialog
	// check returns a preview of what OK will do, or why it cannot.
	check    func() (string, error)
	onCancel func()
	working  bool
	terse    bool // inputs take the room of their help
	// A form with blanks asks for them calmly until the user has typed.
	blank, typed bool
}

func (w *Window) newForm(title string) *form {
	return &form{w: w, title: title, rows: container.New(layout.NewFormLayout()), inputs: map[string]fyne.CanvasObject{}, message: paragraph("")}
}

func (f *form) add(label string, input fyne.CanvasObject, help string) {
	if f.inputs[label] = input; help != "" && !f.terse {
		input = container.NewBorder(nil, nil, wide(13, input), nil, &widget.Label{Text: help, Importance: widget.LowImportance, Truncation: fyne.TextTruncateEllipsis})
	}
	f.rows.Add(&widget.Label{Text: label, Alignment: fyne.TextAlignTrailing})
	f.rows.Add(input)
}

func (f *form) text(label, value, help string) *widget.Entry {
	e := newClosingEntry(f.cancel)
	e.OnChanged = func(string) { f.typed = true; f.changed() }
	// Enter is safe here: what changes a station is asked again, in a dialog that ignores it.
	e.OnSubmitted = func(string) {
		if f.ok != nil && !f.ok.Disabled() {
			f.ok.OnTapped()
		}
	}
	if e.Text = value; f.first == nil {
		f.first = e
	}
	f.blank = f.blank || value == ""
	f.add(label, e, help)
	return &e.Entry
}

func (f *form) choice(label string, options []string, value, help string) *widget.Select {
	s := widget.NewSelect(options, func(string) { f.changed() })
	s.Selected = value
	f.add(label, s, help)
	return s
}

func (f *form) box(label string, on bool, help string) *widget.Check {
	c := widget.NewCheck(help, func(bool) { f.changed() })
	c.Checked = on
	f.add(label, c, "")
	return c
}

func (f *form) changed() {
	if f.check == nil || f.ok == nil {
		return
	}
	preview, err := f.check()
	if setEnabled(err == nil, f.ok); err != nil && f.blank && !f.typed {
		setText(f.message, sentence(err), plain)
	} else if err != nil {
		setText(f.message, sentence(err), widget.DangerImportance)
	} else {
		setText(f.message, preview, plain)
	}
}

// show opens the form. submit's error is shown in it, and the input stays.
func (f *form) show(verb string, submit func() error) {
	f.open(f.rows, fyne.NewSize(48, 0), verb, submit)
}

// open is show with a body and a size, in text heights, of the caller's own.
func (f *form) open(body fyne.CanvasObject, size fyne.Size, verb string, submit func() error, more ...fyne.CanvasObject) {
	buttons := append(more, widget.NewButton(map[bool]string{true: "Close", false: "Cancel"}[submit == nil && !f.working], f.cancel))
	if submit != nil {
		f.ok = primary(verb, func() {
			if err := submit(); err != nil {
				setText(f.message, sentence(err), widget.DangerImportance)
			} else {
				f.close()
			}
		})
		buttons = append(buttons, f.ok)
	}
	if f.check != nil || f.message.Text != "" || submit != nil && len(f.inputs) > 0 {
		body = container.NewBorder(nil, container.NewStack(wide(1, heading("\n")), f.message), nil, nil, body)
	}
	f.dialog = dialog.NewCustomWithoutButtons(f.title, body, f.w.win)
	f.dialog.SetButtons(buttons)
	f.w.dialogs = append(f.w.dialogs, f)
	f.changed()
	f.dialog.Show()
	for range 2 { // wrapped text knows its height only once it has its width
		f.dialog.Resize(fyne.NewSize(size.Width*theme.TextSize(), size.Height*theme.TextSize()))
	}
	if f.first != nil {
		f.w.win.Canvas().Focus(f.first)
	}
}

// close lifts the dialogs above this one too, as Fyne does, and shows them again.
func (f *form) close() {
	i := slices.Index(f.w.dialogs, f)
	if i < 0 {
		return
	}
	for _, d := range slices.Backward(f.w.dialogs[i:]) {
		d.dialog.Hide()
	}
	f.w.dialogs = slices.Delete(f.w.dialogs, i, i+1)
	for _, d := range f.w.dialogs[i:] {
		d.dialog.Show()
	}
}

func (f *form) cancel() {
	if f.onCancel != nil {
		f.onCancel()
	}
	if !f.working && f.dialog != nil {
		f.close()
	}
}

func (w *Window) inform(title, text string) {
	w.newForm(title).open(paragraph(text), fyne.NewSize(40, 0), "", nil)
}

// fail shows an error, if there is one, and reports whether there was.
func (w *Window) fail(err error) bool {
	if err != nil && !errors.Is(err, context.Canceled) {
		project.Log.WithError(err).Info("shown to the user")
		text := sentence(err)
		if errors.Is(err, project.ErrNoPort) {
			text += " Pick one from the list."
		}
		w.inform("That did not work", text)
	}
	return err != nil
}

// confirm asks before something that cannot be taken back. No button has the focus, so Enter does nothing.
func (w *Window) confirm(title, text, verb string, proceed func()) {
	f := w.newForm(title)
	f.open(paragraph(text), fyne.NewSize(38, 0), verb, func() error {
		f.close()
		proceed()
		return nil
	})
	setButton(f.ok, verb, widget.DangerImportance)
}

// ask is a form with one text.
func (w *Window) ask(title, label, value, verb string, submit func(string) error) {
	f := w.newForm(title)
	e := f.text(label, value, "")

	f.show(verb, func() error { return submit(e.Text) })
}

// reporter is told of a job's progress. A total of 0 is unknown.
type reporter func(text string, done, total int)

func (r reporter) counts(done, total int) { r("", done, total) }

// work runs a job in the background, with progress and Cancel, and then done unless it failed.
func (w *Window) work(title string, job func(context.Context, reporter) error, done func()) {
	ctx, cancel := context.WithCancel(context.Background())
	f, label, bar := w.newForm(title), oneLine(), widget.NewProgressBar()
	f.working, f.onCancel = true, cancel
	f.open(container.NewVBox(label, bar), fyne.NewSize(42, 0), "", nil)
	idle := make(chan struct{}, 1) // one update waits at a time
	w.workers.Go(func() {
		defer cancel()
		err := job(ctx, func(text string, n, total int) {
			select {
			case idle <- struct{}{}:
				w.post(func() {
					<-idle
					setText(label, text, plain)
					bar.SetValue(float64(n) / float64(max(1, total)))
				})
			default:
			}
		})
		w.post(func() {
			if f.close(); !w.fail(err) && done != nil {
				done()
			}
		})
	})
}
