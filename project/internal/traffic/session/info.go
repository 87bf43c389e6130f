package session

import (
	"cmp"

	"probe101/engine/message"
	"probe101/engine/trace"
	"probe101/project/internal/settings"
	"probe101/storage"
)

// Info describes a stored session.
type Info struct {
	storage.Session
	Settings settings.Settings
}

// Frames is the number of frames in the session.
func (i Info) Frames() int { return i.End - i.First }

// Title names the session in one line.
func (i Info) Title() string { return i.TitleMessage().String() }

// TitleMessage is Title as a message.
func (i Info) TitleMessage() message.Text {
	return message.New("%s, %s", cmp.Or(i.NameMessage(), i.usualName()), i.StartMessage("2006-01-02 15:04"))
}

// NameMessage is the session's name, if it has one. Those that the program gives are worded.
func (i Info) NameMessage() message.Text {
	for _, own := range []message.Text{"Station check", "Detection"} {
		if i.Name == own.String() {
			return own
		}
	}
	return message.Literal(i.Name)
}

func (i Info) usualName() message.Text {
	switch {
	case !i.Settings.InGatewayTest:
		return message.New("Session %d", i.ID)
	case i.Settings.Role == settings.Slave:
		return message.New("Session %d, field line", i.ID)
	}
	return message.New("Session %d, upper line", i.ID)
}

// StartText is when the session began, in a layout, or says that its log had no dates.
func (i Info) StartText(layout string) string { return i.StartMessage(layout).String() }

// StartMessage is StartText as a message.
func (i Info) StartMessage(layout string) message.Text {
	if !trace.IsDated(i.Started) {
		return "no date"
	}
	return message.Literal(i.Started.Format(layout))
}

// List returns a project's sessions, oldest first.
func List(store *storage.Store) ([]Info, error) {
	stored, err := store.Sessions()
	all := make([]Info, len(stored))
	for i, s := range stored {
		plan, _ := settings.Decode(s.Settings) // with damaged settings the octets are still worth having
		all[i] = Info{Session: s, Settings: plan.Settings}
	}
	return all, err
}

// LineText sums the line up. A log brings no speed and no addresses of its own, so it is given none.
func (i Info) LineText() string { return i.LineMessage().String() }

// LineMessage is LineText as a message.
func (i Info) LineMessage() message.Text {
	if i.Settings.Role == settings.Imported {
		return message.Literal(i.Settings.Descriptor().Name())
	}
	return i.Settings.SummaryMessage()
}
