package project

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"
	_ "time/tzdata" // Windows has no zone database

	"probe101/engine/asdu"
	"probe101/engine/ft12"
	"probe101/engine/line"
	"probe101/engine/link"
	"probe101/engine/master"
	"probe101/engine/point"
	"probe101/engine/slave"
	"probe101/engine/trace"
)

// Role is what Probe101 is on the line.
type Role string

// The roles. The last three only label sessions.
const (
	Master    Role = "master"
	Slave     Role = "slave"
	Monitor   Role = "monitor"
	Imported  Role = "import"
	Checking  Role = "check"
	Detecting Role = "detect"
)

// Settings are a project's settings. Each session keeps those it was made with.
// The JSON keys are part of the project file's format.
type Settings struct {
	Role     Role        `json:"role"`
	Port     string      `json:"port"`
	Port2    string      `json:"port2"`
	Baud     int         `json:"baud"`
	Parity   line.Parity `json:"parity"`
	StopBits float64     `json:"stop_bits"`

	RTS     bool          `json:"rts"`
	DTR     bool          `json:"dtr"`
	Keying  bool          `json:"keying"`
	Lead    time.Duration `json:"lead"`
	Trail   time.Duration `json:"trail"`
	WaitCTS bool          `json:"wait_cts"`

	Balanced     bool          `json:"balanced"`
	LinkAddr     int           `json:"link_addr"`
	PeerAddr     int           `json:"peer_addr"` // 0 is the same as LinkAddr
	LinkSize     int           `json:"link_size"`
	ReverseDIR   bool          `json:"reverse_dir"`
	FixedACK     bool          `json:"fixed_ack"`
	Timeout      time.Duration `json:"timeout"` // 0 is by 6.2.2
	Repeats      int           `json:"repeats"`
	PollInterval time.Duration `json:"poll_interval"`
	MaxLength    int           `json:"max_length"` // 0 is 255

	CA         int    `json:"ca"`
	COTSize    int    `json:"cot_size"`
	CASize     int    `json:"ca_size"`
	IOASize    int    `json:"ioa_size"`
	IOAFormat  string `json:"ioa_format"`
	Originator int    `json:"originator"`
	Zone       string `json:"zone"`
	Stations   string `json:"stations"`   // further ones, as "2:2,3@UTC; 4:4"
	ReverseCA  int    `json:"reverse_ca"` // 0 is no reverse direction
	Types      string `json:"types"`

	Interrogate      bool          `json:"interrogate"`
	InterrogateEvery time.Duration `json:"interrogate_every"`
	ConfirmTimeout   time.Duration `json:"confirm_timeout"`
	TerminateTimeout time.Duration `json:"terminate_timeout"`
	SelectTimeout    time.Duration `json:"select_timeout"`
	FileTimeout      time.Duration `json:"file_timeout"`
	AutoFetch        bool          `json:"auto_fetch"`
	MultiplyRFA      bool          `json:"multiply_rfa"`

	Buffer          int               `json:"buffer"`
	OverflowIOA     int               `json:"overflow_ioa"`
	CyclicEvery     time.Duration     `json:"cyclic_every"`
	BackgroundEvery time.Duration     `json:"background_every"`
	CounterMode     slave.CounterMode `json:"counter_mode"`
	FreezeEvery     time.Duration     `json:"freeze_every"`
	DeleteFetched   bool              `json:"delete_fetched"`

	UnterminatedSetPoints bool `json:"unterminated_set_points"`
	TagWeekday            bool `json:"tag_weekday"`
	TagSummerTime         bool `json:"tag_summer_time"`
	AnnounceHour          bool `json:"announce_hour"`

	Site       string `json:"site"`
	Device     string `json:"device"`
	Technician string `json:"technician"`
}

// DefaultSettings returns the settings of a new project.
func DefaultSettings() Settings {
	return Settings{
		Role: Master, Baud: 9600, Parity: line.Even, StopBits: 1, RTS: true, DTR: true, Lead: 20 * time.Millisecond, Trail: 5 * time.Millisecond,
		LinkAddr: 1, LinkSize: 1, MaxLength: ft12.MaxLength, Repeats: 3, PollInterval: 100 * time.Millisecond, CA: 1, COTSize: 1, CASize: 1, IOASize: 2,
		Interrogate: true, ConfirmTimeout: 5 * time.Second, TerminateTimeout: 10 * time.Second, SelectTimeout: 30 * time.Second, FileTimeout: 2 * time.Minute,
		Buffer: 10000, CyclicEvery: 5 * time.Second, BackgroundEvery: time.Minute, CounterMode: slave.ModeC, FreezeEvery: time.Minute,
	}
}

