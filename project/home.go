package project

import (
	"io"

	"probe101/project/internal/computer/home"
	"probe101/project/internal/computer/spool"
)

// Extension ends the name of a project file.
const Extension = home.Extension

// Purpose is why an unnamed project was made. It starts the file's name.
type Purpose = home.Purpose

// Spool is a bounded queue in front of a console or a log, for which the protocol must not wait.
type Spool = spool.Spool

// The purposes.
const (
	ForWindow      = home.ForWindow
	ForDemo        = home.ForDemo
	ForCommandLine = home.ForCommandLine
)

// Log takes diagnostics. They go nowhere until StartLog is called.
var Log = home.Log

// DataFolder is where unnamed projects and the log file live.
func DataFolder() string { return home.Folder() }

// CreateUnnamed makes a project in the data folder, so that recording never waits for a name.
func CreateUnnamed(purpose Purpose, settings Settings) (*Project, error) {
	path, err := home.NewPath(purpose)
	if err != nil {
		return nil, err
	}
	return Create(path, settings)
}

// Unnamed reports a project that the user has not yet given a place.
func (p *Project) Unnamed() bool { return home.IsUnnamed(p.Path()) }

// LeftBehind lists the window's unnamed projects from earlier runs, newest first.
func LeftBehind() []string { return home.LeftBehind() }

// LogPath is the name of the log file.
func LogPath() string { return home.LogPath() }

// StartLog sends diagnostics to a file of at most 2 MB, with one older file beside it.
func StartLog() { home.StartLog() }

// FlushLog waits until all diagnostics so far are in the file.
func FlushLog() { home.FlushLog() }

// WatchForCrash has a crash of this process leave a report. It returns the
// report that the last one left, or the empty text.
func WatchForCrash() (earlier string) { return home.WatchForCrash() }

// NewSpool returns a Spool that holds up to limit octets. notice says where
// and in which words lines that overflowed are told of.
func NewSpool(limit int, notice func(lost int) (io.Writer, []byte)) *Spool {
	return spool.New(limit, notice)
}
