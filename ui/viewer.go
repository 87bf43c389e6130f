package ui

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
	"probe101/storage"
	"probe101/ui/grid"
)

// source reads the file on screen, again whenever its options change.
type source func(record.Options) (transfer.File, record.Content, error)

// viewerScreen shows a file of any kind.
type viewerScreen struct {
	w     *Window
	body  *fyne.Container
	title *widget.Label
	note  *widget.Label
	name  string
	read  source
	file  transfer.File
	wave  *waveView
	// encoding is offered where that of a record's names is not certain.
	encoding *widget.Select
}

func (w *Window) newViewer() *screen {
	v := &viewerScreen{w: w, title: oneLine(), note: paragraph("")}
	w.viewer, v.title.TextStyle.Bold = v, true
	v.body = container.NewStack(container.NewCenter(widget.NewLabel("No file is open. Download one on the Files screen, or open a COMTRADE record from disk.")))
	v.encoding = widget.NewSelect(trace.Encodings, func(name string) { v.openAs(v.name, v.read, name) })
	v.encoding.Hide()
	top := toolbar(v.title, v.encoding, widget.NewButton("Open from disk…", w.askRecord))
	return &screen{id: viewerID, name: "Viewer", content: container.NewBorder(top, v.note, nil, nil, v.body), tall: true, refresh: func() {},
		help: "The wheel zooms and dragging pans. The left mouse button sets cursor 1 and the right one cursor 2. RMS and angle are of the cycle before the cursor; angles are against the first voltage. " +
			"Double-click a channel to hide or show it. Zoomed out, each column spans all its samples, so no peak is hidden."}
}

func (w *Window) askRecord() {
	w.pickOpen("Open a disturbance record or COMTRADE file", nil, w.openRecord)
}

func (w *Window) openRecord(path string) {
	w.viewer.open(strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)), func(o record.Options) (transfer.File, record.Content, error) {
		return project.ReadRecord(path, transfer.Transparent, o)
	})
}

func (v *viewerScreen) openStored(info storage.FileInfo) {
	p := v.w.project
	v.open(fileStem(info.IOA, info.NOF), func(o record.Options) (transfer.File, record.Content, error) {
		f, _ := p.File(info) // Decode reports it
		content, err := p.Decode(info, o)
		return f, content, err
	})
}

func (v *viewerScreen) open(name string, read source) { v.openAs(name, read, "") }

func (v *viewerScreen) openAs(name string, read source, encoding string) {
	var file transfer.File
	var content record.Content
	var trouble error
	options := v.w.project.Settings().RecordOptions()
	options.Encoding = encoding
	v.w.work("Reading the file", func(ctx context.Context, _ reporter) error {
		if file, content, trouble = read(options); file.Size() == 0 && trouble != nil {
			return trouble
		}
		return ctx.Err()
	}, func() {
		v.name, v.read, v.file = name, read, file
		v.show(content, trouble)
	})
}

func (v *viewerScreen) show(content record.Content, trouble error) {
	v.offerEncoding(content)
	tabs := container.NewAppTabs()
	title, notes := fmt.Sprintf("%s: %s, %d octets", v.name, content.Kind, v.file.Size()), []string(nil)
	for i, w := range content.Waveforms {
		view, suffix := v.newWaveView(w, content.Kind), ""
		if i == 0 {
			v.wave, notes = view, w.Notes
			title = fmt.Sprintf("%s, %s", strings.TrimSpace(w.Station+" · "+w.Device), w.Trigger.Format(trace.LogTime))
		} else {
			suffix = fmt.Sprint(" ", i+1)
		}
		tabs.Append(container.NewTabItem("Plot"+suffix, view.content))
		tabs.Append(container.NewTabItem("Table"+suffix, view.table()))
	}
	if content.Events != nil {
		tabs.Append(container.NewTabItem("Events", v.eventTable(content)))
	}
	if data := v.file.Data(); len(content.Waveforms) == 0 && utf8.Valid(data) && !bytes.ContainsRune(data, 0) {
		lines := strings.Split(strings.NewReplacer("\r\n", "\n", "\t", "    ").Replace(string(data)), "\n")
		tabs.Append(container.NewTabItem("Text", unsorted([]grid.Column{{Title: "Line", Width: 4, Right: true}, {Title: "Text", Width: 60}}, len(lines), func(i int) []string {
			return []string{fmt.Sprint(i + 1), lines[i]}
		})))
	}
	tabs.Append(container.NewTabItem("Octets", under(container.NewHBox(widget.NewButton("Save as it came…", func() { v.w.saveRaw(v.file) })), v.hexTable())))
	setText(v.title, strings.TrimPrefix(title, "· "), plain)
	if setText(v.note, strings.Join(notes, " "), widget.LowImportance); trouble != nil {
		setText(v.note, "The file is kept whole, but stops making sense here: "+trouble.Error()+".", widget.DangerImportance)
	}
	v.body.Objects = []fyne.CanvasObject{tabs}
	v.body.Refresh()
	v.w.goTo(viewerID)
}

func (v *viewerScreen) offerEncoding(content record.Content) {
	if len(content.Waveforms) == 0 || content.Waveforms[0].Encoding == "" {
		v.encoding.Hide()
		return
	}
	v.encoding.Selected = content.Waveforms[0].Encoding
	v.encoding.Show()
	v.encoding.Refresh()
}

func unsorted(columns []grid.Column, n int, cells func(int) []string) *grid.Grid {
	g := grid.New(columns, func() int { return n }, func(i int) grid.Row { return grid.Row{Cells: cells(i)} })
	g.SortLimit = -1
	g.Update()
	return g
}

func (v *viewerScreen) eventTable(content record.Content) fyne.CanvasObject {
	s := v.w.session
	var rows [][]string
	for _, a := range content.Events {
		for _, o := range a.Objects {
			rows = append(rows, readingRow(s, project.Reading{Point: s.Points().Describe(a.CA, o.IOA, a.Type), Object: o}).Cells[1:7])
		}
	}
	g := unsorted([]grid.Column{{Title: "Device time", Width: 15}, {Title: "CA", Width: 3, Right: true}, {Title: "Address", Width: 6, Right: true}, {Title: "Name", Width: 22}, {Title: "Value", Width: 12}, {Title: "Quality", Width: 10}},
		len(rows), func(i int) []string { return rows[i] })
	g.SortLimit = 0
	return g
}

// hexTable shows each section's octets, counted from 1 as errors count them.
func (v *viewerScreen) hexTable() fyne.CanvasObject {
	const perRow = 24
	sections, total := v.file.Sections, 0
	for _, s := range sections {
		total += (len(s) + perRow - 1) / perRow
	}
	return unsorted([]grid.Column{{Title: "Section", Width: 5, Right: true}, {Title: "Octet", Width: 6, Right: true}, {Title: "Hex", Width: 38}, {Title: "Text", Width: 20}}, total, func(row int) []string {
		n := 0
		for ; row*perRow >= len(sections[n]); n++ {
			row -= (len(sections[n]) + perRow - 1) / perRow
		}
		octets := sections[n][row*perRow : min(len(sections[n]), (row+1)*perRow)]
		text := bytes.Clone(octets)
		for i, b := range text {
			if b < ' ' || b > '~' {
				text[i] = '.'
			}
		}
		return []string{fmt.Sprint(n + 1), fmt.Sprint(row*perRow + 1), string(trace.AppendHex(nil, octets)), string(text)}
	})
}
