package project

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"probe101/engine/ft12"
	"probe101/engine/line"
	"probe101/engine/point"
	"probe101/engine/slave"
)

// Page groups the settings.
type Page string

// The pages.
const (
	ConnectionPage Page = "Connection"
	PortPage       Page = "Port"
	LinkPage       Page = "Link"
	AddressPage    Page = "Addresses"
	MasterPage     Page = "Master"
	SlavePage      Page = "Slave"
	ReportPage     Page = "Report"
)

// Field is one setting. The command line's flags and the window's forms are both made from Fields.
type Field struct {
	Page        Page
	Flag        string
	Label, Help string
	access
}

type access struct {
	// Choices are the values offered. With Open, others may be typed.
	Choices      []string
	Open, Switch bool
	Get          func(Settings) string
	// Set checks the value by itself; Settings.Validate checks it beside the others.
	Set func(*Settings, string) error
}

type sp = *Settings

// Fields lists every setting but the role and the private types.
var Fields = []Field{
	{ConnectionPage, "port", "Port", "COM3, a device path, tcp://host:port, listen://:port or demo", text(func(s sp) *string { return &s.Port }, nil)},
	{ConnectionPage, "baud", "Rate, bit/s", "100 to 115200", offer(number(func(s sp) *int { return &s.Baud }, line.MinBaud, line.MaxBaud),
		"300", "600", "1200", "2400", "4800", "9600", "19200", "38400", "57600", "115200")},
	{ConnectionPage, "parity", "Parity", "the standard demands even", oneOf(func(s sp) *line.Parity { return &s.Parity }, line.Even, line.None, line.Odd, line.Mark, line.Space)},
	{ConnectionPage, "balanced", "Balanced link", "both ends send unasked; off: the master polls", onOff(func(s sp) *bool { return &s.Balanced })},
	{ConnectionPage, "link-addr", "Link address", "the station's address on the line", number(func(s sp) *int { return &s.LinkAddr }, 0, 65535)},
	{ConnectionPage, "ca", "Common address", "the station's address in each message", number(func(s sp) *int { return &s.CA }, 1, 65535)},
	{ConnectionPage, "link-size", "Link address size", "octets; 0 only on a balanced link", size(func(s sp) *int { return &s.LinkSize }, 0, 2)},
	{ConnectionPage, "cot-size", "Cause size", "octets; 2 adds an originator address", size(func(s sp) *int { return &s.COTSize }, 1, 2)},
	{ConnectionPage, "ca-size", "Common address size", "octets", size(func(s sp) *int { return &s.CASize }, 1, 2)},
	{ConnectionPage, "ioa-size", "Object address size", "octets", size(func(s sp) *int { return &s.IOASize }, 1, 3)},

	{PortPage, "port2", "Second port", "monitor only: the tap on the other wire", text(func(s sp) *string { return &s.Port2 }, nil)},
	{PortPage, "stop-bits", "Stop bits", "the standard demands 1", stopBits()},
	{PortPage, "rts", "RTS high", "its level without keying", onOff(func(s sp) *bool { return &s.RTS })},
	{PortPage, "dtr", "DTR high", "powers some converters", onOff(func(s sp) *bool { return &s.DTR })},
	{PortPage, "keying", "Key with RTS", "raise RTS around each frame, for radios and RS-485", onOff(func(s sp) *bool { return &s.Keying })},
	{PortPage, "lead", "Lead time", "from RTS to the first bit", span(func(s sp) *time.Duration { return &s.Lead }, 0, 5*time.Second)},
	{PortPage, "trail", "Trail time", "from the last bit to the end of RTS", span(func(s sp) *time.Duration { return &s.Trail }, 0, 5*time.Second)},
	{PortPage, "wait-cts", "Wait for CTS", "with keying: send only once CTS is high", onOff(func(s sp) *bool { return &s.WaitCTS })},

	{LinkPage, "timeout", "Reply time-out", "0 works it out from the rate", span(func(s sp) *time.Duration { return &s.Timeout }, 0, 5*time.Minute)},
	{LinkPage, "repeats", "Repeats", "of a frame without reply, before the link counts as lost", number(func(s sp) *int { return &s.Repeats }, 0, 20)},
	{LinkPage, "poll-interval", "Poll interval", "between polls of a station that has no data", span(func(s sp) *time.Duration { return &s.PollInterval }, 0, time.Hour)},
	{LinkPage, "max-length", "Maximum frame length", "the largest length octet L that we send", maxLength()},
	{LinkPage, "no-e5", "Never send E5", "acknowledge with whole frames", onOff(func(s sp) *bool { return &s.FixedACK })},
	{LinkPage, "peer-addr", "Other end's address", "balanced: put into our frames; 0 is the link address", number(func(s sp) *int { return &s.PeerAddr }, 0, 65535)},
	{LinkPage, "reverse-dir", "Reverse DIR", "balanced: the slave sets the direction bit", onOff(func(s sp) *bool { return &s.ReverseDIR })},

	{AddressPage, "stations", "Further stations", "link:CA, as in 2:2; 3:30,31@UTC", text(func(s sp) *string { return &s.Stations }, func(v string) error {
		_, err := Settings{Stations: v}.stations()
		return err
	})},
	{AddressPage, "zone", "Station's time zone", "of its time tags: local, UTC, +01:00, Europe/Berlin", text(func(s sp) *string { return &s.Zone }, fails(parseZone))},
	{AddressPage, "ioa-format", "Object address format", "bit widths as in 8.8.8 or 8.8.8,low-first; empty is decimal", text(func(s sp) *string { return &s.IOAFormat }, fails(point.ParseAddressFormat))},
	{AddressPage, "originator", "Originator address", "needs a cause size of 2", number(func(s sp) *int { return &s.Originator }, 0, 255)},
	{AddressPage, "reverse-ca", "Reverse direction", "common address of the master's own points; 0 is off", number(func(s sp) *int { return &s.ReverseCA }, 0, 65534)},

	{MasterPage, "interrogate", "Interrogate by itself", "on connect, link recovery and station restart", onOff(func(s sp) *bool { return &s.Interrogate })},
	{MasterPage, "interrogate-every", "Interrogate every", "0 is never", span(func(s sp) *time.Duration { return &s.InterrogateEvery }, 0, 24*time.Hour)},
	{MasterPage, "confirm-timeout", "Confirmation time-out", "stretched on slow lines", span(func(s sp) *time.Duration { return &s.ConfirmTimeout }, time.Second, time.Hour)},
	{MasterPage, "terminate-timeout", "Termination time-out", "also the longest pause in an answer or a transfer", span(func(s sp) *time.Duration { return &s.TerminateTimeout }, time.Second, time.Hour)},
	{MasterPage, "select-timeout", "Selection time-out", "from select to execute, as master and as slave", span(func(s sp) *time.Duration { return &s.SelectTimeout }, time.Second, time.Hour)},
	{MasterPage, "file-timeout", "File ready time-out", "a gateway may first have to fetch the file", span(func(s sp) *time.Duration { return &s.FileTimeout }, time.Second, time.Hour)},
	{MasterPage, "auto-fetch", "Fetch new files", "when the station announces one; a relay may then delete it", onOff(func(s sp) *bool { return &s.AutoFetch })},
	{MasterPage, "multiply-rfa", "Multiply by RFA", "how disturbance records are scaled; off divides", onOff(func(s sp) *bool { return &s.MultiplyRFA })},

	{SlavePage, "buffer", "Event buffer", "events kept per station", number(func(s sp) *int { return &s.Buffer }, 1, 1_000_000)},
	{SlavePage, "overflow-ioa", "Overflow point", "the single point that signals it; 0 is the highest address", number(func(s sp) *int { return &s.OverflowIOA }, 0, 1<<24-1)},
	{SlavePage, "cyclic-every", "Cyclic period", "of points whose transmit column says cyclic", span(func(s sp) *time.Duration { return &s.CyclicEvery }, 10*time.Millisecond, 24*time.Hour)},
	{SlavePage, "background-every", "Background period", "of points whose transmit column says background", span(func(s sp) *time.Duration { return &s.BackgroundEvery }, 10*time.Millisecond, 24*time.Hour)},
	{SlavePage, "counter-mode", "Counter mode", "A, B freeze by themselves; A, D send by themselves", oneOf(func(s sp) *slave.CounterMode { return &s.CounterMode }, slave.ModeA, slave.ModeB, slave.ModeC, slave.ModeD)},
	{SlavePage, "freeze-every", "Freeze period", "in counter modes A and B", span(func(s sp) *time.Duration { return &s.FreezeEvery }, 10*time.Millisecond, 24*time.Hour)},
	{SlavePage, "delete-fetched", "Forget fetched files", "as many relays do", onOff(func(s sp) *bool { return &s.DeleteFetched })},
	{SlavePage, "unterminated-set-points", "Set points end unterminated", "confirm them and say no more, as the standard allows", onOff(func(s sp) *bool { return &s.UnterminatedSetPoints })},
	{SlavePage, "tag-weekday", "Day of the week", "fill it in in time tags", onOff(func(s sp) *bool { return &s.TagWeekday })},
	{SlavePage, "tag-summer-time", "Summer-time bit", "set it in time tags in summer", onOff(func(s sp) *bool { return &s.TagSummerTime })},
	{SlavePage, "announce-hour", "Announce the hour", "send the time ahead of each hour's first event", onOff(func(s sp) *bool { return &s.AnnounceHour })},

	{ReportPage, "site", "Site", "printed on the report", text(func(s sp) *string { return &s.Site }, nil)},
	{ReportPage, "device", "Device", "printed on the report", text(func(s sp) *string { return &s.Device }, nil)},
	{ReportPage, "technician", "Technician", "printed on the report", text(func(s sp) *string { return &s.Technician }, nil)},
}

