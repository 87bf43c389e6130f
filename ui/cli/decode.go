package cli

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime/debug"

	"github.com/spf13/cobra"

	"probe101/engine/asdu"
	"probe101/engine/diagnose"
	"probe101/engine/trace"
	"probe101/project"
)

// flushing empties a writer before each read, so that a pipe's frames appear as they come.
type flushing struct {
	io.Reader
	out *bufio.Writer
}

// flushingPipe leaves a file as it is, so that it can be read twice.
func flushingPipe(in io.Reader, out *bufio.Writer) io.Reader {
	if file, isFile := in.(*os.File); isFile {
		info, err := file.Stat()
		if err == nil && info.Mode().IsRegular() {
			return file
		}
	}
	return flushing{Reader: in, out: out}
}

func (f flushing) Read(p []byte) (int, error) {
	if err := f.out.Flush(); err != nil {
		return 0, err
	}
	return f.Reader.Read(p)
}

func (a *app) decodeCommand() *cobra.Command {
	var tree bool
	var log logFlags
	c := &cobra.Command{ // not a.command, so that Ctrl+C keeps its usual effect
		Use:   "decode [FILE]",
		Short: "Decode a hex log, raw octets, pcap or pcapng; standard input without FILE",
		Args:  cobra.MaximumNArgs(1),
		RunE:  func(_ *cobra.Command, args []string) error { return a.decodeInput(args, log, tree) },
	}

	c.Flags().BoolVar(&tree, "tree", false, "show each frame's fields with their octet offsets")
	log.addTo(c)
	return c
}

func (a *app) decodeInput(args []string, log logFlags, tree bool) error {
	s, p, err := a.settings(project.Imported)
	if err != nil {
		return err
	}
	options, err := log.options(a.flags.namedProtocol())
	if err != nil {
		return err
	}

	var path string
	if len(args) > 0 {
		path = args[0]
	}
	in, err := a.input(path)
	if err != nil {
		return err
	}
	defer func() { _ = in.Close() }()

	out := bufio.NewWriterSize(a.Out, 64<<10)
	source, err := trace.Open(flushingPipe(in, out), options)
	if err != nil {
		return err
	}

	s.Protocol = source.Protocol()
	cfg := s.Analysis()
	cfg.Points = listOf(s, p)
	if !a.flags.Changed("baud") && p == nil { // the log's rate is not known
		cfg.Timeout = 0
		cfg.CharTime = 0
	}
	return a.decode(source, out, cfg, tree)
}

// mostComplaints is how many unreadable lines are named.
const mostComplaints = 10

// decoder prints the frames of one log, and counts what went wrong.
type decoder struct {
	app      *app
	cfg      diagnose.Config
	tree     bool
	analyzer *diagnose.Analyzer
	out      *bufio.Writer

	frames, misfits, complaints int
}

func (a *app) decode(source *trace.Source, out *bufio.Writer, cfg diagnose.Config, tree bool) error {
	usual := debug.SetGCPercent(400) // little stays alive, so collecting often only costs time
	defer debug.SetGCPercent(usual)

	d := &decoder{
		app:      a,
		cfg:      cfg,
		tree:     tree && !a.json,
		analyzer: diagnose.New(cfg),
		out:      out,
	}

	assembler := cfg.Format.Assembler(d.print)
	for chunk, err := range source.Chunks() {
		if err != nil {
			d.complain(err)
			continue
		}
		assembler.Add(chunk)
	}
	assembler.Close()

	if err := d.out.Flush(); err != nil {
		return err
	}
	return d.conclude(source.Notes())
}

func (d *decoder) print(e *trace.Entry) {
	findings := d.analyzer.See(e)
	if e.Has(trace.Notice) && d.app.json { // whose lines are frames
		return
	}
	b := d.app.appendFrame(d.out.AvailableBuffer(), d.cfg.Format, e, d.cfg.Points, findings)
	if d.tree && !e.Has(trace.Notice) {
		b = appendTree(b, d.cfg.Format.Fields(e, d.cfg.Points), e.Frame.Raw, 0)
	}
	_, _ = d.out.Write(b) // Flush reports it

	d.frames++
	if e.Has(trace.Noise) || errors.Is(e.Err, asdu.ErrLength) {
		d.misfits++
	}
}

func (d *decoder) complain(err error) {
	d.complaints++
	if d.complaints <= mostComplaints {
		d.app.say("probe101: %v", err)
	}
}

func (d *decoder) conclude(notes []trace.Note) error {
	if d.frames > 0 || d.complaints == 0 {
		d.app.sayNotes(notes)
	}
	if 4*d.misfits > d.frames && d.cfg.Format.Protocol != trace.IEC104 {
		d.app.say("%d of %d frames do not fit these field sizes. probe101 detect --file finds the right ones.", d.misfits, d.frames)
	}

	switch {
	case d.complaints > mostComplaints:
		return fmt.Errorf("%d lines could not be read: check that this is a hex log", d.complaints)
	case d.complaints > 0:
		return &status{code: exitUsage}
	case d.frames == 0:
		d.app.say("The input holds no octets.")
	}
	return nil
}
