package settings

import (
	"cmp"
	"net"
	"net/netip"
	"strings"

	"probe101/engine/asdu"
	"probe101/engine/line"
	"probe101/engine/link"
	"probe101/engine/master"
	"probe101/engine/message"
	"probe101/engine/trace"
)

const (
	// networkLink is the one link behind which all of IEC 104's stations lie.
	networkLink = 1
	// networkControl is the size of its control field, which the length octet counts.
	networkControl = 4
)

// ErrNoAllow is a slave that would listen on a network without a word on whom to let in.
var ErrNoAllow = message.Errorf("a slave that others can reach must be told whom to let in")

// HasStandby reports a master on a network that has a second address.
func (s Settings) HasStandby() bool {
	return s.Descriptor().Network && s.Role != Slave && s.Port2 != ""
}

// StartWarning is what the user must know before data transfer is started.
const StartWarning = "Starting data transfer at a station in service can disconnect the control centre, and takes its waiting events."

// MayDisplace reports a master that would start data transfer at a real station, and whose user has not yet agreed to that.
func (s Settings) MayDisplace() bool {
	return s.Descriptor().Network && s.Role == Master && !s.Simulated() && !s.NoStart && !s.StartAgreed
}

// CommandType is the type as which a command is sent.
func (s Settings) CommandType(t asdu.Type) asdu.Type {
	if s.TimedCommands && s.Descriptor().Permits(t.WithFullTime()) {
		return t.WithFullTime()
	}
	return t
}

func (s Settings) credentials() line.Credentials {
	return line.Credentials{
		Certificate: s.TLSCert,
		Key:         s.TLSKey,
		Trust:       s.TLSTrust,
		ServerName:  s.TLSName,
		Legacy:      s.TLSLegacy,
	}
}

func (s Settings) networkSummary() message.Text {
	text := message.New("%s · CA %d", s.Descriptor().Name(), s.CA)
	if s.UsesTLS() {
		text = message.New("%s · TLS", text)
	}
	return text
}

// asTyped has the standard's value for each that is not set.
func (s Settings) asTyped() link.Parameters {
	usual := link.DefaultParameters()
	return link.Parameters{
		K:  cmp.Or(s.K, usual.K),
		W:  cmp.Or(s.W, usual.W),
		T0: cmp.Or(s.T0, usual.T0),
		T1: cmp.Or(s.T1, usual.T1),
		T2: cmp.Or(s.T2, usual.T2),
		T3: cmp.Or(s.T3, usual.T3),
	}
}

// Parameters are those that are used. A w or t2 that would stall a peer with the same settings is cut to two thirds of k or t1.
func (s Settings) Parameters() link.Parameters {
	p := s.asTyped()
	if p.W > p.K {
		p.W = max(1, p.K*2/3)
	}
	if p.T2 >= p.T1 {
		p.T2 = p.T1 * 2 / 3
	}
	return p
}

// Warning tells of settings that work, but not as they were typed. It is empty if there are none.
func (s Settings) Warning() string { return s.WarningMessage().String() }

// WarningMessage is Warning as a message.
func (s Settings) WarningMessage() message.Text {
	typed := s.asTyped()
	used := s.Parameters()
	var parts []message.Text
	if s.Descriptor().Network && typed.T2 != used.T2 {
		parts = append(parts, message.New("t2 must lie below t1, so %s is used. The other end's t2 must too.", SpanText(used.T2.Round(1e6))))
	}
	if s.Descriptor().Network && typed.W != used.W {
		parts = append(parts, message.New("w must not lie above k, so %d is used.", used.W))
	}
	return message.Join(" ", parts...)
}

// parseGroups reads lists of clients, with semicolons between the groups.
func parseGroups(text string) ([][]netip.Prefix, error) {
	var groups [][]netip.Prefix
	for item := range strings.SplitSeq(text, ";") {
		members, err := line.ParseClients(item)
		if err != nil {
			return nil, err
		}
		if members != nil {
			groups = append(groups, members)
		}
	}
	if len(groups) > link.MaxGroups {
		return nil, message.Errorf("there can be at most %d redundancy groups", link.MaxGroups)
	}
	return groups, nil
}