func fails[T any](parse func(string) (T, error)) func(string) error {
	return func(v string) error {
		_, err := parse(v)
		return err
	}
}

// typed is the access to a field that is written by format and read by parse.
func typed[T any](field func(sp) *T, format func(T) string, parse func(string) (T, error)) access {
	return access{
		Get: func(s Settings) string { return format(*field(&s)) },
		Set: func(s sp, text string) error {
			v, err := parse(strings.TrimSpace(text))
			if err == nil {
				*field(s) = v
			}
			return err
		},
	}
}

func text(field func(sp) *string, check func(string) error) access {
	return typed(field, strings.TrimSpace, func(v string) (string, error) {
		if check != nil {
			return v, check(v)
		}
		return v, nil
	})
}

func number(field func(sp) *int, least, most int) access {
	return typed(field, strconv.Itoa, func(v string) (int, error) {
		n, ok := point.ParseWhole(v)
		if !ok || int(n) < least || int(n) > most {
			return 0, fmt.Errorf("%q is not a whole number from %d to %d", v, least, most)
		}
		return int(n), nil
	})
}

func size(field func(sp) *int, least, most int) access {
	a := number(field, least, most)
	for n := least; n <= most; n++ {
		a.Choices = append(a.Choices, strconv.Itoa(n))
	}
	return a
}

