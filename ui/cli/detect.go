package cli

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"probe101/engine/diagnose"
	"probe101/project"
)

type detectCmd struct{ *projects }

func (cmd detectCmd) detectCommand() *cobra.Command {
	var path string
	var search project.Search
	var log logFlags
	c := cmd.command("detect", "Find a line's parameters, on --port or in --file", func(ctx context.Context, _ []string) error {
		found, err := cmd.detect(ctx, path, log, search)
		if err != nil {
			return err
		}
		return cmd.showDetection(found)
	})

	c.Flags().StringVar(&path, "file", "", "a hex log, pcap or pcapng `LOG`; - is standard input")
	c.Flags().BoolVar(&search.Listen, "listen", false, "only listen; never transmit")
	c.Flags().BoolVar(&search.Scan, "scan", false, "call link addresses 1 to 254, to find all stations")
	log.addTo(c)
	return c
}

func (cmd detectCmd) showDetection(found diagnose.Detection) error {
	for _, c := range found.Candidates {
		emit(cmd.console, c, "%s\n  %s\n  link addresses %v, common addresses %v", c, c.Evidence, c.LinkAddrs, c.CAs)
	}

	fitting := len(found.Candidates)
	switch {
	case found.Conclusive:
		return nil
	case fitting == 0:
		return failed(errors.New("no FT1.2 frame was found: check that the log holds IEC 60870-5-101 or -103 at the right rate and parity"))
	}
	return failed(fmt.Errorf("not conclusive: %d sets of parameters fit, the likeliest first. Traffic with an interrogation tells more", fitting))
}

func (cmd detectCmd) detect(ctx context.Context, path string, log logFlags, search project.Search) (diagnose.Detection, error) {
	if path != "" {
		return cmd.detectInLog(path, log)
	}
	return cmd.detectOnLine(ctx, search)
}

func (cmd detectCmd) detectOnLine(ctx context.Context, search project.Search) (found diagnose.Detection, err error) {
	s, _, err := cmd.settings(project.Imported)
	if err != nil {
		return found, err
	}
	if s.Port == "" {
		return found, errors.New("give --port to search a line, or --file to read a log")
	}
	if !search.Listen {
		cmd.say("Detection transmits: link status, link reset, polls and interrogation. " +
			"It collects any waiting events, and records them. --listen never transmits.")
	}

	search.Known = cmd.flags.given()
	search.Progress = func(text string, _, _ int) { cmd.showProgress(text) }
	err = cmd.within(s, func(p *project.Project) error {
		cmd.announce(p)
		found, err = p.Detect(ctx, search)
		return err
	})
	return found, err
}

func (cmd detectCmd) detectInLog(path string, log logFlags) (diagnose.Detection, error) {
	options, err := log.options(cmd.flags.namedProtocol())
	if err != nil {
		return diagnose.Detection{}, err
	}
	in, err := cmd.input(path)
	if err != nil {
		return diagnose.Detection{}, err
	}
	defer func() { _ = in.Close() }()

	preview, err := project.PreviewLog(in, options)
	if err != nil {
		return diagnose.Detection{}, err
	}
	if preview.Unread != nil {
		cmd.say("Passed over: %v", preview.Unread)
	}
	cmd.sayNotes(preview.Notes)
	if protocol := preview.Protocol.Descriptor(); protocol.Network {
		return diagnose.Detection{}, failed(fmt.Errorf("this is %s, whose field sizes are fixed, so there is nothing to detect: decode reads it as it is", protocol.Name()))
	}
	return preview.Detection, nil
}
