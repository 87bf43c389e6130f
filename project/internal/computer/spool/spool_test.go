package spool

import (
	"bytes"
	"fmt"
	"io"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

// slow takes a second over each write.
type slow struct{ bytes.Buffer }

func (s *slow) Write(p []byte) (int, error) {
	time.Sleep(time.Second)
	return s.Buffer.Write(p)
}

func spoolTo(out io.Writer, limit int) *Spool {
	return New(limit, func(lost int) (io.Writer, []byte) { return out, fmt.Appendf(nil, "%d lost\n", lost) })
}

func TestASlowReaderGetsEveryLineAndHoldsNobodyUp(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		out, start := &slow{}, time.Now()
		s := spoolTo(out, 1000)
		for range 100 {
			s.Offer(out, []byte("line\n"))
		}
		if waited := time.Since(start); waited > 0 {
			t.Errorf("the writer waited for %s", waited)
		}
		if err := s.Flush(); err != nil || out.String() != strings.Repeat("line\n", 100) {
			t.Errorf("%v: %q", err, out)
		}
	})
}

func TestLinesThatOverflowAreCountedInTheirPlace(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		out := &slow{}
		s := spoolTo(out, 10)
		for range 4 {
			s.Offer(out, []byte("a\nb\n"))
		}
		s.Keep(out, []byte("the outcome\n"))
		s.Offer(out, []byte("c\n"))
		if err := s.Flush(); err != nil || out.String() != "a\nb\na\nb\n4 lost\nthe outcome\n1 lost\n" {
			t.Errorf("%v: %q", err, out)
		}
	})
}

func TestLinesThatAreWordedLaterKeepTheirPlace(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		out := &slow{}
		s := spoolTo(out, 3*usualLine)
		for i := range 4 {
			s.OfferLater(out, 1, func(b []byte) []byte { return fmt.Appendln(b, "value", i) })
			s.Keep(out, []byte("-\n"))
		}
		if err := s.Flush(); err != nil || out.String() != "value 0\n-\nvalue 1\n-\n1 lost\n-\n1 lost\n-\n" {
			t.Errorf("%v: %q", err, out)
		}
	})
}
