package project

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/diagnose"
	"probe101/engine/ft12"
	"probe101/engine/line"
	"probe101/engine/trace"
)

// enoughFrames ends a detection from a file or a session early.
const enoughFrames = 100_000

// WithSizes returns the settings with a candidate's field sizes.
func (s Settings) WithSizes(c diagnose.Candidate) Settings {
	s.LinkSize, s.COTSize, s.CASize, s.IOASize = int(c.LinkSize), c.COTSize, c.CASize, c.IOASize
	if s.Balanced = s.Balanced || c.LinkSize == 0; c.COTSize == 1 {
		s.Originator = 0
	}
	return s
}

// With returns the settings with all that a detection found.
func (s Settings) With(c diagnose.Candidate) Settings {
	s.Balanced = c.Balanced
	s = s.WithSizes(c)
	s.LinkAddr, s.CA = int(c.LinkAddr), cmp.Or(int(c.CA), 1)
	s.Baud, s.Parity = cmp.Or(c.Baud, s.Baud), cmp.Or(line.Parity(c.Parity), s.Parity)
	var further []string
	for _, ca := range c.CAs {
		if ca != c.CA && len(c.LinkAddrs) <= 1 {
			further = append(further, fmt.Sprintf("%d:%d", c.LinkAddr, ca))
		}
	}
	s.Stations = strings.Join(further, "; ")
	return s
}

// DetectSession finds the parameters of a stored session.
func (p *Project) DetectSession(info SessionInfo) (diagnose.Detection, error) {
	var sample diagnose.Sample
	info.End = min(info.End, info.First+enoughFrames)
	for e, err := range p.octets(info) {
		if err != nil {
			return diagnose.Detection{}, err
		}
		sample.Add(trace.Chunk{Time: e.Time, Direction: e.Direction, Data: e.Frame.Raw})
	}
	return sample.Detect(), nil
}

// Search says how a port is searched.
type Search struct {
	// Known holds the flags of the settings that are right, and so not searched.
	Known []string
	// Listen never transmits. Scan calls every link address, to find all stations of a party line.
	Listen, Scan bool
	Progress     func(text string, done, total int)
}

// tries puts the set value first, and alone if it is known.
func tries[T comparable](search Search, flag string, set T, likely ...T) []T {
	if slices.Contains(search.Known, flag) {
		return []T{set}
	}
	return append([]T{set}, slices.DeleteFunc(likely, func(v T) bool { return v == set })...)
}

// attempts lists the ways of opening the port, the likely ones first.
func (search Search) attempts(s Settings) (all []Settings) {
	parities := tries(search, "parity", s.Parity, line.Even, line.None, line.Odd)
	if strings.Contains(s.Port, "://") || s.Simulated() { // the rate is not ours to set
		search.Known, parities = append(slices.Clip(search.Known), "baud"), parities[:1]
	}
	sizes := tries(search, "link-size", s.LinkSize, 1, 2, 0)
	if search.Listen {
		sizes = sizes[:1]
	}
	for _, s.Parity = range parities {
		for _, s.Baud = range tries(search, "baud", s.Baud, 9600, 19200, 1200, 2400, 4800, 38400, 57600, 115200, 600, 300) {
			for _, s.LinkSize = range sizes {
				all = append(all, s)
			}
		}
	}
	return all
}

func (search Search) probe(s Settings, first bool) *diagnose.Probe {
	const statusFrame, usual = 6, 10
	p := &diagnose.Probe{Link: s.linkConfig(), Scan: search.Scan, Modes: tries(search, "balanced", s.Balanced, false, true)}
	short := s
	short.Balanced = false
	p.Call, p.Link.Peer = short.replyTimeout(statusFrame), nil
	if first {
		p.Listen = 1200 * time.Millisecond // long enough to hear another master
	}
	last := ft12.Address(usual)
	if search.Scan {
		last = 254
	}
	for a := ft12.Address(1); a <= last; a++ {
		p.Addresses = append(p.Addresses, a)
	}
	if p.Addresses = tries(search, "link-addr", ft12.Address(s.LinkAddr), append(p.Addresses, 0)...); s.LinkSize == 0 {
		p.Addresses, p.Modes = []ft12.Address{0}, []bool{true}
	}
	if search.Listen {
		p.Addresses, p.Listen = nil, 4*time.Second
	}
	if slices.Contains(search.Known, "ca") {
		p.CA = asdu.CA(s.CA)
	}
	for _, cot := range tries(search, "cot-size", s.COTSize, 1, 2) {
		for _, ca := range tries(search, "ca-size", s.CASize, 1, 2) {
			for _, ioa := range tries(search, "ioa-size", s.IOASize, 1, 2, 3) {
				p.Profiles = append(p.Profiles, asdu.Profile{COT: cot, CA: ca, IOA: ioa})
			}
		}
	}
	return p
}

// Detect finds the parameters of the line on the project's port. All that it
// collects is recorded. It stops transmitting if another master is heard.
func (p *Project) Detect(ctx context.Context, search Search) (found diagnose.Detection, err error) {
	if err := p.takeLine(); err != nil {
		return found, err
	}
	defer p.releaseLine()
	base := p.Settings()
	base.Role = Detecting
	var r *recorder
	attempts := search.attempts(base)
	for i := 0; i < len(attempts) && len(found.Candidates) == 0 && err == nil; i++ {
		s := attempts[i]
		if search.Listen {
			s.Role = Monitor
		}
		l, openErr := p.openLine(s, s.Port)
		if openErr != nil && i == 0 {
			return found, openErr
		} else if openErr != nil {
			continue // a rate that this port cannot do
		}
		if r == nil {
			if r, err = p.record("Detection", base, time.Now(), false); err != nil {
				l.Close()
				return found, err
			}
		}
		probe := search.probe(s, i == 0 || s.Baud != attempts[i-1].Baud)
		probe.Progress = func(text string) {
			search.Progress(fmt.Sprintf("%s, %d-octet link address: %s", s.lineConfig().Character(), s.LinkSize, text), i, len(attempts))
		}
		probe.Progress("listening")
		err = runScript(ctx, l, r, probe.Run)
		if found = probe.Found; probe.Occupied || search.Listen && probe.Heard.Frames() > 1 {
			found = probe.Heard.Detect()
		}
		for n := range found.Candidates {
			found.Candidates[n].Baud, found.Candidates[n].Parity = s.Baud, string(s.Parity)
		}
	}
	if err == nil && len(found.Candidates) == 0 {
		err = &NoAnswer{"No station was found on " + base.Port + ". Check the cable (TX and RX crossed, A and B on RS-485) and the station's power. If its link address is above 10, give it, or scan all addresses."}
	}
	if err != nil {
		return found, err
	}
	return found, p.reread(ctx, r, base.With(found.Candidates[0]))
}

// reread replaces a detection's session by one decoded with the sizes that were found.
func (p *Project) reread(ctx context.Context, r *recorder, s Settings) error {
	info := r.session.Info
	if info.End = r.next; s.SizesText() == info.Settings.SizesText() || s.Validate() != nil {
		return nil
	}
	again, err := p.DecodeAgain(ctx, info, s, func(int, int) {})
	if err != nil {
		return err
	}
	return errors.Join(p.store.RenameSession(again.ID, info.Name), p.store.DeleteSession(info.ID))
}
