package kit

import (
	"errors"
	"slices"

	"probe101/engine/message"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/dialog"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"probe101/ui/internal/say"
)

// fieldWidth is that of every input, in text heights, so that they line up.
const fieldWidth = 19

// FieldError is shown beside the field that it is about.
type FieldError struct {
	Label message.Text
	Err   error
}

// Message implements message.Source.
func (e *FieldError) Message() message.Text { return message.New("%s: %s", e.Label, e.Err) }

func (e *FieldError) Error() string { return e.Message().String() }
func (e *FieldError) Unwrap() error { return e.Err }

// At blames an error, if there is one, on a field.
func At(label message.Text, err error) error {
	if err == nil || errors.As(err, new(*FieldError)) {
		return err
	}
	return &FieldError{Label: label, Err: err}
}

// formRow is an input with its label, and the place for its help or its error.
type formRow struct {
	label, content fyne.CanvasObject
	aside          *widget.Label
	help           string
}

// Form is a dialog whose input is checked as it is typed.
type Form struct {
	Title string
	// Rows takes the inputs that are added next.
	Rows *fyne.Container
	// Check returns a preview of what OK will do, or why it cannot.
	Check func() (string, error)
	// Terse leaves out the room beside the inputs.
	Terse bool
	First fyne.Focusable
	// OnTick, if set, keeps an open form up to date.
	OnTick func()

	Inputs  map[message.Text]fyne.CanvasObject // by the label as a message, whatever its words
	Message *widget.Label
	OK      *widget.Button

	window   *MainWindow
	rows     map[message.Text]*formRow
	points   map[message.Text]*PointField // by label
	choices  map[message.Text]fyne.Widget
	dialog   *dialog.CustomDialog
	onCancel func()
	declined func() // is told of a no
	working  bool
	question bool // it asks before something that cannot be taken back
	// A form with blanks asks for them calmly until the user has typed.
	blank, typed bool
}

// NewRows returns an empty place for inputs.
func NewRows() *fyne.Container { return container.New(layout.NewFormLayout()) }

// NewForm returns a form without inputs.
func (m *MainWindow) NewForm(title string) *Form {
	return &Form{
		Title:   title,
		Rows:    NewRows(),
		Inputs:  map[message.Text]fyne.CanvasObject{},
		Message: Paragraph(""),
		window:  m,
		rows:    map[message.Text]*formRow{},
		choices: map[message.Text]fyne.Widget{},
		points:  map[message.Text]*PointField{},
	}
}

// MainWindow is that on which the form opens.
func (f *Form) MainWindow() *MainWindow { return f.window }

// Add adds an input of the usual width.
func (f *Form) Add(label message.Text, input fyne.CanvasObject, help string) {
	row := &formRow{content: input, aside: OneLine(), help: help}
	if !f.Terse {
		SetText(row.aside, help, widget.LowImportance)
		row.content = Leading(Wide(fieldWidth, input), row.aside)
	}
	f.addRow(label, row)
	if f.Inputs[label] == nil {
		f.Inputs[label] = input
	}
}

// AddWide adds something that takes the whole row.
func (f *Form) AddWide(label message.Text, o fyne.CanvasObject) {
	f.addRow(label, &formRow{content: o, aside: OneLine()})
	if f.Inputs[label] == nil {
		f.Inputs[label] = o
	}
}

func (f *Form) addRow(label message.Text, row *formRow) {
	row.label = &widget.Label{Text: say.Text(label), Alignment: fyne.TextAlignTrailing}
	f.rows[label] = row
	f.Rows.Objects = append(f.Rows.Objects, row.label, row.content) // Add would lay all rows out again each time
	if f.IsOpen() {
		f.Rows.Refresh()
	}
}

// Reveal shows or hides a row.
func (f *Form) Reveal(label message.Text, on bool) {
	row := f.rows[label]
	SetVisible(row.label, on)
	if SetVisible(row.content, on) {
		f.Rows.Refresh()
	}
}

