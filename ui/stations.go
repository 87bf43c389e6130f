package ui

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"

	"probe101/engine/link"
	"probe101/project"
	"probe101/ui/internal/connection"
	"probe101/ui/internal/kit"
	"probe101/ui/internal/say"
)

// tileState is what a small tile shows.
type tileState struct {
	text   string
	mark   fyne.Resource
	signal kit.Signal
}

// stationStates gives each of several stations a state of its own, or in IEC 104 each of several connections.
func (b *bar) stationStates(status project.Status) []tileState {
	if b.Settings().Descriptor().Network {
		return b.connectionStates(status)
	}
	if len(status.Stations) == 1 {
		return nil
	}

	var states []tileState
	for _, st := range status.Stations {
		state := tileState{text: say.Text("CA %d DOWN", st.CA), mark: theme.CancelIcon(), signal: kit.Alarm}
		if st.Up {
			state = tileState{text: say.Text("CA %d up", st.CA), mark: theme.ConfirmIcon(), signal: kit.Fine}
		}
		states = append(states, state)
	}
	return states
}

func (b *bar) connectionStates(status project.Status) []tileState {
	s := b.Settings()
	open := connection.ByPeer(status)
	hasStandby := s.Role == project.Master && s.Port2 != "" && !s.Simulated()
	if len(open) == 0 || len(open) == 1 && !hasStandby {
		return nil
	}

	var states []tileState
	for _, c := range open {
		state := tileState{text: say.Text("%v %v", c.Peer, c.State), mark: theme.MediaPauseIcon(), signal: kit.Idle}
		if c.State == link.Started {
			state.mark = theme.ConfirmIcon()
			state.signal = kit.Fine
		}
		states = append(states, state)
	}
	if len(open) == 1 {
		states = append(states, tileState{text: say.Text("NO STANDBY"), mark: theme.WarningIcon(), signal: kit.Caution})
	}
	return states
}

func (b *bar) showStations(status project.Status) bool {
	states := b.stationStates(status)
	changed := len(states) != len(b.stations.Objects)
	if changed {
		b.stations.RemoveAll()
		for range states {
			b.stations.Add(kit.NewTile(1, nil))
		}
	}
	for i, state := range states {
		tile, _ := b.stations.Objects[i].(*kit.Tile) // it holds only those
		changed = changed || state.text != tile.Label.Text
		tile.Set(state.text, state.mark, state.signal)
	}
	return kit.SetVisible(b.strip, len(states) > 0) || changed
}