// Validate names the first setting that is wrong, by itself or beside another.
func (s Settings) Validate() error {
	for _, f := range Fields {
		if err := f.Set(new(Settings), f.Get(s)); err != nil {
			return fmt.Errorf("%s: %w", f.Label, err)
		}
	}
	if _, err := asdu.ParsePrivate(s.Types); err != nil {
		return fmt.Errorf("private types: %w", err)
	}
	stations, _ := s.stations()
	size, global := ft12.AddressSize(s.LinkSize), s.sizes().Global()
	switch {
	case s.LinkSize == 0 && !s.Balanced && s.Role != Imported && s.Role != Monitor:
		return errors.New("only a balanced link can do without a link address: choose balanced, or a link address size of 1 or 2")
	case s.Balanced && slices.ContainsFunc(stations, func(st station) bool { return st.link != stations[0].link }):
		return errors.New("a balanced link has one station: give further common addresses the same link address")
	case s.Originator != 0 && s.COTSize == 1:
		return errors.New("an originator address needs a cause size of 2")
	case s.ReverseCA != 0 && (s.ReverseCA == s.CA || s.ReverseCA >= int(global)):
		return errors.New("the reverse direction needs a common address of its own, below the global one")
	case s.MaxLength != 0 && s.MaxLength < s.leastLength():
		return fmt.Errorf("a frame of length %d cannot hold every type with these field sizes: give a maximum frame length of %d or more", s.MaxLength, s.leastLength())
	case s.OverflowIOA > int(s.sizes().MaxIOA()):
		return errors.New("the overflow point's address is too large for the object address size")
	}
	for i, st := range stations {
		switch {
		case size > 0 && (st.link > size.Broadcast() || st.link == size.Broadcast() && !s.Balanced || s.PeerAddr > int(size.Broadcast())):
			return fmt.Errorf("link address %d is too large for %d octet: use a smaller address, or a link address size of 2", max(int(st.link), s.PeerAddr), size)
		case st.ca > global || st.ca == global && s.Role == Slave:
			return fmt.Errorf("common address %d is too large for %d octet: use a smaller address, or a common address size of 2", st.ca, s.CASize)
		case slices.ContainsFunc(stations[:i], func(other station) bool { return other.ca == st.ca }):
			return fmt.Errorf("common address %d is given twice: each station needs its own (7.1)", st.ca)
		}
	}
	return nil
}

// maxASDU is the longest ASDU that may be sent.
func (s Settings) maxASDU() int { return ft12.AddressSize(s.LinkSize).MaxASDUWithin(s.MaxLength) }

// leastLength is the length octet of a frame with one directory entry, the longest standard object.
func (s Settings) leastLength() int {
	const control, entry = 1, 13
	return control + s.LinkSize + s.sizes().HeaderSize() + s.IOASize + entry
}

func (s Settings) sizes() asdu.Profile {
	return asdu.Profile{COT: s.COTSize, CA: s.CASize, IOA: s.IOASize}
}

// Format is how the line's octets are read.
func (s Settings) Format() trace.Format {
	f := trace.Format{Link: ft12.AddressSize(s.LinkSize), ASDU: s.sizes()}
	if s.Types != "" {
		f.ASDU.Private, _ = asdu.ParsePrivate(s.Types) // checked by Validate
	}
	return f
}

// AddressFormat is how object addresses are written.
func (s Settings) AddressFormat() point.AddressFormat {
	f, _ := point.ParseAddressFormat(s.IOAFormat) // checked by Validate
	return f
}

// Simulated reports the built-in substation in place of a port.
func (s Settings) Simulated() bool { return s.Port == DemoPort }

// Summary gives the settings that matter most in one line.
func (s Settings) Summary() string {
	text := fmt.Sprintf("%s · link %d · CA %d", s.lineConfig().Character(), s.LinkAddr, s.CA)
	if s.Balanced {
		text += " · balanced"
	}
	return text
}

// SizesText gives the four field sizes.
func (s Settings) SizesText() string {
	return fmt.Sprintf("link %d, cause %d, common address %d, object address %d", s.LinkSize, s.COTSize, s.CASize, s.IOASize)
}

func (s Settings) lineConfig() line.Config {
	return line.Config{
		Port: s.Port, Baud: s.Baud, Parity: s.Parity, StopBits: s.StopBits, RTS: s.RTS, DTR: s.DTR, Passive: s.Role == Monitor,
		Keying: line.Keying{On: s.Keying, Lead: s.Lead, Trail: s.Trail, WaitCTS: s.WaitCTS},
	}
}

