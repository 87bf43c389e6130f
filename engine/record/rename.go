package record

import "cmp"

// Names are those that a user gives a record's channels, in their order. An empty name changes nothing.
type Names struct {
	Analog  []string `json:"analog"`
	Units   []string `json:"units"`
	Digital []string `json:"digital"`
}

// Rename gives the channels some names, unless those are nil or of another record.
func (w *Waveform) Rename(n *Names) {
	if n == nil || len(n.Analog) != len(w.Analog) || len(n.Units) != len(w.Analog) || len(n.Digital) != len(w.Digital) {
		return
	}
	for i, name := range n.Analog {
		if name != "" && name != w.Analog[i].Name {
			w.Analog[i].Name = name
			w.Analog[i].Phase = "" // the name now says it
		}
		w.Analog[i].Unit = n.Units[i]
	}
	for i, name := range n.Digital {
		w.Digital[i].Name = cmp.Or(name, w.Digital[i].Name)
	}
}
