package cli

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"probe101/engine/asdu"
	"probe101/engine/diagnose"
	"probe101/engine/point"
	"probe101/engine/trace"
	"probe101/project"
	"probe101/project/export"
)

// framePrinter returns the hook that prints the frames which show accepts. A master's values get a line each.
func (con *console) framePrinter(p *project.Project, show func(*trace.Entry) bool) func(*trace.Entry, []diagnose.Finding) {
	s := p.Settings()
	list := p.List()
	format := s.Format()
	zoneOf := s.Analysis().Zone
	byValue := s.Role == project.Master && !con.json

	var ofComputer []diagnose.Finding // JSON lines are frames, so the next one carries these
	return func(e *trace.Entry, findings []diagnose.Finding) {
		if con.json && e.IsOfComputer() {
			ofComputer = append(ofComputer, findings...)
			return
		}
		if !show(e) {
			return
		}
		if len(ofComputer) > 0 {
			findings = append(ofComputer, findings...)
			ofComputer = nil
		}

		entry := *e
		findings = slices.Clone(findings)
		if byValue && e.Sound() && e.ASDU.HasValues() {
			con.streamLater(len(e.ASDU.Objects)+len(findings), func(b []byte) []byte {
				return appendFindings(appendValues(b, &entry, zoneOf(entry.ASDU.CA), list), findings)
			})
			return
		}
		con.stream(con.Out, con.appendFrame(nil, format, e, list, findings))
	}
}

func (con *console) appendFrame(b []byte, f trace.Format, e *trace.Entry, list *point.List, findings []diagnose.Finding) []byte {
	if con.json {
		b = append(b, '{')
		b = export.AppendFrameJSON(b, f, e, list, findings, "")
		return append(b, "}\n"...)
	}
	return appendFrameText(b, f, e, list, findings)
}

func appendFrameText(b []byte, f trace.Format, e *trace.Entry, labels asdu.Labels, findings []diagnose.Finding) []byte {
	b = e.AppendPrefix(b)
	b = f.AppendDescription(b, e, labels)
	return appendFindings(append(b, '\n'), findings)
}

func appendFindings(b []byte, findings []diagnose.Finding) []byte {
	for i := range findings {
		finding := &findings[i]
		b = append(b, "  ! "...)
		b = finding.AppendText(b)
		b = appendAll(b, " (", finding.Code)
		if finding.Clause != "" {
			b = appendAll(b, ", clause ", finding.Clause)
		}
		b = append(b, ")\n"...)
	}
	return b
}

// appendValues gives each value a line of its own. It must keep up with a flood, so it does without fmt.
func appendValues(b []byte, e *trace.Entry, zone *time.Location, list *point.List) []byte {
	for i := range e.ASDU.Objects {
		r := project.ReadingOf(list, e, i)
		address := list.Address(r.Object.IOA)

		b = e.Time.AppendFormat(b, "15:04:05.000 CA ")
		b = strconv.AppendInt(b, int64(e.ASDU.CA), 10)
		b = append(b, ' ')
		width := 6
		if r.Object.IOA.IsOfRelay() {
			width = len("160/148/1")
		}
		b = appendPadding(b, address, width)
		b = appendAll(b, address, "  ")
		b = appendColumn(b, cmp.Or(r.Point.Name, e.ASDU.Title()), 34)
		b = appendColumn(b, r.Text(), 12)
		b = appendAll(b, r.Object.Quality.String(), ", ", r.WireCause().String())
		if tag := r.DeviceTime(zone); tag != "" {
			b = appendAll(b, "  ", tag)
		}
		if fault := r.FaultMessage(); fault != "" {
			b = appendAll(b, ", ", fault.String())
		}
		b = append(b, '\n')
	}
	return b
}

func appendAll(b []byte, texts ...string) []byte {
	for _, text := range texts {
		b = append(b, text...)
	}
	return b
}

// appendPadding appends the spaces that a text lacks of a width.
func appendPadding(b []byte, text string, width int) []byte {
	for range width - utf8.RuneCountInString(text) {
		b = append(b, ' ')
	}
	return b
}

func appendColumn(b []byte, text string, width int) []byte {
	b = append(b, text...)
	return append(appendPadding(b, text, width), ' ')
}

func received(e *trace.Entry) bool {
	return e.Direction == trace.RX && e.Fresh() && !e.Has(trace.Rejected)
}

func appendTree(b []byte, fields []asdu.Field, raw []byte, depth int) []byte {
	const shown = 7
	for _, f := range fields {
		octets := string(trace.AppendHex(nil, raw[f.Offset:f.Offset+min(f.Size, shown)]))
		if f.Size > shown {
			octets += "…"
		}
		indent := strings.Repeat("  ", depth)
		meaning := strings.TrimSuffix(f.Name+": "+f.Value, ": ")

		b = fmt.Appendf(b, "  %3d  %-21s %s%s\n", f.Offset, octets, indent, meaning)
		b = appendTree(b, f.Children, raw, depth+1)
	}
	return b
}
