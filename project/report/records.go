package report

import (
	"bytes"
	"image/png"
	"slices"
	"strings"

	"probe101/engine/asdu"
	"probe101/engine/message"
	"probe101/engine/record"
	"probe101/engine/trace"
	"probe101/project"
	"probe101/project/chart"
)

func (f *facts) records() []block {
	const mostPlots = 20

	var blocks []block
	var plots int
	files, _ := f.project.Files() // the sessions were readable, and a report without plots is still one
	for _, info := range slices.Backward(files) {
		content, _ := f.project.Decode(info, f.project.Settings().RecordOptions())
		for _, w := range content.Waveforms {
			if w.Frequency == 0 { // a trend, not a disturbance
				continue
			}
			if plots == mostPlots {
				return append(blocks, block{Text: message.New("Only the latest %d records are shown.", mostPlots)})
			}
			blocks = append(blocks, f.recordBlocks(info.IOA, w, f.project.FaultChoice(w))...)
			plots++
		}
	}

	if len(blocks) == 0 {
		return only("No disturbance record was downloaded.")
	}
	return blocks
}

// recordBlocks are a record's plot under its summary, then its figures and what cannot be told.
func (f *facts) recordBlocks(file asdu.IOA, w *record.Waveform, choice project.FaultChoice) []block {
	a := project.Analyse(w, choice)
	trigger := w.Trigger.Format(trace.LogTime)
	blocks := []block{{
		Text: message.New("File %d: %s, trigger at %s. %s", file, w.Device, trigger, a.HeadlineMessage()),
		PNG:  f.plot(w, project.ViewOf(w, a)),
	}}

	var figures []message.Text
	for _, figure := range a.Figures(choice.Line) {
		figures = append(figures, message.New("%s %s", figure.LabelMessage, figure.ValueMessage))
	}
	if len(figures) > 0 {
		blocks = append(blocks, block{Text: message.Join("  ·  ", figures...)})
	}

	notes := slices.Concat([]message.Text{"Values are primary, and times count from the trigger."}, a.LimitMessages(choice.Line), w.NoteMessages)
	notes = append(notes, project.MissingFont(chart.Names(w)))
	blocks = append(blocks, block{Text: message.JoinFilled(" ", notes...)})
	if w.Header != "" {
		blocks = append(blocks, block{Text: message.New("The relay's own header: %s", strings.ReplaceAll(project.HeaderStart(w), "\n", "  ·  "))})
	}
	return blocks
}

func (f *facts) plot(w *record.Waveform, view chart.View) []byte {
	const (
		pixelsWide = 1600
		pixelsHigh = 800
		scale      = 1.8
	)

	view.Scale = scale
	view.Language = f.language
	var picture bytes.Buffer
	_ = png.Encode(&picture, chart.Draw(w, view, pixelsWide, pixelsHigh)) // into memory
	return picture.Bytes()
}
