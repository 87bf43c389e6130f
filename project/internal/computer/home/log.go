package home

import (
	"fmt"
	"io"
	"path/filepath"

	"github.com/sirupsen/logrus"
	"gopkg.in/natefinch/lumberjack.v2"

	"probe101/project/internal/computer/spool"
)

// Log takes diagnostics. They go nowhere until StartLog is called.
var Log = newLog()

func newLog() *logrus.Logger {
	l := logrus.New()
	l.SetOutput(io.Discard)
	l.SetFormatter(&logrus.TextFormatter{DisableColors: true, FullTimestamp: true})
	return l
}

// LogPath is the name of the log file.
func LogPath() string { return filepath.Join(Folder(), "probe101.log") }

// spooledLog is a log file with its queue.
type spooledLog struct {
	file  io.Writer
	queue *spool.Spool
}

func newSpooledLog(file io.Writer) spooledLog {
	const limit = 1 << 20
	notice := func(lost int) (io.Writer, []byte) {
		return file, fmt.Appendf(nil, "%d lines were left out, as the log could not be written fast enough\n", lost)
	}
	return spooledLog{file: file, queue: spool.New(limit, notice)}
}

func (l spooledLog) Write(line []byte) (int, error) {
	l.queue.Offer(l.file, line)
	return len(line), nil
}

// StartLog sends diagnostics to a file of at most 2 MB, with one older file beside it.
func StartLog() {
	if err := makeFolder(); err != nil {
		return
	}
	Log.SetOutput(newSpooledLog(&lumberjack.Logger{Filename: LogPath(), MaxSize: 2, MaxBackups: 1}))
}

// FlushLog waits until all diagnostics so far are in the file.
func FlushLog() {
	if l, started := Log.Out.(spooledLog); started {
		_ = l.queue.Flush() // there is nowhere to tell of a log that fails
	}
}