func offer(a access, choices ...string) access {
	a.Choices, a.Open = choices, true
	return a
}

func onOff(field func(sp) *bool) access {
	a := typed(field, strconv.FormatBool, func(v string) (bool, error) {
		on, err := strconv.ParseBool(v)
		if err != nil {
			err = fmt.Errorf("%q is neither true nor false", v)
		}
		return on, err
	})
	a.Switch = true
	return a
}

func oneOf[T ~string](field func(sp) *T, values ...T) access {
	var names []string
	for _, v := range values {
		names = append(names, string(v))
	}
	a := typed(field, func(v T) string { return string(v) }, func(v string) (T, error) {
		if i := slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(name, v) }); i >= 0 {
			return values[i], nil
		}
		return "", fmt.Errorf("%q is none of %s", v, strings.Join(names, ", "))
	})
	a.Choices = names
	return a
}

// maxLength shows the 0 of settings that never named one as the default.
func maxLength() access {
	a := number(func(s sp) *int { return &s.MaxLength }, 1, ft12.MaxLength)
	a.Get = func(s Settings) string { return strconv.Itoa(cmp.Or(s.MaxLength, ft12.MaxLength)) }
	return a
}

// stopBits does not offer 1.5, but takes it: a serial server may be set to it, and a project may hold it.
func stopBits() access {
	a := typed(func(s sp) *float64 { return &s.StopBits }, func(v float64) string { return fmt.Sprint(v) }, func(v string) (float64, error) {
		if n, _ := point.ParseNumber(v); n == 1 || n == 1.5 || n == 2 {
			return n, nil
		}
		return 0, fmt.Errorf("%q is neither 1 nor 2", v)
	})
	a.Choices = []string{"1", "2"}
	return a
}

// SpanText writes a duration as short as it can: 100ms, 5s, 2m.
func SpanText(d time.Duration) string {
	text := d.String()
	if strings.HasSuffix(text, "m0s") {
		text = strings.TrimSuffix(text, "0s")
	}
	return strings.Replace(text, "h0m", "h", 1)
}

// ParseSpan reads a duration such as 100ms, 1,5 s or 2m.
func ParseSpan(text string, least, most time.Duration) (time.Duration, error) {
	d, err := time.ParseDuration(strings.NewReplacer(" ", "", ",", ".", "min", "m").Replace(text))
	if err != nil || d < least || d > most {
		return 0, fmt.Errorf("%q is not a time from %s to %s: write it with its unit, as in 500ms or 10s", text, SpanText(least), SpanText(most))
	}
	return d, nil
}

func span(field func(sp) *time.Duration, least, most time.Duration) access {
	return typed(field, SpanText, func(v string) (time.Duration, error) { return ParseSpan(v, least, most) })
}
