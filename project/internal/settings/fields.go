package settings

import (
	"slices"
	"time"

	"probe101/engine/line"
	"probe101/engine/message"
	"probe101/engine/point"
	"probe101/engine/slave"
	"probe101/engine/trace"
)

// Page groups the settings.
type Page string

// The pages.
const (
	ConnectionPage Page = "Connection"
	PortPage       Page = "Port"
	LinkPage       Page = "Link"
	NetworkPage    Page = "Network"
	SecurityPage   Page = "TLS"
	ClientsPage    Page = "Clients"
	AddressPage    Page = "Addresses"
	MasterPage     Page = "Master"
	SlavePage      Page = "Slave"
	ReportPage     Page = "Report"
)

var pageLabels = map[Page]message.Text{
	ConnectionPage: "Connection",
	PortPage:       "Port",
	LinkPage:       "Link",
	NetworkPage:    "Network",
	SecurityPage:   "TLS",
	ClientsPage:    "Clients",
	AddressPage:    "Addresses",
	MasterPage:     "Master",
	SlavePage:      "Slave",
	ReportPage:     "Report",
}

// Message implements message.Source. The value itself is what is stored, and never changes.
func (p Page) Message() message.Text { return message.Or(pageLabels[p], string(p)) }

// Field is one setting. The command line's flags and the window's forms are both made from Fields.
type Field struct {
	Page        Page
	Flag        string
	Label, Help string
	// Reconnects says that a running connection cannot take a change of it.
	Reconnects bool
	// Protocol is the first that has the setting, unless all have it. AppliesTo says which do.
	Protocol trace.Protocol
	// needs is the trait without which a protocol lacks the setting.
	needs trait
	access
}

// Fields lists every setting but the role and the private types.
var Fields = slices.Concat(connectionFields, portFields, linkFields, networkFields, securityFields, addressFields,
	networkMasterFields, masterFields, slaveFields, networkSlaveFields, clientFields, reportFields)

func field(flag string, label, help message.Text, a access) Field {
	return Field{Flag: flag, Label: label.String(), Help: help.String(), Reconnects: true, access: a}
}

// atOnce is a field whose change a running connection takes as it is.
func atOnce(flag string, label, help message.Text, a access) Field {
	return Field{Flag: flag, Label: label.String(), Help: help.String(), access: a}
}

// Reconnects reports whether going from some settings to others needs a new connection.
func (s Settings) Reconnects(to Settings) bool {
	differs := func(f Field) bool { return f.Reconnects && f.Get(s) != f.Get(to) }
	return s.Role != to.Role || s.Types != to.Types || slices.ContainsFunc(Fields, differs)
}

func onPage(page Page, fields ...Field) []Field {
	for i := range fields {
		fields[i].Page = page
	}
	return fields
}

var usualRates = []string{"300", "600", "1200", "2400", "4800", "9600", "19200", "38400", "57600", "115200"}

var connectionFields = onPage(ConnectionPage,
	protocolField,
	field("port", "Port", "COM3, a device path, tcp://host:port, listen://:port or demo",
		as(PortForm, text(func(s *Settings) *string { return &s.Port }, nil))),
	only(onNetwork, field("endpoint", "Station to watch", "a monitor's: an IP address, a port, or address:port; empty is port 2404",
		text(func(s *Settings) *string { return &s.Endpoint }, line.CheckEndpoint)))[0],
	serial(field("baud", "Rate, bit/s", "100 to 115200",
		offer(number(func(s *Settings) *int { return &s.Baud }, line.MinBaud, line.MaxBaud), usualRates...))),
	serial(field("parity", "Parity", "the standard demands even",
		oneOf(func(s *Settings) *line.Parity { return &s.Parity }, line.Even, line.None, line.Odd, line.Mark, line.Space))),
	serialStation(field("balanced", "Balanced link", "both ends send unasked; off: the master polls",
		onOff(func(s *Settings) *bool { return &s.Balanced }))),
	serial(field("link-addr", "Link address", "the station's address on the line",
		number(func(s *Settings) *int { return &s.LinkAddr }, 0, 65535))),
	field("ca", "Common address", "the station's address in each message",
		number(func(s *Settings) *int { return &s.CA }, 0, 65535)),
	sized(field("link-size", "Link address size", "octets; 0 only on a balanced link",
		size(func(s *Settings) *int { return &s.LinkSize }, 0, 2))),
	sized(field("cot-size", "Cause size", "octets; 2 adds an originator address",
		size(func(s *Settings) *int { return &s.COTSize }, 1, 2))),
	sized(field("ca-size", "Common address size", "octets",
		size(func(s *Settings) *int { return &s.CASize }, 1, 2))),
	sized(field("ioa-size", "Object address size", "octets",
		size(func(s *Settings) *int { return &s.IOASize }, 1, 3))),
)

