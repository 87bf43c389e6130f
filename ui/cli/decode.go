package cli

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime/debug"
	"strings"

	"github.com/spf13/cobra"

	"probe101/engine/asdu"
	"probe101/engine/diagnose"
	"probe101/engine/trace"
	"probe101/project"
	"probe101/project/sheet"
)

// input opens a file, or standard input for none or "-".
func (a *app) input(path string) (io.ReadCloser, error) {
	if path == "" || path == "-" {
		return io.NopCloser(a.In), nil
	}
	return sheet.Open(path)
}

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
	c := &cobra.Command{Use: "decode [FILE]", Short: "Decode a hex log, raw octets, pcap or pcapng; standard input without FILE", Args: cobra.MaximumNArgs(1)}
	c.Flags().BoolVar(&tree, "tree", false, "show each frame's fields with their octet offsets")
	c.RunE = func(_ *cobra.Command, args []string) error { // Ctrl+C keeps its usual effect
		s, p, err := a.settings(project.Imported)
		if err != nil {
			return err
		}
		options, err := log.options()
		if err != nil {
			return err
		}
		in, err := a.input(append(args, "")[0])
		if err != nil {
			return err
		}
		defer func() { _ = in.Close() }()
		cfg := s.Analysis()
		if cfg.Points = s.List(nil); p != nil {
			cfg.Points = s.List(p.Points())
		}
		if !a.flags.Changed("baud") && p == nil {
			cfg.Timeout, cfg.CharTime = 0, 0 // the log's rate is not known
		}
		return a.decode(in, options, cfg, tree)
	}
	return log.addTo(c)
}

func (a *app) decode(in io.Reader, options trace.Options, cfg diagnose.Config, tree bool) error {
	const mostComplaints = 10
	defer debug.SetGCPercent(debug.SetGCPercent(400)) // little stays alive, so collecting often only costs time
	out, analyzer := bufio.NewWriterSize(a.Out, 64<<10), diagnose.New(cfg)
	frames, unreadable, complaints := 0, 0, 0
	assembler := trace.Assembler{Size: cfg.Format.Link, Emit: func(e *trace.Entry) {
		b := a.appendFrame(out.AvailableBuffer(), cfg.Format, e, cfg.Points, analyzer.See(e))
		if tree && !a.json {
			b = appendTree(b, cfg.Format.Fields(e, cfg.Points), e.Frame.Raw, 0)
		}
		_, _ = out.Write(b) // Flush reports it
		if frames++; e.Has(trace.Noise) || errors.Is(e.Err, asdu.ErrLength) {
			unreadable++
		}
	}}
	source, err := trace.Open(flushingPipe(in, out), options)
	if err != nil {
		return err
	}
	for chunk, err := range source.Chunks() {
		if err == nil {
			assembler.Add(chunk)
		} else if complaints++; complaints <= mostComplaints {
			a.say("probe101: %v", err)
		}
	}
	assembler.Close()
	if err := out.Flush(); err != nil {
		return err
	}
	if frames > 0 || complaints == 0 {
		a.sayNotes(source.Notes())
	}
	if 4*unreadable > frames {
		a.say("%d of %d frames do not fit these field sizes. probe101 detect --file finds the right ones.", unreadable, frames)
	}
	switch {
	case complaints > mostComplaints:
		return fmt.Errorf("%d lines could not be read: check that this is a hex log", complaints)
	case complaints > 0:
		return &status{code: exitUsage}
	case frames == 0:
		a.say("The input holds no octets.")
	}
	return nil
}

func appendTree(b []byte, fields []asdu.Field, raw []byte, depth int) []byte {
	const shown = 7
	for _, f := range fields {
		octets := string(trace.AppendHex(nil, raw[f.Offset:f.Offset+min(f.Size, shown)]))
		if f.Size > shown {
			octets += "…"
		}
		b = fmt.Appendf(b, "  %3d  %-21s %s%s\n", f.Offset, octets, strings.Repeat("  ", depth), strings.TrimSuffix(f.Name+": "+f.Value, ": "))
		b = appendTree(b, f.Children, raw, depth+1)
	}
	return b
}

func (a *app) detectCommand() *cobra.Command {
	var path string
	var search project.Search
	var log logFlags
	c := a.command("detect", "Find a line's parameters, on --port or in --file", func(ctx context.Context, _ []string) error {
		found, err := a.detect(ctx, path, log, search)
		if err != nil {
			return err
		}
		for _, c := range found.Candidates {
			emit(a, c, "%s\n  %s\n  link addresses %v, common addresses %v", c, c.Evidence, c.LinkAddrs, c.CAs)
		}
		switch {
		case found.Conclusive:
			return nil
		case len(found.Candidates) == 0:
			return &status{exitFailed, errors.New("no FT1.2 frame was found: check that the log holds IEC 60870-5-101 at the right rate and parity")}
		}
		return &status{exitFailed, fmt.Errorf("not conclusive: %d sets of parameters fit, the likeliest first. Traffic with an interrogation tells more", len(found.Candidates))}
	})
	c.Flags().StringVar(&path, "file", "", "a hex log, pcap or pcapng `LOG`; - is standard input")
	c.Flags().BoolVar(&search.Listen, "listen", false, "only listen; never transmit")
	c.Flags().BoolVar(&search.Scan, "scan", false, "call link addresses 1 to 254, to find all stations")
	return log.addTo(c)
}

func (a *app) detect(ctx context.Context, path string, log logFlags, search project.Search) (found diagnose.Detection, err error) {
	if path != "" {
		return a.detectInLog(path, log)
	}
	s, _, err := a.settings(project.Imported)
	switch {
	case err != nil:
		return found, err
	case s.Port == "":
		return found, errors.New("give --port to search a line, or --file to read a log")
	case !search.Listen:
		a.say("Detection transmits: link status, link reset, polls and interrogation. It collects any waiting events, and records them. --listen never transmits.")
	}
	search.Known = a.flags.given()
	search.Progress = func(text string, _, _ int) { a.showProgress(text) }
	err = a.within(s, func(p *project.Project) error {
		a.announce(p)
		found, err = p.Detect(ctx, search)
		return err
	})
	return found, err
}

func (a *app) detectInLog(path string, log logFlags) (diagnose.Detection, error) {
	options, err := log.options()
	if err != nil {
		return diagnose.Detection{}, err
	}
	in, err := a.input(path)
	if err != nil {
		return diagnose.Detection{}, err
	}
	defer func() { _ = in.Close() }()

	preview, err := project.PreviewLog(in, options)
	if err != nil {
		return diagnose.Detection{}, err
	}
	if preview.Unread != nil {
		a.say("Passed over: %v", preview.Unread)
	}
	a.sayNotes(preview.Notes)
	return preview.Detection, nil
}
