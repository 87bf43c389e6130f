package sequences

import (
	"path/filepath"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"

	"probe101/engine/master"
	"probe101/engine/message"
	"probe101/project"
	"probe101/project/sheet"
	"probe101/ui/internal/host"
	"probe101/ui/internal/kit"
	"probe101/ui/internal/say"
)

// Extension is that of a sequence's file.
const Extension = ".seq"

// Items returns what can be done with a whole sequence.
func (s *Screen) Items() []*fyne.MenuItem {
	item := func(label message.Text, possible bool, do func()) *fyne.MenuItem {
		return &fyne.MenuItem{Label: say.Text(label), Action: do, Disabled: !possible}
	}
	exists := s.current.ID != 0
	return []*fyne.MenuItem{
		item("New…", true, func() { s.askName(say.Text("New sequence"), "", "") }),
		item("Copy…", exists, func() { s.askName(say.Text("Copy the sequence"), s.current.Name, s.current.Text) }),
		item("Rename…", exists, s.rename),
		item("Edit as text…", true, s.editText),
		item("Delete…", exists, s.delete),
		fyne.NewMenuItemSeparator(),
		item("Import a file…", true, func() { s.env.PickOpen(say.Text("Import a sequence"), []string{Extension, ".txt"}, s.Import) }),
		item("Export as a file…", exists, s.export),
		item("Export the run as JUnit XML…", s.panel.shown.run.Results != nil, s.panel.exportRun),
	}
}

func (ed *editor) askName(title, name, text string) {
	ed.env.Ask(title, "Name", name, say.Text("Save"), func(name string) error {
		err := ed.save(project.Sequence{Name: name, Text: text})
		if err == nil {
			ed.env.GoTo(host.Sequences)
		}
		return err
	})
}

func (ed *editor) rename() {
	ed.env.Ask(say.Text("Rename the sequence"), "Name", ed.current.Name, say.Text("Save"), func(name string) error {
		renamed := ed.current
		renamed.Name = name
		return ed.save(renamed)
	})
}

func (ed *editor) delete() {
	ed.env.Confirm(say.Text("Delete this sequence?"), say.Text("“%s” will be gone for good. Its runs stay in the report.", ed.current.Name), say.Text("Delete"), func() {
		ed.env.Fail(ed.in.DeleteSequence(ed.current))
		ed.reload(0)
	})
}

func (ed *editor) editText() {
	f := ed.env.NewForm(say.Text("Edit as text"))
	text := &widget.Entry{Text: ed.current.Text, MultiLine: true, TextStyle: fyne.TextStyle{Monospace: true}, Wrapping: fyne.TextWrap(fyne.TextTruncateClip)}
	text.ExtendBaseWidget(text)
	text.OnChanged = func(string) { f.Changed() }
	f.Inputs["Text"] = text
	f.First = text
	f.Check = func() (string, error) { // a wrong line may be saved, to be mended later
		if err := project.Compile(text.Text, ed.settings, ed.points).Err(); err != nil {
			first, _, _ := strings.Cut(say.Error(err), "\n")
			return kit.Capital(first), nil
		}
		return say.Text("Every line is right."), nil
	}
	f.Open(text, fyne.NewSize(70, 40), say.Text("Save"), func() error { return ed.setLines(project.SequenceLines(text.Text), 0) })
}

var errRunning = message.Errorf("a sequence is running: stop it first")

// Import adds a file's sequence to the project.
func (s *Screen) Import(path string) {
	text, err := project.ReadSequence(path)
	if s.panel.progress != nil {
		err = errRunning
	}
	if err == nil {
		name := strings.TrimSuffix(filepath.Base(path), filepath.Ext(path))
		err = s.save(project.Sequence{Name: name, Text: text})
	}
	if !s.env.Fail(err) {
		s.env.GoTo(host.Sequences)
	}
}

func (ed *editor) export() {
	sequence := ed.current
	ed.env.PickSave(say.Text("Export the sequence"), sequence.Name+Extension, []string{Extension}, func(path string) {
		ed.env.Fail(sheet.WriteBytes(path, []byte(sequence.Text)))
	})
}

// FromHistory makes a sequence of some operations of the session on screen.
func (s *Screen) FromHistory(operations []master.Report) {
	lines := s.in.StepsFromHistory(s.env.Session(), operations)
	switch {
	case s.panel.progress != nil:
		s.env.Fail(errRunning)
	case len(lines) == 0:
		s.env.Fail(message.Errorf("select the requests first: click one, and add others with Shift or Ctrl"))
	default:
		s.askName(say.Text("Make a sequence"), "", strings.Join(lines, "\n")+"\n")
	}
}
