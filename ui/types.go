package ui

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"probe101/engine/asdu"
	"probe101/engine/trace"
)

// editTypes edits the private types, with a preview on the frame selected in Traffic.
func (w *Window) editTypes() {
	f, s := w.newForm("Private types"), w.project.Settings()
	text := widget.NewMultiLineEntry()
	text.Text, text.TextStyle.Monospace, text.OnChanged = s.Types, true, func(string) { f.changed() }
	text.PlaceHolder = "140 M_LV_NA_1 := CP16{OV:=BS1[1], ER:=BS1[2], Level:=F14[3..16]}, CP56Time2a"
	f.inputs["Definitions"], f.first = text, text
	sample := f.text("Try on this ASDU", "", "")
	if sample.PlaceHolder = "Select a frame in Traffic before you open this form, or paste hex"; w.traffic.entry != nil {
		sample.Text = string(trace.AppendHex(nil, w.traffic.entry.Frame.ASDU))
	}
	f.check = func() (_ string, err error) {
		profile := w.session.Format.ASDU
		if profile.Private, err = asdu.ParsePrivate(text.Text); err != nil {
			return "", err
		}
		octets, err := trace.ParseHex(sample.Text)
		if len(octets) == 0 {
			return "", err
		}
		a, err := profile.Decode(octets)
		preview := string(a.AppendDescription(nil, w.session.Points()))
		if err != nil {
			preview += " (" + err.Error() + ")"
		}
		return preview, nil
	}
	intro := paragraph("One type a line, in the notation of IEC 60870-5-4: its number, a name, and what follows the object address. Data types are UI, I, UF, F, R, BS and OS; elements such as QDS and CP56Time2a go by name.")
	f.open(container.NewBorder(intro, f.rows, nil, nil, text), fyne.NewSize(64, 36), "Save", func() error {
		s.Types = text.Text
		return w.apply(s, false)
	})
}