var portFields = onPage(PortPage,
	field("port2", "Second port", "a monitor's tap on the other wire, or in 104 a master's standby address",
		as(PortForm, text(func(s *Settings) *string { return &s.Port2 }, nil))),
	serial(field("stop-bits", "Stop bits", "the standard demands 1",
		stopBits())),
	serial(field("rts", "RTS high", "its level without keying",
		onOff(func(s *Settings) *bool { return &s.RTS }))),
	serial(field("dtr", "DTR high", "powers some converters",
		onOff(func(s *Settings) *bool { return &s.DTR }))),
	serial(field("keying", "Key with RTS", "raise RTS around each frame, for radios and RS-485",
		onOff(func(s *Settings) *bool { return &s.Keying }))),
	serial(field("lead", "Lead time", "from RTS to the first bit",
		span(func(s *Settings) *time.Duration { return &s.Lead }, 0, 5*time.Second))),
	serial(field("trail", "Trail time", "from the last bit to the end of RTS",
		span(func(s *Settings) *time.Duration { return &s.Trail }, 0, 5*time.Second))),
	serial(field("wait-cts", "Wait for CTS", "with keying: send only once CTS is high",
		onOff(func(s *Settings) *bool { return &s.WaitCTS }))),
)

var linkFields = onPage(LinkPage,
	serial(field("timeout", "Reply time-out", "0 works it out from the rate",
		span(func(s *Settings) *time.Duration { return &s.Timeout }, 0, 5*time.Minute))),
	serial(field("repeats", "Repeats", "of a frame without reply, before the link counts as lost",
		number(func(s *Settings) *int { return &s.Repeats }, 0, 20))),
	serial(field("poll-interval", "Poll interval", "between polls of a station that has no data",
		span(func(s *Settings) *time.Duration { return &s.PollInterval }, 0, time.Hour))),
	station(field("max-length", "Maximum frame length", "the largest length octet L that we send",
		maxLength())),
	serial(field("no-e5", "Never send E5", "acknowledge with whole frames",
		onOff(func(s *Settings) *bool { return &s.FixedACK }))),
	serialStation(field("peer-addr", "Other end's address", "balanced: put into our frames; 0 is the link address",
		number(func(s *Settings) *int { return &s.PeerAddr }, 0, 65535))),
	serialStation(field("reverse-dir", "Reverse DIR", "balanced: the slave sets the direction bit",
		onOff(func(s *Settings) *bool { return &s.ReverseDIR }))),
)

var addressFields = onPage(AddressPage,
	field("stations", "Further stations", "link:CA, as in 2:2; 3:30,31@UTC",
		as(StationsForm, text(func(s *Settings) *string { return &s.Stations }, checkFurtherStations))),
	field("zone", "Station's time zone", "of its time tags: local, UTC, +01:00, Europe/Berlin",
		as(ZoneForm, text(func(s *Settings) *string { return &s.Zone }, fails(parseZone)))),
	station(atOnce("ioa-format", "Object address format", "bit widths as in 8.8.8 or 8.8.8,low-first; empty is decimal",
		as(AddressForm, text(func(s *Settings) *string { return &s.IOAFormat }, fails(point.ParseAddressFormat))))),
	station(field("originator", "Originator address", "in IEC 101 it needs a cause size of 2",
		number(func(s *Settings) *int { return &s.Originator }, 0, 255))),
	station(field("reverse-ca", "Reverse direction", "common address of the master's own points; 0 is off",
		number(func(s *Settings) *int { return &s.ReverseCA }, 0, 65534))),
)

