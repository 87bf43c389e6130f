// Package settings holds a project's settings as they are typed and stored, and the Plan that they parse into.
package settings

import (
	"cmp"
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"time"

	"probe101/engine/diagnose"
	"probe101/engine/ft12"
	"probe101/engine/line"
	"probe101/engine/link"
	"probe101/engine/message"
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

var roleLabels = map[Role]message.Text{
	Master:    "master",
	Slave:     "slave",
	Monitor:   "monitor",
	Imported:  "import",
	Checking:  "check",
	Detecting: "detect",
}

// Message implements message.Source. The value itself is what is stored, and never changes.
func (r Role) Message() message.Text { return message.Or(roleLabels[r], string(r)) }

// DemoPort is the port name of the built-in substation.
const DemoPort = "demo"

// Settings are a project's settings. Each session keeps those it was made with.
// The JSON keys are part of the project file's format.
type Settings struct {
	Role     Role           `json:"role"`
	Protocol trace.Protocol `json:"protocol"` // see ProtocolInUse
	Port     string         `json:"port"`
	Port2    string         `json:"port2"`
	Baud     int            `json:"baud"`
	Parity   line.Parity    `json:"parity"`
	StopBits float64        `json:"stop_bits"`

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

	// IEC 104's. Of k, w and the timers, 0 stands for the standard's value.
	K             int           `json:"k"`
	W             int           `json:"w"`
	T0            time.Duration `json:"t0"`
	T1            time.Duration `json:"t1"`
	T2            time.Duration `json:"t2"`
	T3            time.Duration `json:"t3"`
	NoStart       bool          `json:"no_start"`
	StartAgreed   bool          `json:"start_agreed"` // the user has read what starting can do to a station in service
	TimedCommands bool          `json:"timed_commands"`
	MaxCommandAge time.Duration `json:"max_command_age"` // 0 is no limit
	Allow         string        `json:"allow"`
	Groups        string        `json:"groups"` // as "10.0.0.1,10.0.0.2; 10.0.1.0/24"
	TLSCert       string        `json:"tls_cert"`
	TLSKey        string        `json:"tls_key"`
	TLSTrust      string        `json:"tls_trust"`
	TLSName       string        `json:"tls_name"`
	TLSLegacy     bool          `json:"tls_legacy"`
	Endpoint      string        `json:"endpoint,omitempty"` // that a monitor watches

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
	LockAfter        time.Duration `json:"lock_after"` // 0 is never
	AutoFetch        bool          `json:"auto_fetch"`
	MultiplyRFA      bool          `json:"multiply_rfa"`
	WholeCounts      bool          `json:"whole_counts,omitempty"`
	// ResetCU is never stored, since it destroys events. It is chosen anew for each visit.
	ResetCU bool `json:"-"`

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
	GenericServices       bool `json:"generic_services,omitempty"`

	// InGatewayTest marks a session whose events are made up, and whose link is cut on purpose.
	InGatewayTest bool `json:"gateway_test,omitempty"`

	Site       string `json:"site"`
	Device     string `json:"device"`
	Technician string `json:"technician"`
}

// Default returns the settings of a new project.
func Default() Settings {
	network := link.DefaultParameters()
	return Settings{
		Role:     Master,
		Protocol: trace.Protocols()[0],
		Baud:     9600,
		Parity:   line.Even,
		StopBits: 1,
		RTS:      true,
		DTR:      true,
		Lead:     20 * time.Millisecond,
		Trail:    5 * time.Millisecond,

		LinkAddr:     1,
		LinkSize:     1,
		MaxLength:    ft12.MaxLength,
		Repeats:      3,
		PollInterval: 100 * time.Millisecond,
		CA:           1,
		COTSize:      1,
		CASize:       1,
		IOASize:      2,

		K:             network.K,
		W:             network.W,
		T0:            network.T0,
		T1:            network.T1,
		T2:            network.T2,
		T3:            network.T3,
		MaxCommandAge: 10 * time.Second,

		Interrogate:      true,
		ConfirmTimeout:   5 * time.Second,
		TerminateTimeout: 10 * time.Second,
		SelectTimeout:    30 * time.Second,
		FileTimeout:      2 * time.Minute,
		LockAfter:        10 * time.Minute,

		Buffer:          10000,
		CyclicEvery:     5 * time.Second,
		BackgroundEvery: time.Minute,
		CounterMode:     slave.ModeC,
		FreezeEvery:     time.Minute,
	}
}

// Decode reads settings from a project file, and gives keys that it lacks their defaults. With an error, all have those.
func Decode(text []byte) (Plan, error) {
	s := Default()
	if text == nil {
		return Parse(s)
	}

	var plan Plan
	err := json.Unmarshal(text, &s)
	if err == nil {
		plan, err = Parse(s)
	}
	if err != nil {
		return Assume(Default()), message.Errorf("its settings are damaged: %w", err)
	}
	return plan, nil
}

// Simulated reports the built-in substation in place of a port.
func (s Settings) Simulated() bool { return s.Port == DemoPort }

// WithPort returns the settings for a port, without what belongs to the one that they had.
// What only holds back stays: TLS, the allowed clients, and not starting data transfer.
func (s Settings) WithPort(port string) Settings {
	port = strings.TrimSpace(port)
	if s.Port != "" && s.Port != port {
		s.StartAgreed = false
		s.TLSName = ""
		s.TLSLegacy = false
	}

	s.Port = port
	s.Port2 = ""
	return s
}

// Summary gives the settings that matter most in one line.
func (s Settings) Summary() string { return s.SummaryMessage().String() }

// SummaryMessage is Summary as a message.
func (s Settings) SummaryMessage() message.Text {
	if s.Descriptor().Network {
		return s.networkSummary()
	}
	text := message.New("%s · link %d · CA %d", s.lineConfig().Character(), s.LinkAddr, s.CA)
	if s.Descriptor().Relays {
		return message.New("%s · %s", s.Descriptor().Name(), text)
	}
	if s.Balanced {
		text = message.New("%s · balanced", text)
	}
	return text
}

// SizesText gives the four field sizes.
func (s Settings) SizesText() string { return s.SizesMessage().String() }

// SizesMessage is SizesText as a message.
func (s Settings) SizesMessage() message.Text {
	if s.Descriptor().Relays {
		return "link 1, cause 1, common address 1, FUN 1, INF 1"
	}
	if d := s.Descriptor(); d.HasFixedSizes() {
		return message.New("cause %d, common address %d, object address %d", d.FixedSizes.COT, d.FixedSizes.CA, d.FixedSizes.IOA)
	}
	return message.New("link %d, cause %d, common address %d, object address %d", s.LinkSize, s.COTSize, s.CASize, s.IOASize)
}

// WithSizes returns the settings with a candidate's protocol and field sizes.
func (s Settings) WithSizes(c diagnose.Candidate) Settings {
	if c.Protocol != 0 {
		s.Protocol = c.LineProtocol()
	}
	if s.Descriptor().Relays {
		return s.forRelays()
	}

	s.LinkSize = int(c.LinkSize)
	s.COTSize = c.COTSize
	s.CASize = c.CASize
	s.IOASize = c.IOASize
	s.Balanced = s.Balanced || c.LinkSize == 0
	if c.COTSize == 1 {
		s.Originator = 0
	}
	return s
}

// With returns the settings with all that a detection found.
func (s Settings) With(c diagnose.Candidate) Settings {
	s.Balanced = c.Balanced
	s = s.WithSizes(c)
	s.LinkAddr = int(c.LinkAddr)
	s.CA = int(c.CA)
	if !slices.Contains(c.CAs, c.CA) { // none was seen
		s.CA = cmp.Or(s.CA, 1)
	}
	s.Baud = cmp.Or(c.Baud, s.Baud)
	s.Parity = cmp.Or(line.Parity(c.Parity), s.Parity)

	var further []string
	for _, ca := range c.CAs {
		if ca != c.CA && ca != 0 && len(c.LinkAddrs) <= 1 {
			further = append(further, fmt.Sprintf("%d:%d", c.LinkAddr, ca))
		}
	}
	s.Stations = strings.Join(further, "; ")
	if s.Descriptor().Relays && len(c.LinkAddrs) > 1 {
		s.Stations = furtherRelays(c)
	}
	return s
}
