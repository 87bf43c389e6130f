package kit

import (
	"context"
	"errors"
	"path/filepath"
	"strings"
	"sync/atomic"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"probe101/engine/message"
	"probe101/project"
	"probe101/ui/internal/say"
)

// Inform says something.
func (m *MainWindow) Inform(title, text string) {
	m.NewForm(title).Open(Paragraph(text), fyne.NewSize(42, 0), "", nil)
}

// Fail shows an error, if there is one, and reports whether there was.
func (m *MainWindow) Fail(err error) bool {
	if err == nil || errors.Is(err, context.Canceled) {
		return err != nil
	}
	project.Log.WithError(err).Info("shown to the user")
	text := Sentence(err)
	if errors.Is(err, project.ErrNoPort) {
		text += " " + say.Text("Pick a port at the top left.")
	}
	m.Inform(say.Text("That did not work"), text)
	return true
}

// Confirm asks before something that cannot be taken back, and returns the button that goes on.
// Enter does not press it.
func (m *MainWindow) Confirm(title, text, verb string, proceed func()) *widget.Button {
	return m.NewForm(title).confirm(Paragraph(text), verb, proceed)
}

// ConfirmAction is Confirm with the action first, in large letters.
// details is asked again while the question stands, since a value in it may change.
func (m *MainWindow) ConfirmAction(title, action string, details func() string, verb string, proceed func()) *widget.Button {
	headline := Paragraph(action)
	headline.SizeName = theme.SizeNameHeadingText
	headline.TextStyle.Bold = true
	text := Paragraph(details())

	f := m.NewForm(title)
	f.OnTick = func() { SetText(text, details(), Plain) }
	return f.confirm(container.NewVBox(headline, text), verb, proceed)
}

func (f *Form) confirm(body fyne.CanvasObject, verb string, proceed func()) *widget.Button {
	f.question = true
	f.Open(body, fyne.NewSize(42, 0), verb, func() error {
		f.Close()
		proceed()
		return nil
	})
	SetButton(f.OK, verb, widget.DangerImportance)
	return f.OK
}

// YesOrNo puts a question that Enter does not answer. Closing it is a no.
func (m *MainWindow) YesOrNo(title, question string, answered func(yes bool)) *Form {
	f := m.NewForm(title)
	f.question = true
	f.declined = func() { answered(false) }
	f.Open(Paragraph(question), fyne.NewSize(38, 0), say.Text("Yes"), func() error {
		answered(true)
		return nil
	})
	return f
}

// ConfirmList is Confirm with lines that scroll if there are many.
func (m *MainWindow) ConfirmList(title, text string, lines []string, verb string, proceed func()) *widget.Button {
	const mostInSight = 12
	f := m.NewForm(title)
	f.question = true
	list := container.NewVScroll(Paragraph(strings.Join(lines, "\n")))
	height := 14 + 1.6*float32(min(len(lines), mostInSight))
	f.Open(Framed(Paragraph(text), list, nil), fyne.NewSize(58, height), verb, func() error {
		f.Close()
		proceed()
		return nil
	})
	return f.OK
}

// Ask is a form with one text.
func (m *MainWindow) Ask(title string, label message.Text, value, verb string, submit func(string) error) {
	f := m.NewForm(title)
	f.Terse = true
	e := f.Text(label, value, "")
	f.Open(f.Rows, fyne.NewSize(42, 0), verb, func() error { return submit(e.Text) })
}

// OfferFile says something about a file, and can open it in the system's own program.
func (m *MainWindow) OfferFile(title, text, path string) {
	label := Paragraph(text)
	label.Selectable = true
	absolute, _ := filepath.Abs(path) // opening reports a bad path
	open := widget.NewButton(say.Text("Open it"), func() { m.Fail(m.openInSystem(absolute)) })
	m.NewForm(title).Open(label, fyne.NewSize(44, 0), "", nil, open)
}

// Reporter is told of a job's progress. A total of 0 is unknown.
type Reporter func(text string, done, total int)

// Counts reports progress without a text.
func (r Reporter) Counts(done, total int) { r("", done, total) }

// Job is work that may take longer than a second.
type Job func(context.Context, Reporter) error

// Work runs a job in the background, with progress and Cancel, and then done unless it failed.
func (m *MainWindow) Work(title string, job Job, done func()) {
	ctx, cancel := context.WithCancel(context.Background())
	label := OneLine()
	bar := NewMeter()
	f := m.NewForm(title)
	f.working = true
	f.onCancel = cancel
	f.Open(container.NewVBox(label, bar), fyne.NewSize(42, 0), "", nil)

	var waiting atomic.Bool // one update waits at a time
	report := func(text string, n, total int) {
		if waiting.Swap(true) {
			return
		}
		m.Post(func() {
			waiting.Store(false)
			SetText(label, text, Plain)
			bar.Set("", n, total)
		})
	}
	m.Go(func() {
		defer cancel()
		err := job(ctx, report)
		m.Post(func() {
			f.Close()
			if !m.Fail(err) && done != nil {
				done()
			}
		})
	})
}