// SetHelp changes the text beside an input.
func (f *Form) SetHelp(label message.Text, help string) { f.rows[label].help = help }

// Entry returns an input that belongs to the form, but has no row yet.
func (f *Form) Entry(label message.Text, value string) *ClosingEntry {
	e := NewClosingEntry(f.Cancel)
	e.Text = value
	e.preset = value
	e.OnChanged = func(string) {
		f.typed = true
		f.Changed()
	}
	// Enter is safe here: what changes a station is asked again, in a dialog that ignores it.
	e.OnSubmitted = func(string) { f.enter() }

	if f.First == nil {
		f.First = e
	}
	f.blank = f.blank || value == ""
	f.Inputs[label] = e
	return e
}

// Chooser returns a choice that belongs to the form, but has no row yet. A value that is not offered is added.
func (f *Form) Chooser(label message.Text, options []string, value string) *FormSelect {
	s := &FormSelect{form: f}
	s.ExtendBaseWidget(s)
	f.fillSelect(&s.Select, label, options, value)
	return s
}

// Select is Chooser with Fyne's own widget, which keeps Enter and Escape from the form.
func (f *Form) Select(label message.Text, options []string, value string) *widget.Select {
	s := widget.NewSelect(nil, nil)
	f.fillSelect(s, label, options, value)
	return s
}

func (f *Form) fillSelect(s *widget.Select, label message.Text, options []string, value string) {
	if value != "" && !slices.Contains(options, value) {
		options = append(slices.Clone(options), value)
	}
	s.Options = options
	s.Selected = value
	s.PlaceHolder = say.Text("choose…")
	s.OnChanged = func(string) { f.Changed() }
	f.Inputs[label] = s
}

// CheckBox returns a check box that belongs to the form, but has no row yet.
func (f *Form) CheckBox(text string, on bool) *FormCheck {
	c := &FormCheck{form: f}
	c.Text = text
	c.Checked = on
	c.OnChanged = func(bool) { f.Changed() }
	c.ExtendBaseWidget(c)
	return c
}

// Text adds a field.
func (f *Form) Text(label message.Text, value, help string) *ClosingEntry {
	e := f.Entry(label, value)
	f.Add(label, e, help)
	return e
}

// Choice adds a choice.
func (f *Form) Choice(label message.Text, options []string, value, help string) *widget.Select {
	s := f.Chooser(label, options, value)
	f.Add(label, s, help)
	return &s.Select
}

// Box adds a check box.
func (f *Form) Box(label message.Text, on bool, help string) *widget.Check {
	c := f.CheckBox(help, on)
	f.Inputs[label] = &c.Check
	f.AddWide(label, c)
	return &c.Check
}

// Changed checks the input again.
func (f *Form) Changed() {
	if f.Check == nil || f.OK == nil {
		return
	}
	preview, err := f.Check()
	SetEnabled(err == nil, f.OK)
	if err != nil && f.blank && !f.typed {
		f.say(Sentence(err), nil)
		return
	}
	f.say(preview, err)
}

func (f *Form) say(preview string, err error) {
	blamed, _ := errors.AsType[*FieldError](err)
	for label, row := range f.rows {
		if blamed != nil && blamed.Label == label {
			SetText(row.aside, "‹ "+Sentence(blamed.Err), widget.DangerImportance)
		} else {
			SetText(row.aside, row.help, widget.LowImportance)
		}
	}
	if err != nil {
		SetText(f.Message, Sentence(err), widget.DangerImportance)
		return
	}
	SetText(f.Message, preview, Plain)
}

// Show opens the form. submit's error is shown in it, and the input stays.
func (f *Form) Show(verb string, submit func() error) {
	f.Open(f.Rows, fyne.NewSize(56, 0), verb, submit)
}