// replyTimeout is T0 of 6.2.2 for a reply of at most that many octets.
func (s Settings) replyTimeout(longest int) time.Duration {
	const reaction = 50 * time.Millisecond
	t := link.Timing{Baud: s.Baud, LongestFrame: longest, Reaction: reaction + s.lineConfig().Allowance()}
	return cmp.Or(s.Timeout, t.Timeout(s.Balanced, ft12.AddressSize(s.LinkSize)))
}

func (s Settings) linkConfig() link.Config {
	c := link.Config{
		Balanced: s.Balanced, Size: ft12.AddressSize(s.LinkSize), Timeout: s.replyTimeout(ft12.MaxFrame), Repeats: s.Repeats,
		PollInterval: s.PollInterval, FixedACK: s.FixedACK, DIR: (s.Role != Slave) != s.ReverseDIR,
	}
	if s.PeerAddr != 0 {
		c.Peer = new(ft12.Address(s.PeerAddr))
	}
	return c
}

// timeouts stretches the application's timers on slow lines, where they could
// end before the link has finished its repeats.
func (s Settings) timeouts() master.Timeouts {
	least := time.Duration(s.Repeats+3) * s.replyTimeout(ft12.MaxFrame)
	return master.Timeouts{Confirm: max(s.ConfirmTimeout, least), Terminate: max(s.TerminateTimeout, least), Select: s.SelectTimeout, FileReady: max(s.FileTimeout, least)}
}

// station is one common address, its link address and its time zone.
type station struct {
	link ft12.Address
	ca   asdu.CA
	zone *time.Location
}

func parseZone(name string) (*time.Location, error) {
	name = strings.TrimSpace(name)
	if name == "" || strings.EqualFold(name, "local") {
		return time.Local, nil
	}
	if t, err := time.Parse("-07:00", strings.TrimPrefix(strings.ToUpper(name), "UTC")); err == nil {
		_, offset := t.Zone()
		return time.FixedZone(name, offset), nil
	}
	zone, err := time.LoadLocation(strings.Replace(name, "utc", "UTC", 1))
	if err != nil {
		return time.Local, fmt.Errorf("%q is no time zone: write local, UTC, +01:00 or Europe/Berlin", name)
	}
	return zone, nil
}

func (s Settings) stations() ([]station, error) {
	zone, _ := parseZone(s.Zone)
	all := []station{{ft12.Address(s.LinkAddr), asdu.CA(s.CA), zone}}
	for _, item := range strings.FieldsFunc(strings.ReplaceAll(s.Stations, ", ", ","), func(r rune) bool { return r == ';' || r == ' ' }) {
		addresses, zoneName, own := strings.Cut(item, "@")
		linkText, caTexts, both := strings.Cut(addresses, ":")
		st, err := station{zone: zone}, error(nil)
		if own {
			st.zone, err = parseZone(zoneName)
		}
		if !both {
			caTexts = linkText
		}
		for caText := range strings.SplitSeq(caTexts, ",") {
			linkAddr, linkOK := point.ParseWhole(linkText)
			ca, caOK := point.ParseWhole(caText)
			if err != nil || !linkOK || !caOK || max(linkAddr, ca) > 0xFFFF || ca == 0 {
				return all, cmp.Or(err, fmt.Errorf("%q is no station: write link:CA, as in 2:2; 3:30,31@UTC", item))
			}
			st.link, st.ca = ft12.Address(linkAddr), asdu.CA(ca)
			all = append(all, st)
		}
	}
	return all, nil
}

// stationsWith adds the list's further common addresses, behind the first link address.
func (s Settings) stationsWith(points *point.List) []station {
	all, _ := s.stations()
	last := asdu.CA(0)
	for _, p := range points.All() {
		known := p.CA == last || slices.ContainsFunc(all, func(st station) bool { return st.ca == p.CA })
		if last = p.CA; !known && int(p.CA) != s.ReverseCA && p.CA < s.sizes().Global() {
			all = append(all, station{all[0].link, p.CA, all[0].zone})
		}
	}
	return all
}

// zones returns the time zone of each common address.
func (s Settings) zones() func(asdu.CA) *time.Location {
	all, _ := s.stations()
	return func(ca asdu.CA) *time.Location {
		return all[max(0, slices.IndexFunc(all, func(st station) bool { return st.ca == ca }))].zone
	}
}
