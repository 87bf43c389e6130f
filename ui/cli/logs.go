package cli

import (
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"probe101/engine/trace"
	"probe101/project/sheet"
)

// logFlags settle what a log or a capture leaves open.
type logFlags struct {
	encoding, dateOrder, date, endpoint string
}

func (l *logFlags) addTo(c *cobra.Command) {
	f := c.Flags()
	f.StringVar(&l.encoding, "encoding", "", "the log's character set, if it is detected wrongly: "+strings.Join(trace.Encodings, ", "))
	f.StringVar(&l.dateOrder, "date-order", "", "the `ORDER` of day, month and year, if the dates leave it open: dmy, mdy or ymd")
	f.StringVar(&l.date, "date", "", "the `DAY` on which a log without dates begins, as 2026-03-14")
	f.StringVar(&l.endpoint, "endpoint", "", "which of several lines or servers to read: its `ADDRESS:PORT` in a capture, or its name in a log")
}

func (l *logFlags) options(protocol trace.Protocol) (trace.Options, error) {
	o := trace.Options{
		Protocol:  protocol,
		Encoding:  l.encoding,
		DateOrder: trace.DateOrder(strings.ToLower(l.dateOrder)),
		Endpoint:  l.endpoint,
	}
	if l.dateOrder != "" {
		_, err := choose(l.dateOrder, string(trace.DayFirst), string(trace.MonthFirst), string(trace.YearFirst))
		if err != nil {
			return o, fmt.Errorf("--date-order: %w", err)
		}
	}
	if l.date == "" {
		return o, nil
	}

	day, err := time.Parse(time.DateOnly, l.date)
	if err != nil || day.Year() < 1970 {
		return o, fmt.Errorf("--date: %q is no day since 1970: write it as 2026-03-14", l.date)
	}
	o.Day = day
	return o, nil
}

// input opens a file, or standard input for none or "-".
func (con *console) input(path string) (io.ReadCloser, error) {
	if path == "" || path == "-" {
		return io.NopCloser(con.In), nil
	}
	return sheet.Open(path)
}
