package record

import (
	"strings"

	"probe101/engine/internal/charset"
	"probe101/engine/message"
)

// names returns all texts that a user may have typed.
func (w *Waveform) names() []*string {
	names := []*string{&w.Station, &w.Device}
	for i := range w.Analog {
		c := &w.Analog[i]
		names = append(names, &c.Name, &c.Phase, &c.Circuit, &c.Unit)
	}
	for i := range w.Digital {
		s := &w.Digital[i]
		names = append(names, &s.Name, &s.Phase, &s.Circuit)
	}
	return names
}

// decodeNames turns the octets of a CFG's names into text. COMTRADE has no place to name their encoding.
func (w *Waveform) decodeNames(encoding string) error {
	names := w.names()
	var joined []byte
	for _, name := range names {
		joined = append(joined, *name...)
		joined = append(joined, '\n')
	}

	w.Encoding = encoding
	if encoding == "" {
		encoding = charset.Detect(joined)
	}
	if w.Encoding == "" && charset.IsGuess(encoding) {
		w.Encoding = encoding
		w.AddNote(message.New("The names were read as %s. If they look wrong, choose another encoding.", encoding))
	}
	if charset.IsWide(encoding) { // plainText has decoded it
		encoding = charset.UTF8
	}

	for _, name := range names {
		text, err := charset.Decode([]byte(*name), encoding)
		if err != nil {
			return err
		}
		*name = strings.TrimSpace(text)
	}
	return nil
}
