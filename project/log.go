package project

import (
	"io"
	"os"
	"path/filepath"

	"github.com/sirupsen/logrus"
	"gopkg.in/natefinch/lumberjack.v2"
)

// Log takes diagnostics. They go nowhere until StartLog is called.
var Log = func() *logrus.Logger {
	l := logrus.New()
	l.SetOutput(io.Discard)
	l.SetFormatter(&logrus.TextFormatter{DisableColors: true, FullTimestamp: true})
	return l
}()

// LogPath is the name of the log file.
func LogPath() string { return filepath.Join(DataFolder(), "probe101.log") }

// StartLog sends diagnostics to a file of at most 2 MB, with one older file beside it.
func StartLog() {
	if os.MkdirAll(DataFolder(), 0o700) == nil {
		Log.SetOutput(&lumberjack.Logger{Filename: LogPath(), MaxSize: 2, MaxBackups: 1})
	}
}
