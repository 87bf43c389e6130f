package project

import (
	"slices"
	"strings"
	"time"

	"probe101/engine/message"
	"probe101/engine/point"
	"probe101/engine/trace"
	"probe101/project/internal/store/framestore"
	"probe101/project/internal/traffic/image"
	"probe101/project/internal/traffic/session"
	"probe101/storage"
)

// Session is what is known from one session's traffic, live or stored.
type Session = session.Session

// SessionInfo describes a stored session.
type SessionInfo = session.Info

// Row is a point of the list, or one that was seen without being listed, and its latest value.
type Row = image.Row

// Reading is one value as it arrived.
type Reading = image.Reading

// Move is the latest change of a status point.
type Move = image.Move

// Filter chooses frames or events. The zero Filter takes all.
type Filter = framestore.Filter

// Listing is a session's frames or events that pass a filter, by row index.
type Listing = framestore.Listing

// Trend follows some points through a session.
type Trend = framestore.Trend

// FilterHelp lists the terms of a filter.
const FilterHelp = framestore.FilterHelp

// ReadingOf returns object i of an entry that has just been analysed.
func ReadingOf(list *point.List, e *trace.Entry, i int) Reading { return image.ReadingOf(list, e, i) }

// MomentText gives a time with its date, or as much of it as its log had.
func MomentText(t time.Time) string { return MomentMessage(t).String() }

// MomentMessage is MomentText as a message.
func MomentMessage(t time.Time) message.Text { return image.MomentText(t) }

// Sessions lists the project's sessions, oldest first.
func (p *Project) Sessions() ([]SessionInfo, error) { return session.List(p.store) }

// Blank returns a session without traffic, which shows the point list alone.
func (p *Project) Blank() *Session {
	return session.New(p.workspace.Source(), SessionInfo{Settings: p.Settings()})
}

// OpenSession opens a stored session. Its frames can be viewed at once; its
// values and findings appear as Replay goes through them.
func (p *Project) OpenSession(info SessionInfo) (*Session, error) {
	return session.Open(p.workspace.Source(), info)
}

// RenameSession gives a session a name.
func (p *Project) RenameSession(id storage.SessionID, name string) error {
	return p.store.RenameSession(id, name)
}

// DeleteSession removes a session for good and gives its space back.
func (p *Project) DeleteSession(id storage.SessionID) error {
	records := func(connection *Live) bool { return connection.Info.ID == id }
	if slices.ContainsFunc(p.connections.All(), records) {
		return message.Errorf("this session is being recorded: disconnect first")
	}
	return p.store.DeleteSession(id)
}

// ClauseMessage words the clause of a finding or a case, as in "5.1 of 104".
func ClauseMessage(clause string) message.Text {
	number, standard, namesOne := strings.Cut(clause, " of ")
	if !namesOne {
		return message.Literal(clause)
	}
	return message.New("%s of %s ## a clause, and the number of its standard", number, standard)
}
