package project

import (
	"time"

	"github.com/spf13/pflag"

	"probe101/engine/asdu"
	"probe101/engine/point"
	"probe101/project/internal/line/request"
	"probe101/project/internal/settings"
)

// Request is the words of a master command, which forms and flags share.
type Request = request.Request

// RequestForm is how the requests of one verb are written.
type RequestForm = request.Form

// Verb is the first word of a request.
type Verb = request.Verb

// Target is the station that a request is for.
type Target = request.Target

// AddressError is an object address that does not fit its field.
type AddressError = request.AddressError

// The verbs.
const (
	InterrogateVerb = request.Interrogate
	CommandVerb     = request.Command
	ClockVerb       = request.Clock
	CountersVerb    = request.Counters
	DelayVerb       = request.Delay
	ReadVerb        = request.Read
	TestVerb        = request.Test
	ParameterVerb   = request.Parameter
	ResetVerb       = request.Reset
	SendVerb        = request.Send
	PrivateVerb     = request.Private
	FilesVerb       = request.Files
	GetVerb         = request.Get
	IdentifyVerb    = request.Identify
)

// Causes for which each interface has its own advice.
var (
	ErrGlobal       = request.ErrGlobal
	ErrUnsoundFrame = settings.ErrUnsoundFrame
)

// RequestForms has every verb, in the order of the help.
var RequestForms = request.Forms

// NewRequest returns a request whose options have their defaults.
func NewRequest(verb Verb, args ...string) Request { return request.New(verb, args...) }

// NewTarget returns a station on a line with some settings and points.
func NewTarget(s Settings, points *point.List, ca asdu.CA) Target {
	return request.NewTarget(s, points, ca)
}

// ShieldNegatives gives negative numbers a minus sign that no flag begins with, unless they are a flag's value.
func ShieldNegatives(words []string, lookup func(name string) *pflag.Flag) []string {
	return request.ShieldNegatives(words, lookup)
}

// ParseClock reads a date and a time of day in a zone.
func ParseClock(text string, zone *time.Location) (time.Time, error) {
	return request.ParseClock(text, zone)
}
