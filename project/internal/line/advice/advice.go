// Package advice says what to check on a line that does not work.
package advice

import (
	"slices"
	"time"

	"probe101/engine/diagnose"
	"probe101/engine/message"
	"probe101/engine/trace"
	"probe101/project/internal/settings"
)

// Hint is advice on a line that does not work. Fix, if set, holds settings that fit its frames.
type Hint struct {
	Text string
	Fix  *settings.Settings

	// Message is Text as a message.
	Message message.Text
}

// NoAnswer is a station that stays silent. Its text says what to check.
type NoAnswer struct {
	Advice string
	advice message.Text
}

// NewNoAnswer returns one that can be worded in any language.
func NewNoAnswer(advice message.Text) *NoAnswer {
	return &NoAnswer{Advice: advice.String(), advice: advice}
}

func (e *NoAnswer) Error() string { return e.Message().String() }

// Message implements message.Source.
func (e *NoAnswer) Message() message.Text { return message.Or(e.advice, e.Advice) }

const (
	noisy = "Octets arrive, but no sound frames. Check the rate and the parity (the standard demands even), " +
		"the link address size, and that A and B are not swapped on RS-485."
	damaged = "The station answers, but some of its frames arrive damaged. Check the cable, its screen and ground, and the termination on RS-485."
	misfit  = "The messages do not fit these sizes of cause, common address and object address. Detect finds the right ones."

	// persistent is how often something must happen before it is worth a word.
	persistent = 3
	patience   = 5 * time.Second
)

// Silence says what to check when a station does not answer.
func Silence(plan settings.Plan, t diagnose.Totals) message.Text {
	if plan.Descriptor().Network {
		return message.New("No answer from %s. Check the address and the port, that the station lets this computer in, and that both ends agree on TLS.", plan.Port)
	}
	if t.Garbled > 0 {
		return noisy
	}
	if plan.Descriptor().Relays {
		return relaySilence(plan, t)
	}

	mode := "unbalanced"
	if plan.Balanced {
		mode = "balanced"
	}
	return message.New("No answer from link address %d on %s. Check the cable (TX and RX crossed, A and B on RS-485), the rate and parity (%s), "+
		"the link address and its size (%d), and the link mode (%s). Detect can find them.",
		plan.LinkAddr, plan.Port, plan.LineConfig().Character(), plan.LinkSize, mode)
}

func relaySilence(plan settings.Plan, t diagnose.Totals) message.Text {
	text := message.New("No answer from link address %d on %s. Check the cable (A and B on RS-485, or the idle state of the light on a fibre), "+
		"the rate and parity (%s), and the link address. Detect can find them.", plan.LinkAddr, plan.Port, plan.LineConfig().Character())
	if t.RX > 0 && t.Unanswered == 0 {
		text = message.New("Link address %d on %s answers, but refuses the reset of its link.", plan.LinkAddr, plan.Port)
	}
	if plan.ResetCU {
		return text
	}
	return message.Join(" ", text, "Some relays answer only reset CU, which destroys their waiting events: to send it, choose “Start with reset CU” (--reset-cu).")
}

// Line is how a connection has gone so far.
type Line struct {
	Plan     settings.Plan     // of the connection
	Project  settings.Settings // as they are now, which a fix starts from
	Totals   diagnose.Totals
	Recent   []trace.Chunk
	Age      time.Duration
	LinkUp   bool
	PortLost bool
	Refusal  message.Text // why a slave of IEC 104 last turned a client away, or why its monitor sees nothing
}

// Hint returns the advice that the line calls for, if any.
func (l Line) Hint() Hint {
	h := l.hint()
	h.Text = h.Message.String()
	return h
}

func (l Line) hint() Hint {
	if l.Plan.Descriptor().Network {
		return Hint{Message: l.networkText()}
	}
	if l.Totals.Misfits > 0 || l.Totals.Garbled >= persistent {
		if h, found := l.otherSizes(); found {
			return h
		}
	}
	return Hint{Message: l.text()}
}

func (l Line) networkText() message.Text {
	switch {
	case l.Refusal != "":
		return l.Refusal
	case l.Totals.Misfits > 0:
		return "Some messages do not fit IEC 104's field sizes. Set the other end to a cause of 2 octets, a common address of 2 and an object address of 3."
	}
	return ""
}

func (l Line) text() message.Text {
	t := l.Totals
	isMaster := l.Plan.Role == settings.Master
	switch {
	case l.PortLost:
		return ""
	case t.Garbled >= persistent && isMaster && l.LinkUp: // its sound replies are single characters
		return damaged
	case t.Garbled >= persistent:
		return noisy
	case t.Misfits > 0 && l.Plan.Descriptor().Relays:
		return "Some messages do not have the length of their type. See them in Traffic, and check that the other end speaks this protocol."
	case t.Misfits > 0:
		return misfit
	case isMaster && !l.LinkUp && t.Unanswered >= persistent:
		return Silence(l.Plan, t)
	case !isMaster && t.TX+t.RX == 0 && l.Age > patience:
		return message.New("Nothing arrives on %s. Check the cable (TX and RX crossed, A and B on RS-485), and that the master is running.", l.Plan.Port)
	case l.Plan.Role == settings.Slave && t.TX == 0 && t.RX > persistent:
		return message.New("Frames arrive, but none for link address %d. See in Traffic which address the master calls.", l.Plan.LinkAddr)
	}
	return ""
}

// otherSizes offers field sizes that fit the recent frames, if ours do not.
func (l Line) otherSizes() (Hint, bool) {
	var sample diagnose.Sample
	for _, c := range l.Recent {
		sample.Add(c)
	}
	found := sample.Detect()
	if found.Conclusive && found.Candidates[0].LineProtocol() != l.Plan.ProtocolInUse() {
		fix := l.Project.WithSizes(found.Candidates[0])
		return Hint{Message: message.New("These frames are those of %s: choose that protocol.", fix.Descriptor().Name()), Fix: &fix}, true
	}
	if l.Plan.Descriptor().HasFixedSizes() {
		return Hint{}, false
	}

	candidates := sample.DetectSizes().Candidates
	isOurs := func(c diagnose.Candidate) bool { return l.differences(c) == nil }
	if len(candidates) == 0 || slices.ContainsFunc(candidates, isOurs) {
		return Hint{}, false
	}

	best := candidates[0]
	if len(candidates) > 1 { // at most the link address size is known
		best.COTSize = l.Plan.COTSize
		best.CASize = l.Plan.CASize
		best.IOASize = l.Plan.IOASize
	}
	fix := l.Project.WithSizes(best)
	if isOurs(best) || fix.Validate() != nil {
		return Hint{}, false
	}
	return Hint{Message: message.New("These frames fit %s.", message.Join(" and ", l.differences(best)...)), Fix: &fix}, true
}

func (l Line) differences(c diagnose.Candidate) []message.Text {
	var parts []message.Text
	compare := func(theirs, ours int, size message.Text) {
		if theirs != ours {
			parts = append(parts, message.New(size, theirs))
		}
	}
	compare(int(c.LinkSize), l.Plan.LinkSize, "a %d-octet link address")
	compare(c.COTSize, l.Plan.COTSize, "a %d-octet cause")
	compare(c.CASize, l.Plan.CASize, "a %d-octet common address")
	compare(c.IOASize, l.Plan.IOASize, "a %d-octet object address")
	return parts
}
