package cli

import (
	"fmt"
	"strings"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/diagnose"
	"probe101/engine/point"
	"probe101/engine/trace"
	"probe101/project"
	"probe101/project/export"
)

// framePrinter returns the hook that prints the frames which show accepts. A master's values get a line each.
func (a *app) framePrinter(p *project.Project, show func(*trace.Entry) bool) func(*trace.Entry, []diagnose.Finding) {
	s := p.Settings()
	list := p.List()
	format := s.Format()
	zoneOf := s.Analysis().Zone
	byValue := s.Role == project.Master && !a.json

	return func(e *trace.Entry, findings []diagnose.Finding) {
		if !show(e) {
			return
		}
		if byValue && e.Sound() && e.ASDU.HasValues() {
			a.stream(a.Out, appendValues(nil, e, zoneOf(e.ASDU.CA), list))
			return
		}
		a.stream(a.Out, a.appendFrame(nil, format, e, list, findings))
	}
}

func (a *app) appendFrame(b []byte, f trace.Format, e *trace.Entry, list *point.List, findings []diagnose.Finding) []byte {
	if a.json {
		b = append(b, '{')
		b = export.AppendFrameJSON(b, f, e, list, findings, "")
		return append(b, "}\n"...)
	}
	return appendFrameText(b, f, e, list, findings)
}

func appendFrameText(b []byte, f trace.Format, e *trace.Entry, labels asdu.Labels, findings []diagnose.Finding) []byte {
	b = e.AppendPrefix(b)
	b = f.AppendDescription(b, e, labels)
	b = append(b, '\n')
	for i := range findings {
		finding := &findings[i]
		for _, part := range [...]string{"  ! ", finding.Text, " (", finding.Code, ", clause ", finding.Clause, ")\n"} {
			b = append(b, part...)
		}
	}
	return b
}

// appendValues gives each value a line of its own.
func appendValues(b []byte, e *trace.Entry, zone *time.Location, list *point.List) []byte {
	arrival := e.Time.Format("15:04:05.000")
	for i, o := range e.ASDU.Objects {
		r := project.ReadingOf(list, e, i)
		name := r.Point.Name
		if name == "" {
			name = e.ASDU.Title()
		}
		remarks := strings.TrimSpace(fmt.Sprintf("%s, %s  %s", o.Quality, e.ASDU.Cause, r.DeviceTime(zone)))
		b = fmt.Appendf(b, "%s CA %d %6s  %-34s %-12s %s\n", arrival, e.ASDU.CA, list.Address(o.IOA), name, r.Text(), remarks)
	}
	return b
}

func received(e *trace.Entry) bool { return e.Direction == trace.RX && e.Fresh() }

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
