package files

import (
	"bytes"
	"context"
	"fmt"
	"path/filepath"
	"strings"
	"unicode/utf8"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"probe101/engine/record"
	"probe101/engine/trace"
	"probe101/engine/transfer"
	"probe101/project"
	"probe101/project/chart"
	"probe101/storage"
	"probe101/ui/internal/host"
	"probe101/ui/internal/kit"
	"probe101/ui/internal/say"
)

// source reads the file on screen, again whenever its options change.
type source func(record.Options) (transfer.File, record.Content, error)

// Viewer shows a file of any kind.
type Viewer struct {
	Screen *host.Screen

	env         host.Env
	top, body   *fyne.Container
	title, note *widget.Label
	encoding    *widget.Select // offered where that of a record's names is not certain
	name        string
	read        source
	file        transfer.File
	choices     int // counts the changes to how records are analysed
}

// NewViewer returns a viewer without a file.
func NewViewer(e host.Env) *Viewer {
	v := &Viewer{env: e, title: kit.OneLine(), note: kit.Paragraph("")}
	v.title.TextStyle.Bold = true
	v.encoding = widget.NewSelect(trace.Encodings, func(name string) { v.open(v.name, v.read, name) })
	v.encoding.PlaceHolder = "windows-12500" // never shown, but a choice is as wide as this
	v.encoding.Hide()
	v.top = kit.Toolbar(v.title, v.encoding, widget.NewButton(say.Text("Open from disk…"), v.Ask))

	steps := container.NewHBox(kit.Primary(say.Text("Open a record…"), v.Ask), widget.NewButton(say.Text("Go to the station's files"), func() { e.GoTo(host.Files) }))
	empty := container.NewVBox(&widget.Label{Text: say.Text("No file is open."), Alignment: fyne.TextAlignCenter}, steps)
	v.body = container.NewStack(container.NewCenter(empty))
	v.Screen = &host.Screen{
		ID:      host.Viewer,
		Title:   say.Text("Viewer"),
		Icon:    kit.WaveIcon,
		Content: kit.Framed(v.top, v.body, v.note),
		Tall:    true,
		Help:    "records.md#the-viewer",
	}
	return v
}

// Ask asks for a record on disk.
func (v *Viewer) Ask() {
	v.env.PickOpen(say.Text("Open a disturbance record or COMTRADE file"), nil, v.Open)
}

// Open shows a record from disk.
func (v *Viewer) Open(path string) {
	read := func(o record.Options) (transfer.File, record.Content, error) {
		return project.ReadRecord(path, transfer.Transparent, o)
	}
	v.open(strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)), read, "")
}

// OpenStored shows a file of the project.
func (v *Viewer) OpenStored(info storage.FileInfo) {
	p := v.env.Project()
	read := func(o record.Options) (transfer.File, record.Content, error) {
		f, _ := p.File(info) // Decode reports it
		content, err := p.Decode(info, o)
		return f, content, err
	}
	v.open(fileStem(info.Entry), read, "")
}

func (v *Viewer) open(name string, read source, encoding string) {
	options := v.env.Project().Settings().RecordOptions()
	options.Encoding = encoding
	var file transfer.File
	var content record.Content
	var trouble error
	var waveforms []analysed
	p := v.env.Project()
	job := func(ctx context.Context, _ kit.Reporter) error {
		file, content, trouble = read(options)
		if file.Size() == 0 && trouble != nil {
			return trouble
		}
		for _, w := range content.Waveforms {
			waveforms = append(waveforms, analyse(p, w))
		}
		return ctx.Err()
	}
	v.env.Work(say.Text("Reading the file"), job, func() {
		v.name = name
		v.read = read
		v.file = file
		v.show(content, waveforms, trouble)
	})
}

func (v *Viewer) show(content record.Content, waveforms []analysed, trouble error) {
	title := say.Text("%s: %s, %d octets", v.name, content.Kind, v.file.Size())
	var notes []string
	v.encoding.Selected = ""
	if len(content.Waveforms) > 0 {
		w := content.Waveforms[0]
		title = strings.Trim(w.Station+" · "+w.Device, " ·") + ", " + w.Trigger.Format(trace.LogTime)
		notes = say.Each(w.NoteMessages)
		if remedy := project.MissingFont(chart.Names(w)); remedy != "" {
			notes = append(notes, say.Text(remedy))
		}
		v.encoding.Selected = w.Encoding
	}
	kit.SetVisible(v.encoding, v.encoding.Selected != "")
	kit.SetText(v.title, title, kit.Plain)
	kit.SetText(v.note, strings.Join(notes, " "), widget.LowImportance)
	if trouble != nil {
		kit.SetText(v.note, say.Text("The file is kept whole, but stops making sense here: %s.", trouble), widget.DangerImportance)
	}

	v.body.Objects = []fyne.CanvasObject{v.tabs(content, waveforms)}
	v.Screen.Content.Refresh()
	v.env.GoTo(host.Viewer)
}

func (v *Viewer) tabs(content record.Content, waveforms []analysed) *container.AppTabs {
	tabs := container.NewAppTabs()
	for i, w := range waveforms {
		var suffix string
		if i > 0 {
			suffix = fmt.Sprint(" ", i+1)
		}
		view := v.newWaveView(w, content.Kind)
		tabs.Append(container.NewTabItem(say.Text("Plot")+suffix, view.content))
		tabs.Append(container.NewTabItem(say.Text("Table")+suffix, view.table()))
	}
	if content.Events != nil {
		tabs.Append(container.NewTabItem(say.Text("Events"), eventTable(v.env.Session(), content.Events)))
	}
	data := v.file.Data()
	if len(content.Waveforms) == 0 && utf8.Valid(data) && !bytes.ContainsRune(data, 0) {
		tabs.Append(container.NewTabItem(say.Text("Text"), textTable(string(data))))
	}
	save := container.NewHBox(widget.NewButton(say.Text("Save as it came…"), func() { saveRaw(v.env, v.file) }))
	tabs.Append(container.NewTabItem(say.Text("Octets"), kit.Framed(save, hexTable(v.file.Sections), nil)))
	return tabs
}
