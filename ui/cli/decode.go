package cli

import (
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

type decodeCmd struct{ *projects }

// eager calls a function before each read, so that a pipe's frames appear as they come.
type eager struct {
	io.Reader
	beforeRead func()
}

// eagerPipe leaves a file as it is, so that it can be read twice.
func eagerPipe(in io.Reader, beforeRead func()) io.Reader {
	if file, isFile := in.(*os.File); isFile {
		info, err := file.Stat()
		if err == nil && info.Mode().IsRegular() {
			return file
		}
	}
	return eager{Reader: in, beforeRead: beforeRead}
}

func (e eager) Read(p []byte) (int, error) {
	e.beforeRead()
	return e.Reader.Read(p)
}

func (cmd decodeCmd) decodeCommand() *cobra.Command {
	var tree bool
	var log logFlags
	c := &cobra.Command{ // not cmd.command, so that Ctrl+C keeps its usual effect
		Use:   "decode [FILE]",
		Short: "Decode a hex log, raw octets, pcap or pcapng; standard input without FILE",
		Args:  cobra.MaximumNArgs(1),
		RunE:  func(_ *cobra.Command, args []string) error { return cmd.decodeInput(args, log, tree) },
	}

	c.Flags().BoolVar(&tree, "tree", false, "show each frame's fields with their octet offsets")
	log.addTo(c)
	return c
}

func (cmd decodeCmd) decodeInput(args []string, log logFlags, tree bool) error {
	s, p, err := cmd.settings(project.Imported)
	if err != nil {
		return err
	}
	options, err := log.options(cmd.flags.namedProtocol())
	if err != nil {
		return err
	}

	var path string
	if len(args) > 0 {
		path = args[0]
	}
	in, err := cmd.input(path)
	if err != nil {
		return err
	}
	defer func() { _ = in.Close() }()

	d := &decoder{console: cmd.console, tree: tree && !cmd.json}
	source, err := trace.Open(eagerPipe(in, d.flush), options)
	if err != nil {
		return err
	}

	s.Protocol = source.Protocol()
	cfg := s.Analysis()
	cfg.Points = listOf(s, p)
	if !cmd.flags.Changed("baud") && p == nil { // the log's rate is not known
		cfg.Timeout = 0
		cfg.CharTime = 0
	}
	return d.run(source, cfg)
}

// mostComplaints is how many unreadable lines are named.
const mostComplaints = 10

// decoder prints the frames of one log, and counts what went wrong.
type decoder struct {
	console  *console
	cfg      diagnose.Config
	tree     bool
	labels   asdu.Labels
	conveyor *conveyor

	frames, complaints int
}

func (d *decoder) run(source *trace.Source, cfg diagnose.Config) error {
	defer collectSeldom()()

	cfg.WordsLater = !d.console.json
	cfg.Unfolded = true
	d.cfg = cfg
	if !cfg.Points.IsBare() {
		d.labels = cfg.Points
	}
	d.conveyor = startConveyor(cfg, d.appendEntry, d.console.Out)

	assembler := cfg.Format.Assembler(d.take)
	for chunk, err := range source.Chunks() {
		if d.conveyor.hasFailed() {
			break
		}
		if err != nil {
			d.complain(err)
			continue
		}
		assembler.Add(chunk)
	}
	assembler.Close()

	if err := d.conveyor.close(); err != nil {
		return err
	}
	return d.conclude(source.Notes())
}

// collectSeldom suits the reading of a log: little stays alive, so collecting often only costs time.
func collectSeldom() (undo func()) {
	usual := debug.SetGCPercent(200)
	return func() { debug.SetGCPercent(usual) }
}

func (d *decoder) flush() {
	if d.conveyor != nil {
		d.conveyor.dispatch()
	}
}

func (d *decoder) take(e *trace.Entry) {
	d.conveyor.add(e)
	if !e.Has(trace.Notice) || !d.console.json {
		d.frames++
	}
}

// appendEntry is called from several goroutines at once.
func (d *decoder) appendEntry(b []byte, e *trace.Entry, findings []diagnose.Finding) []byte {
	if e.Has(trace.Notice) && d.console.json { // whose lines are frames
		return b
	}
	if d.console.json {
		return d.console.appendFrame(b, d.cfg.Format, e, d.cfg.Points, findings)
	}
	b = appendFrameText(b, d.cfg.Format, e, d.labels, findings)
	if d.tree && !e.Has(trace.Notice) {
		b = appendTree(b, d.cfg.Format.Fields(e, d.cfg.Points), e.Frame.Raw, 0)
	}
	return b
}

func (d *decoder) complain(err error) {
	d.complaints++
	if d.complaints <= mostComplaints {
		d.console.say("probe101: %v", err)
	}
}

func (d *decoder) conclude(notes []trace.Note) error {
	if d.frames > 0 || d.complaints == 0 {
		d.console.sayNotes(notes)
	}
	misfits := d.conveyor.misfits
	if 4*misfits > d.frames && !d.cfg.Format.Protocol.Descriptor().HasFixedSizes() {
		d.console.say("%d of %d frames do not fit these field sizes. probe101 detect --file finds the right ones.", misfits, d.frames)
	}

	switch {
	case d.complaints > mostComplaints:
		return fmt.Errorf("%d lines could not be read: check that this is a hex log", d.complaints)
	case d.complaints > 0:
		return &status{code: exitUsage}
	case d.frames == 0:
		d.console.say("The input holds no octets.")
	}
	return nil
}
