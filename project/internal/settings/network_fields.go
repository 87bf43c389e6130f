package settings

import (
	"strconv"
	"strings"
	"time"

	"probe101/engine/line"
)

const (
	largestWindow = 1<<15 - 1
	longestTimer  = 255 * time.Second
)

var networkFields = only(onNetwork, onPage(NetworkPage,
	field("k", "Window, k", "frames that may be unacknowledged",
		window(func(s *Settings) *int { return &s.K }, func(s Settings) int { return s.asTyped().K })),
	field("w", "Acknowledge after, w", "frames; at most two thirds of the other end's k",
		window(func(s *Settings) *int { return &s.W }, func(s Settings) int { return s.asTyped().W })),
	field("t0", "Connecting, t0", "for a connection to open",
		timer(func(s *Settings) *time.Duration { return &s.T0 }, func(s Settings) time.Duration { return s.asTyped().T0 }, longestTimer)),
	field("t1", "Answer, t1", "for an acknowledgement, before the connection is closed",
		timer(func(s *Settings) *time.Duration { return &s.T1 }, func(s Settings) time.Duration { return s.asTyped().T1 }, longestTimer)),
	field("t2", "Acknowledge within, t2", "well below the other end's t1",
		timer(func(s *Settings) *time.Duration { return &s.T2 }, func(s Settings) time.Duration { return s.asTyped().T2 }, longestTimer)),
	field("t3", "Test after, t3", "of silence",
		timer(func(s *Settings) *time.Duration { return &s.T3 }, func(s Settings) time.Duration { return s.asTyped().T3 }, 48*time.Hour)),
)...)

var securityFields = only(onNetwork, onPage(SecurityPage,
	field("tls-cert", "Our certificate", "a PEM, DER or PKCS #12 file; with none, TLS is off",
		as(FileForm, text(func(s *Settings) *string { return &s.TLSCert }, nil))),
	field("tls-key", "Our key", "unless the certificate's file has it; a password is asked for, and never stored",
		as(FileForm, text(func(s *Settings) *string { return &s.TLSKey }, nil))),
	field("tls-trust", "Trusted certificates", "a PEM or DER file: the other end's authority, or its own",
		as(FileForm, text(func(s *Settings) *string { return &s.TLSTrust }, nil))),
	field("tls-name", "Station's certificate name", "if that is not its host name or address",
		text(func(s *Settings) *string { return &s.TLSName }, nil)),
	field("tls-legacy", "Older stations", "also allow RSA and CBC cipher suites, and as master renegotiation",
		onOff(func(s *Settings) *bool { return &s.TLSLegacy })),
)...)

var networkMasterFields = only(onNetwork, onPage(MasterPage,
	field("no-start", "Do not start data transfer", "only connect and test; a control centre is left alone",
		onOff(func(s *Settings) *bool { return &s.NoStart })),
	field("timed-commands", "Commands with time", "send types 45 to 51 as 58 to 64",
		onOff(func(s *Settings) *bool { return &s.TimedCommands })),
)...)

var networkSlaveFields = only(onNetwork, onPage(SlavePage,
	field("max-command-age", "Oldest command", "one with an older time tag is dropped; 0 is no limit",
		span(func(s *Settings) *time.Duration { return &s.MaxCommandAge }, 0, 24*time.Hour)),
)...)

var clientFields = only(onNetwork, onPage(ClientsPage,
	field("allow", "Allowed clients", "addresses or prefixes, or any; needed unless it listens on loopback",
		as(ClientsForm, text(func(s *Settings) *string { return &s.Allow }, fails(line.ParseClients)))),
	field("groups", "Redundancy groups", "as in 10.0.0.1,10.0.0.2; 10.0.1.0/24. Any other address is a group by itself",
		as(GroupsForm, text(func(s *Settings) *string { return &s.Groups }, fails(parseGroups)))),
)...)

func window(field func(*Settings) *int, value func(Settings) int) access {
	a := number(field, 1, largestWindow)
	a.Get = func(s Settings) string { return strconv.Itoa(value(s)) }
	return a
}

// timer also takes a bare number, since stations give these in seconds.
func timer(field func(*Settings) *time.Duration, value func(Settings) time.Duration, most time.Duration) access {
	const least = 100 * time.Millisecond
	a := span(field, least, most)
	a.Get = func(s Settings) string { return SpanText(value(s)) }
	set := a.Set
	a.Set = func(s *Settings, text string) error {
		if text != "" && strings.Trim(text, "0123456789.") == "" {
			text += "s"
		}
		return set(s, text)
	}
	return a
}
