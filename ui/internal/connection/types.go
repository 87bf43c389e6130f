package connection

import (
	"fyne.io/fyne/v2"

	"probe101/engine/asdu"
	"probe101/engine/trace"
	"probe101/project"
	"probe101/ui/internal/host"
	"probe101/ui/internal/kit"
	"probe101/ui/internal/say"
)

// EditTypes edits the private types, with a preview on the octets of an ASDU, which may be none.
func EditTypes(e host.Env, sample []byte) {
	s := e.Project().Settings()
	f := e.NewForm(say.Text("Private types"))
	f.Terse = true
	text := kit.NewClosingEntry(f.Cancel)
	text.MultiLine = true
	text.Text = s.Types
	text.OnChanged = func(string) { f.Changed() }
	text.PlaceHolder = "140 M_LV_NA_1 := CP16{OV:=BS1[1], ER:=BS1[2], Level:=F14[3..16]}, CP56Time2a"
	f.Inputs["Definitions"] = text
	f.First = text

	hex := f.Text("Try on this ASDU", string(trace.AppendHex(nil, sample)), "")
	hex.PlaceHolder = say.Text("Select a frame in Traffic before you open this form, or paste hex")
	f.Check = func() (string, error) { return tryTypes(e.Session(), text.Text, hex.Text) }

	intro := kit.Paragraph(say.Text("Copy the definitions from the device's manual: one type a line, in the notation of IEC 60870-5-4, with its number, " +
		"a name, and what follows the object address. Data types are UI, I, UF, F, R, BS and OS; elements such as QDS and CP56Time2a go by name."))
	f.Open(kit.Framed(intro, text, f.Rows), fyne.NewSize(64, 36), say.Text("Save"), func() error {
		s.Types = text.Text
		return e.Apply(s, false)
	})
}

func tryTypes(s *project.Session, definitions, hex string) (string, error) {
	private, err := asdu.ParsePrivate(definitions)
	if err != nil {
		return "", err
	}
	octets, err := trace.ParseHex(hex)
	if len(octets) == 0 {
		return "", err
	}

	profile := s.Format.ASDU
	profile.Private = private
	a, err := profile.Decode(octets)
	preview := say.ASDU(a, s.Points())
	if err != nil {
		preview += " (" + say.Error(err) + ")"
	}
	return preview, nil
}
