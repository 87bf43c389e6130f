// Package export writes a project's frames, events and results in forms that others can open.
package export

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"probe101/engine/diagnose"
	"probe101/engine/message"
	"probe101/engine/trace"
	"probe101/project"
	"probe101/project/sheet"
	"probe101/storage"
)

// What is a kind of row.
type What string

// What can be exported.
const (
	Frames   What = "frames"
	Events   What = "events"
	Commands What = "commands"
	Values   What = "values"
	Findings What = "findings"
	Checkout What = "checkout"
)

// Kinds lists all that can be exported.
var Kinds = []What{Frames, Events, Commands, Values, Findings, Checkout}

// The formats, by their extensions.
const (
	extCSV     = ".csv"
	extXLSX    = ".xlsx"
	extJSONL   = ".jsonl"
	extLog     = ".log"
	extCapture = ".pcapng"
)

// Extensions lists the formats in which the rows can be written.
func (w What) Extensions() []string {
	if w == Frames {
		return []string{extCSV, extXLSX, extJSONL, extLog, extCapture}
	}
	return []string{extCSV, extXLSX, extJSONL, extLog}
}

// sheetName is the kind with a capital.
func (w What) sheetName() string {
	name := string(w)
	return strings.ToUpper(name[:1]) + name[1:]
}

// Request says what to export.
type Request struct {
	What     What
	Sessions []project.SessionInfo
	Filter   string // in the terms of project.FilterHelp
	// FilterLanguage is that of the filter's words, for frames and events. nil is English.
	FilterLanguage *message.Language
	// Semicolons writes CSV with semicolons and decimal commas.
	Semicolons bool
	Progress   project.Progress
}

// job is a running export. It writes to one of table, out and capture.
type job struct {
	Request
	ctx     context.Context
	project *project.Project
	ext     string
	table   sheet.Writer
	out     *bufio.Writer
	capture trace.CaptureWriter
	titles  []string
	rows    int
	err     error

	session     *project.Session
	filter      project.Filter
	done, total int
}

// Write exports to a file in the format of its extension, in constant memory,
// and returns the number of rows. The file appears whole or not at all.
func Write(ctx context.Context, p *project.Project, path string, r Request) (rows int, err error) {
	if !slices.Contains(Kinds, r.What) {
		return 0, message.Errorf("%q cannot be exported: choose one of %v", r.What, Kinds)
	}

	ext := strings.ToLower(filepath.Ext(path))
	extensions := r.What.Extensions()
	if !slices.Contains(extensions, ext) {
		if err := sheet.CheckTarget(path); err != nil { // a folder or a project is the greater mistake
			return 0, err
		}
		return 0, message.Errorf("%s cannot be written as %q: end the name in one of %s", r.What, ext, strings.Join(extensions, " "))
	}

	j := &job{
		Request: r,
		ctx:     ctx,
		project: p,
		ext:     ext,
	}
	err = sheet.WriteFile(path, j.writeTo)
	return j.rows, err
}

func (j *job) writeTo(w io.Writer) error {
	switch j.ext {
	case extCSV:
		return j.runTable(sheet.NewCSV(w, j.Semicolons))
	case extXLSX:
		return j.runTable(sheet.NewXLSX(w, j.What.sheetName()))
	case extCapture:
		return j.runCapture(w)
	}
	return j.runLines(w)
}

func (j *job) runTable(table sheet.Writer) error {
	j.table = table
	err := j.run()
	return errors.Join(err, table.Close())
}

func (j *job) runLines(w io.Writer) error {
	const bufferSize = 64 << 10
	j.out = bufio.NewWriterSize(w, bufferSize)
	err := j.run()
	return errors.Join(err, j.out.Flush())
}

func (j *job) runCapture(w io.Writer) error {
	var err error
	j.capture, err = trace.NewCaptureWriter(w)
	if err != nil {
		return err
	}
	err = j.run()
	return errors.Join(err, j.capture.Flush())
}

func (j *job) run() error {
	kind := kinds[j.What]
	j.titles = strings.Fields(kind.titles)
	if j.table != nil {
		j.err = sheet.Header(j.table, j.titles...)
	}
	if j.What == Checkout { // it belongs to no session
		return kind.write(j)
	}

	for _, info := range j.Sessions {
		j.total += info.Frames()
	}
	for _, info := range j.Sessions {
		err := j.open(info)
		if err == nil {
			err = kind.write(j)
		}
		if err != nil {
			return err
		}
		if j.err != nil {
			return j.err
		}
		j.done += info.Frames()
	}
	return j.err
}

// open makes a session the present one.
func (j *job) open(info project.SessionInfo) (err error) {
	j.session, err = j.project.OpenSession(info)
	if err != nil {
		return err
	}
	j.filter, err = j.session.ParseFilter(j.Filter)
	if j.What == Frames || j.What == Events {
		j.filter.Language = j.FilterLanguage
	}
	return err
}

// step reports progress, and ends the export if it was cancelled or has failed.
func (j *job) step(index int) error {
	if j.Progress != nil {
		j.Progress(j.done+index-j.session.Info.First, j.total)
	}
	return cmp.Or(j.err, j.ctx.Err())
}

// stepAt steps once in each block of frames.
func (j *job) stepAt(e *trace.Entry) error {
	if e.Index%storage.BlockSize != 0 {
		return nil
	}
	return j.step(e.Index)
}

func (j *job) replay() error {
	return j.session.Replay(j.ctx, func(e *trace.Entry, _ []diagnose.Finding) error { return j.stepAt(e) })
}

func (j *job) mentions(words ...string) bool {
	return j.filter.Mentions(func() []byte { return []byte(strings.Join(words, " ")) })
}
