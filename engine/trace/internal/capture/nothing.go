package capture

import (
	"slices"

	"probe101/engine/message"
)

// CaptureWhole is the remedy for packets that were cut short.
const CaptureWhole = "capture again without a limit on the packet length, as tcpdump -s 0 does"

// failedAttempts leaves out other ports than IEC 104's, unless the capture has nothing else.
func (r *Reader) failedAttempts() []Attempts {
	all := r.network.attempts
	usual := slices.DeleteFunc(slices.Clone(all), func(a Attempts) bool { return !isUsualPort(a.Server.Port()) })
	if len(usual) > 0 || r.Kind != undecided || r.summary.Foreign > 0 {
		return usual
	}
	return all
}

func (a Attempts) String() string { return a.Message().String() }

// Message implements message.Source.
func (a Attempts) Message() message.Text {
	switch {
	case a.Refused == 0:
		return message.Plural(a.Unanswered, "%d attempt to reach %s got no answer", "%d attempts to reach %s got no answer", a.Unanswered, a.Server)
	case a.Unanswered == 0:
		return message.Plural(a.Refused, "%d attempt to reach %s was refused", "%d attempts to reach %s were refused", a.Refused, a.Server)
	}
	return message.New("%d attempts to reach %s were refused or got no answer", a.Refused+a.Unanswered, a.Server)
}

// whyNothing explains a capture that had packets, but no line.
func (r *Reader) whyNothing() error {
	s := r.summary
	switch {
	case r.found:
		return nil
	case len(s.Others) > 0:
		return message.Errorf("the capture has no line at %q, but at %v", r.Endpoint, s.Others)
	case s.HasNetwork:
		return message.Errorf("the capture holds IEC 60870-5-104, and no serial line")
	case s.HasSerial && r.Kind == Network:
		return message.Errorf("the capture holds a serial line, and no IEC 60870-5-104")
	case len(s.Attempts) > 0:
		return message.Errorf("the capture has no frames: %s. Check the address and the port, that the server runs, and any firewall", s.Attempts[0])
	case r.network.cutPackets > 0:
		return message.Errorf("the capture has no whole frame, and kept only the start of its packets (%d): %s", r.network.cutPackets, message.Text(CaptureWhole))
	case r.hasIP && s.Foreign == 0:
		return message.Errorf("no TCP or UDP packet of the capture has any data: capture while the master and the station are talking")
	case r.hasIP:
		return message.Errorf("none of the capture's %d TCP and UDP connections carries FT1.2 frames or IEC 104: "+
			"capture the station's or the serial server's port, and check that it sends raw octets, without TLS", s.Foreign)
	case s.Unreadable != 0:
		return message.Errorf("the capture has link type %d, and no packet of TCP, UDP or a serial line (link type %d, RTAC serial)", s.Unreadable, linkRTAC)
	}
	return nil
}