var masterFields = onPage(MasterPage,
	relay(field("reset-cu", "Start with reset CU", "DESTROYS the relay's waiting events; only if it answers nothing else",
		onOff(func(s *Settings) *bool { return &s.ResetCU }))),
	field("interrogate", "Interrogate by itself", "on connect, link recovery and station restart",
		onOff(func(s *Settings) *bool { return &s.Interrogate })),
	field("interrogate-every", "Interrogate every", "0 is never",
		span(func(s *Settings) *time.Duration { return &s.InterrogateEvery }, 0, 24*time.Hour)),
	field("confirm-timeout", "Confirmation time-out", "stretched on slow lines",
		span(func(s *Settings) *time.Duration { return &s.ConfirmTimeout }, time.Second, time.Hour)),
	field("terminate-timeout", "Termination time-out", "also the longest pause in an answer or a transfer",
		span(func(s *Settings) *time.Duration { return &s.TerminateTimeout }, time.Second, time.Hour)),
	station(field("select-timeout", "Selection time-out", "from select to execute, as master and as slave",
		span(func(s *Settings) *time.Duration { return &s.SelectTimeout }, time.Second, time.Hour))),
	station(field("file-timeout", "File ready time-out", "a gateway may first have to fetch the file",
		span(func(s *Settings) *time.Duration { return &s.FileTimeout }, time.Second, time.Hour))),
	atOnce("lock-after", "Lock commands after", "this long without a command or a job, in the window; 0 is never",
		span(func(s *Settings) *time.Duration { return &s.LockAfter }, 0, 24*time.Hour)),
	atOnce("auto-fetch", "Fetch new files", "when the station announces one; a relay may then delete it",
		onOff(func(s *Settings) *bool { return &s.AutoFetch })),
	atOnce("multiply-rfa", "Multiply by RFA", "how disturbance records are scaled; off divides",
		onOff(func(s *Settings) *bool { return &s.MultiplyRFA })),
	atOnce("whole-counts", "Samples are whole counts", "how disturbance records are scaled; off takes them as fractions",
		onOff(func(s *Settings) *bool { return &s.WholeCounts })),
)

var slaveFields = onPage(SlavePage,
	relay(field("generic-services", "Generic services", "offer the identity and the measurands as generic data too",
		onOff(func(s *Settings) *bool { return &s.GenericServices }))),
	field("buffer", "Event buffer", "events kept per station",
		number(func(s *Settings) *int { return &s.Buffer }, 1, 1_000_000)),
	station(field("overflow-ioa", "Overflow point", "the single point that signals it; 0 is the highest address",
		number(func(s *Settings) *int { return &s.OverflowIOA }, 0, 1<<24-1))),
	station(field("cyclic-every", "Cyclic period", "of points whose transmit column says cyclic",
		span(func(s *Settings) *time.Duration { return &s.CyclicEvery }, 10*time.Millisecond, 24*time.Hour))),
	station(field("background-every", "Background period", "of points whose transmit column says background",
		span(func(s *Settings) *time.Duration { return &s.BackgroundEvery }, 10*time.Millisecond, 24*time.Hour))),
	station(field("counter-mode", "Counter mode", "A, B freeze by themselves; A, D send by themselves",
		oneOf(func(s *Settings) *slave.CounterMode { return &s.CounterMode }, slave.ModeA, slave.ModeB, slave.ModeC, slave.ModeD))),
	station(field("freeze-every", "Freeze period", "in counter modes A and B",
		span(func(s *Settings) *time.Duration { return &s.FreezeEvery }, 10*time.Millisecond, 24*time.Hour))),
	station(field("delete-fetched", "Forget fetched files", "as many relays do",
		onOff(func(s *Settings) *bool { return &s.DeleteFetched }))),
	station(field("unterminated-set-points", "Set points end unterminated", "confirm them and say no more, as the standard allows",
		onOff(func(s *Settings) *bool { return &s.UnterminatedSetPoints }))),
	field("tag-weekday", "Day of the week", "fill it in in time tags",
		onOff(func(s *Settings) *bool { return &s.TagWeekday })),
	field("tag-summer-time", "Summer-time bit", "set it in time tags in summer",
		onOff(func(s *Settings) *bool { return &s.TagSummerTime })),
	serialStation(field("announce-hour", "Announce the hour", "send the time ahead of each hour's first event",
		onOff(func(s *Settings) *bool { return &s.AnnounceHour }))),
)

var reportFields = onPage(ReportPage,
	atOnce("site", "Site", "printed on the report",
		text(func(s *Settings) *string { return &s.Site }, nil)),
	atOnce("device", "Device", "printed on the report",
		text(func(s *Settings) *string { return &s.Device }, nil)),
	atOnce("technician", "Technician", "printed on the report",
		text(func(s *Settings) *string { return &s.Technician }, nil)),
)
