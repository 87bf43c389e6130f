// Package export writes a project's frames, events and results in forms that others can open.
package export

import (
	"bufio"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"probe101/engine/trace"
	"probe101/project"
	"probe101/project/sheet"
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

// Extensions lists the formats in which the rows can be written.
func (w What) Extensions() []string {
	if w == Frames {
		return []string{".csv", ".xlsx", ".jsonl", ".log", ".pcapng"}
	}
	return []string{".csv", ".xlsx", ".jsonl", ".log"}
}

// Request says what to export.
type Request struct {
	What     What
	Sessions []project.SessionInfo
	Filter   string // in the terms of project.FilterHelp
	// Semicolons writes CSV with semicolons and decimal commas.
	Semicolons bool
	Progress   project.Progress
}

// job is a running export. Exactly one of table and out is set.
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
	j := &job{Request: r, ctx: ctx, project: p, ext: strings.ToLower(filepath.Ext(path))}
	switch {
	case !slices.Contains(Kinds, r.What):
		return 0, fmt.Errorf("%q cannot be exported: choose one of %v", r.What, Kinds)
	case !slices.Contains(r.What.Extensions(), j.ext):
		return 0, cmp.Or(sheet.CheckTarget(path), fmt.Errorf("%s cannot be written as %q: end the name in one of %s", r.What, j.ext, strings.Join(r.What.Extensions(), " ")))
	}
	err = sheet.WriteFile(path, func(w io.Writer) error {
		switch j.ext {
		case ".csv":
			j.table = sheet.NewCSV(w, r.Semicolons)
		case ".xlsx":
			j.table = sheet.NewXLSX(w, strings.ToUpper(string(r.What[:1]))+string(r.What[1:]))
		case ".pcapng":
			return j.runCapture(w)
		default:
			j.out = bufio.NewWriterSize(w, 64<<10)
			return errors.Join(j.run(), j.out.Flush())
		}
		return errors.Join(j.run(), j.table.Close())
	})
	return j.rows, err
}

func (j *job) runCapture(w io.Writer) error {
	var err error
	j.capture, err = trace.NewCaptureWriter(w)
	if err != nil {
		return err
	}
	return errors.Join(j.run(), j.capture.Flush())
}

func (j *job) run() error {
	kind := kinds[j.What]
	j.titles = strings.Fields(kind.titles)
	if j.table != nil {
		j.err = sheet.Header(j.table, j.titles...)
	}
	if j.What == Checkout {
		return kind.write(j)
	}
	for _, info := range j.Sessions {
		j.total += info.Frames()
	}
	for _, info := range j.Sessions {
		var err error
		if j.session, err = j.project.OpenSession(info); err == nil {
			j.filter, err = j.session.ParseFilter(j.Filter)
		}
		if err == nil {
			err = kind.write(j)
		}
		if err = cmp.Or(err, j.err); err != nil {
			return err
		}
		j.done += info.Frames()
	}
	return j.err
}

// step reports progress, and ends the export if it was cancelled or has failed.
func (j *job) step(index int) error {
	if j.Progress != nil {
		j.Progress(j.done+index-j.session.Info.First, j.total)
	}
	return cmp.Or(j.err, j.ctx.Err())
}

func (j *job) put(b []byte) {
	if j.rows++; j.err == nil {
		_, j.err = j.out.Write(b)
	}
}

// row writes cells in the job's format. In JSON, more is added to the object.
func (j *job) row(more []byte, cells ...sheet.Cell) {
	if j.table != nil {
		if j.rows++; j.err == nil {
			j.err = j.table.Row(cells...)
		}
		return
	}
	b := j.out.AvailableBuffer()
	for i, c := range cells {
		switch {
		case c.Text == "":
		case j.ext == ".log":
			b = append(append(b, oneLine(c.Text)...), "  "...)
		case c.IsNumber:
			b = fmt.Appendf(b, `%c"%s":%s`, "{,"[min(len(b), 1)], j.titles[i], c.Text)
		default:
			text, _ := json.Marshal(c.Text) // a string always marshals
			b = fmt.Appendf(b, `%c"%s":%s`, "{,"[min(len(b), 1)], j.titles[i], text)
		}
	}
	if j.ext == ".log" {
		j.put(append(b[:len(b)-2], '\n'))
	} else {
		j.put(append(append(b, more...), "}\n"...))
	}
}

func oneLine(text string) string { return strings.Join(strings.Fields(text), " ") }
