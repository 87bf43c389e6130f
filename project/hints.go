package project

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"probe101/engine/diagnose"
)

// Hint is advice on a line that does not work. Fix, if set, holds settings that fit its frames.
type Hint struct {
	Text string
	Fix  *Settings
}

type hint struct {
	Hint
	at time.Time
}

const noisyAdvice = "Octets arrive, but no sound frames. Check the rate and the parity (the standard demands even), the link address size, and that A and B are not swapped on RS-485."

func silenceAdvice(s Settings, t diagnose.Totals) string {
	if t.Garbled > 0 {
		return noisyAdvice
	}
	mode := "unbalanced"
	if s.Balanced {
		mode = "balanced"
	}
	return fmt.Sprintf("No answer from link address %d on %s. Check the cable (TX and RX crossed, A and B on RS-485), the rate and parity (%s), "+
		"the link address and its size (%d), and the link mode (%s). Detect can find them.", s.LinkAddr, s.Port, s.lineConfig().Character(), s.LinkSize, mode)
}

// Hint returns the advice that the latest traffic calls for, if any.
func (l *Live) Hint() Hint {
	l.statusMu.Lock()
	last := l.hint
	l.statusMu.Unlock()
	if time.Since(last.at) > time.Second {
		last = hint{l.advise(), time.Now()}
		l.change(func(*Status) { l.hint = last })
	}
	return last.Hint
}

func (l *Live) advise() Hint {
	const persistent, patience = 3, 5 * time.Second
	s, t, status := l.Info.Settings, l.Totals(), l.Status()
	if t.Misfits > 0 || t.Garbled >= persistent {
		if h, ok := l.otherProfile(); ok {
			return h
		}
	}
	switch {
	case status.Port != nil:
	case t.Garbled >= persistent && s.Role == Master && status.LinksUp > 0: // its sound replies are single characters
		return Hint{Text: "The station answers, but some of its frames arrive damaged. Check the cable, its screen and ground, and the termination on RS-485."}
	case t.Garbled >= persistent:
		return Hint{Text: noisyAdvice}
	case t.Misfits > 0:
		return Hint{Text: "The messages do not fit these sizes of cause, common address and object address. Detect finds the right ones."}
	case s.Role == Master && status.LinksUp == 0 && t.Unanswered >= persistent:
		return Hint{Text: silenceAdvice(s, t)}
	case s.Role != Master && t.TX+t.RX == 0 && time.Since(l.Info.Started) > patience:
		return Hint{Text: "Nothing arrives on " + s.Port + ". Check the cable (TX and RX crossed, A and B on RS-485), and that the master is running."}
	case s.Role == Slave && t.TX == 0 && t.RX > persistent:
		return Hint{Text: fmt.Sprintf("Frames arrive, but none for link address %d. See in Traffic which address the master calls.", s.LinkAddr)}
	}
	return Hint{}
}

func (l *Live) otherProfile() (Hint, bool) {
	var sample diagnose.Sample
	l.recorder.mu.Lock()
	for _, c := range l.recorder.recent {
		sample.Add(c)
	}
	l.recorder.mu.Unlock()
	s, candidates := l.Info.Settings, sample.Detect().Candidates
	differences := func(c diagnose.Candidate) (parts []string) {
		sizes, ours := []int{int(c.LinkSize), c.COTSize, c.CASize, c.IOASize}, []int{s.LinkSize, s.COTSize, s.CASize, s.IOASize}
		for i, name := range []string{"link address", "cause", "common address", "object address"} {
			if sizes[i] != ours[i] {
				parts = append(parts, fmt.Sprintf("a %d-octet %s", sizes[i], name))
			}
		}
		return parts
	}
	if len(candidates) == 0 || slices.ContainsFunc(candidates, func(c diagnose.Candidate) bool { return differences(c) == nil }) {
		return Hint{}, false
	}
	best := candidates[0]
	if len(candidates) > 1 { // at most the link address size is known
		best.COTSize, best.CASize, best.IOASize = s.COTSize, s.CASize, s.IOASize
	}
	if differences(best) == nil {
		return Hint{}, false
	}
	fix := l.project.Settings().WithSizes(best)
	return Hint{"These frames fit " + strings.Join(differences(best), " and ") + ".", &fix}, fix.Validate() == nil
}
