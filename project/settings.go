package project

import (
	"fmt"
	"time"

	"probe101/engine/point"
	"probe101/project/internal/settings"
	"probe101/project/internal/store/document"
)

// Settings are a project's settings. Each session keeps those it was made with.
type Settings = settings.Settings

// Role is what Probe101 is on the line.
type Role = settings.Role

// Field is one setting. The command line's flags and the window's forms are both made from Fields.
type Field = settings.Field

// Page groups the settings.
type Page = settings.Page

// The roles. The last three only label sessions.
const (
	Master    = settings.Master
	Slave     = settings.Slave
	Monitor   = settings.Monitor
	Imported  = settings.Imported
	Checking  = settings.Checking
	Detecting = settings.Detecting
)

// The pages.
const (
	ConnectionPage = settings.ConnectionPage
	PortPage       = settings.PortPage
	LinkPage       = settings.LinkPage
	NetworkPage    = settings.NetworkPage
	SecurityPage   = settings.SecurityPage
	ClientsPage    = settings.ClientsPage
	AddressPage    = settings.AddressPage
	MasterPage     = settings.MasterPage
	SlavePage      = settings.SlavePage
	ReportPage     = settings.ReportPage
)

// FurtherStation is a row of the setting Stations.
type FurtherStation = settings.FurtherStation

// The small languages of a Field's text.
const (
	SpanForm     = settings.SpanForm
	PortForm     = settings.PortForm
	ZoneForm     = settings.ZoneForm
	AddressForm  = settings.AddressForm
	StationsForm = settings.StationsForm
	ProtocolForm = settings.ProtocolForm
	FileForm     = settings.FileForm
	ClientsForm  = settings.ClientsForm
	GroupsForm   = settings.GroupsForm
)

// StartWarning is what the user must know before IEC 104's data transfer is started.
const StartWarning = settings.StartWarning

// ErrNoAllow is a slave that would listen on a network without a word on whom to let in.
var ErrNoAllow = settings.ErrNoAllow

// Fields lists every setting but the role and the private types.
var Fields = settings.Fields

// DefaultSettings returns the settings of a new project.
func DefaultSettings() Settings { return settings.Default() }

// SpanText writes a duration as short as it can: 100ms, 5s, 2m.
func SpanText(d time.Duration) string { return settings.SpanText(d) }

// ParseSpan reads a duration such as 100ms, 1,5 s or 2m.
func ParseSpan(text string, least, most time.Duration) (time.Duration, error) {
	return settings.ParseSpan(text, least, most)
}

// Settings returns the project's settings.
func (p *Project) Settings() Settings { return p.workspace.Plan().Settings }

// SetSettings checks and saves the settings. A running connection keeps its own.
func (p *Project) SetSettings(s Settings) error {
	plan, err := settings.Parse(s)
	if err != nil {
		return err
	}
	err = p.store.SetSettings(document.JSON(s))
	if err != nil {
		return err
	}
	p.use(plan, nil)
	return nil
}

// Override uses valid settings, and the points unless they are nil, without saving them.
func (p *Project) Override(s Settings, points []point.Point) { p.use(settings.Assume(s), points) }

func (p *Project) use(plan settings.Plan, points []point.Point) {
	p.workspace.Points.Use(plan, points)
	p.connections.FollowPoints()
}

// Counted gives a number with its noun, as in "1 event" and "2 events".
func Counted(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