// Open is Show with a body and a size, in text heights, of the caller's own.
func (f *Form) Open(body fyne.CanvasObject, size fyne.Size, verb string, submit func() error, more ...fyne.CanvasObject) {
	size = fyne.NewSize(size.Width*theme.TextSize(), size.Height*theme.TextSize())
	room := f.window.Window.Canvas().Size()
	if room.Height > 0 && body.MinSize().Height > room.Height-12*theme.TextSize() && len(f.rows) > 0 {
		body = container.NewVScroll(body)
		size.Height = room.Height
	}
	if f.Check != nil || submit != nil && len(f.Inputs) > 0 {
		twoLines := Wide(1, Heading("\n")) // so that the buttons stay where they are
		body = Framed(nil, body, container.NewStack(twoLines, f.Message))
	}

	f.dialog = dialog.NewCustomWithoutButtons(f.Title, body, f.window.Window)
	f.dialog.SetButtons(append(more, f.buttons(verb, submit)...))
	f.window.Dialogs = append(f.window.Dialogs, f)
	f.Changed()
	f.dialog.Show()
	for range 2 { // wrapped text knows its height only once it has its width
		f.dialog.Resize(size)
	}
	if lack := f.widthForHelp() - body.Size().Width; lack > 0 {
		f.dialog.Resize(size.AddWidthHeight(lack, 0)) // Fyne keeps it within the window
	}
	if f.First != nil {
		f.window.Focus(f.First)
	}
}

// widthForHelp is what the rows need for each one's help to be whole.
func (f *Form) widthForHelp() float32 {
	var labels, contents float32
	for _, row := range f.rows {
		labels = max(labels, row.label.MinSize().Width)
		if row.help != "" && !f.Terse {
			input := row.content.MinSize().Width - row.aside.MinSize().Width
			contents = max(contents, input+textWidth(row.help, row.aside.TextStyle))
		}
	}
	return labels + theme.Padding() + contents + 1
}

func (f *Form) buttons(verb string, submit func() error) []fyne.CanvasObject {
	cancel := f.newButton(say.Text("Cancel"), f.Cancel)
	if submit == nil && !f.working {
		cancel.Text = say.Text("Close")
	}
	if f.declined != nil {
		cancel.Text = say.Text("No")
	}
	if submit == nil {
		return []fyne.CanvasObject{cancel}
	}

	ok := f.newButton(verb, func() {
		if err := submit(); err != nil {
			f.say("", err)
			return
		}
		f.Close()
	})
	ok.Importance = widget.HighImportance
	f.OK = &ok.Button
	return []fyne.CanvasObject{cancel, ok}
}

// IsOpen reports a form that is on screen.
func (f *Form) IsOpen() bool { return slices.Contains(f.window.Dialogs, f) }

// Close lifts the dialogs above this one too, as Fyne does, and shows them again.
func (f *Form) Close() {
	d := f.window
	i := slices.Index(d.Dialogs, f)
	if i < 0 {
		return
	}
	for _, above := range slices.Backward(d.Dialogs[i:]) {
		d.Window.Canvas().Unfocus() // or a hidden field's cursor blinks on, and redraws the window for good
		above.dialog.Hide()
	}
	d.Dialogs = slices.Delete(d.Dialogs, i, i+1)
	for _, above := range d.Dialogs[i:] {
		above.dialog.Show()
	}
}

// Cancel closes the form, or ends its job.
func (f *Form) Cancel() {
	if f.working {
		f.onCancel()
		return
	}
	if f.declined != nil && f.IsOpen() {
		f.declined()
	}
	f.Close()
}

// Fill puts a text into an open form's field, or takes that option of its choice, as the user would.
func (f *Form) Fill(label message.Text, text string) {
	switch input := f.Inputs[label].(type) {
	case *widget.Select:
		input.SetSelected(text)
	case *ClosingEntry:
		input.SetText(text)
	}
}

// Tick is Fill for a check box.
func (f *Form) Tick(label message.Text, on bool) {
	if box, isBox := f.Inputs[label].(*widget.Check); isBox {
		box.SetChecked(on)
	}
}