// RedundancyGroups are the clients that the settings put together.
func (p Plan) RedundancyGroups() [][]netip.Prefix { return p.groups }

// checkNetwork leaves the addresses to NetworkConfig, since a project is saved while its role changes.
func (p Plan) checkNetwork() error {
	c := p.credentials()
	if c.IsOn() && (c.Certificate == "" || c.Trust == "") {
		return message.Errorf("TLS needs our certificate, its key, and the certificates that we trust. The key may be in the certificate's file")
	}
	return nil
}

// NetworkConfig is how the line is opened in the plan's role.
func (p Plan) NetworkConfig() (line.NetworkConfig, error) {
	cfg := line.NetworkConfig{TLS: p.credentials(), Timeout: p.Parameters().T0, Allow: p.allowed}
	var err error
	switch p.Role {
	case Monitor, Detecting:
		err = message.Errorf("IEC 104 has no line to search: watch its network as monitor, or import a capture")
	case Slave:
		cfg.Listen, err = p.listenAddress()
	default:
		cfg.Servers, err = p.serverAddresses()
	}
	return cfg, err
}

// Watches reports a monitor of a network.
func (s Settings) Watches() bool { return s.Role == Monitor && s.Descriptor().Network }

// checkWatch lets only a monitor of a network have an interface as its port, and that nothing else.
func (s Settings) checkWatch() error {
	name, isInterface := strings.CutPrefix(s.Port, line.WatchScheme)
	switch {
	case s.Watches() && (!isInterface || name == ""):
		return message.Errorf("a monitor of IEC 104 watches a network interface: choose one, as in %seth0", line.WatchScheme)
	case !s.Watches() && s.Role == Monitor:
		return message.Errorf("only IEC 104 can be watched on a network interface: choose that protocol")
	case !s.Watches():
		return message.Errorf("nothing can be sent on %s, which is only for a monitor: choose another port", s.Port)
	}
	return nil
}

// CheckNetwork says why IEC 104 cannot connect with these settings.
func (s Settings) CheckNetwork() error {
	if s.Port != "" && (s.Watches() || strings.HasPrefix(s.Port, line.WatchScheme)) {
		return s.checkWatch()
	}
	if !s.Descriptor().Network || s.Port == "" || s.Simulated() {
		return nil
	}
	_, err := Assume(s).NetworkConfig()
	return err
}

func (p Plan) serverAddresses() ([]string, error) {
	var addresses []string
	for _, text := range []string{p.Port, p.Port2} {
		if text == "" {
			continue
		}
		host, port, err := line.ParseAddress(text, "tcp", p.credentials().IsOn())
		if err != nil {
			return nil, err
		}
		addresses = append(addresses, net.JoinHostPort(cmp.Or(host, "127.0.0.1"), port))
	}
	return addresses, nil
}

// listenAddress takes no host for loopback, unless clients are named.
func (p Plan) listenAddress() (string, error) {
	text := p.Port
	if number := strings.TrimPrefix(text, "listen://"); number != "" && strings.Trim(number, "0123456789") == "" {
		text = "listen://:" + number
	}

	host, port, err := line.ParseAddress(text, "listen", p.credentials().IsOn())
	switch {
	case err != nil:
		return "", err
	case len(p.allowed) > 0:
	case host == "":
		host = "127.0.0.1"
	case !line.IsLoopback(host):
		return "", ErrNoAllow
	}
	return net.JoinHostPort(host, port), nil
}

func (p Plan) rawForNetwork(octets []byte, asFrame bool) (master.Raw, error) {
	const header = 2 + networkControl
	e := trace.Entry{}
	e.Frame.Raw = octets
	p.Format().Parse(&e)

	r := master.Raw{Octets: octets, Frame: asFrame || e.IsAPDU()}
	if len(octets) > p.MaxASDU()+header || !r.Frame && len(octets) > p.MaxASDU() {
		return r, message.Errorf("%d octets are too many: an ASDU has at most %d, and a frame %d", len(octets), p.MaxASDU(), p.MaxASDU()+header)
	}
	return r, nil
}
