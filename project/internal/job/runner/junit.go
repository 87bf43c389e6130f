package runner

import (
	"encoding/xml"
	"fmt"
	"io"

	"probe101/project/sheet"
)

type junitSuites struct {
	XMLName xml.Name   `xml:"testsuites"`
	Suite   junitSuite `xml:"testsuite"`
}

type junitSuite struct {
	Name      string      `xml:"name,attr"`
	Timestamp string      `xml:"timestamp,attr"`
	Tests     int         `xml:"tests,attr"`
	Failures  int         `xml:"failures,attr"`
	Errors    int         `xml:"errors,attr"`
	Skipped   int         `xml:"skipped,attr"`
	Cases     []junitCase `xml:"testcase"`
}

type junitCase struct {
	Name      string        `xml:"name,attr"`
	ClassName string        `xml:"classname,attr"`
	Seconds   string        `xml:"time,attr"`
	Failure   *junitMessage `xml:"failure"`
	Error     *junitMessage `xml:"error"`
	Skipped   *junitMessage `xml:"skipped"`
	Output    string        `xml:"system-out,omitempty"`
}

type junitMessage struct {
	Message string `xml:"message,attr"`
	Text    string `xml:",chardata"` // which is all that some servers show
}

func messageOf(evidence string) *junitMessage {
	return &junitMessage{Message: evidence, Text: evidence}
}

// SaveJUnit writes a run as JUnit XML. A step with an unknown outcome is an error there, and no failure.
func (r Run) SaveJUnit(path string) error {
	suite := junitSuite{Name: r.Name, Timestamp: r.Started.Format("2006-01-02T15:04:05"), Tests: len(r.Results)}
	rounds := map[int]int{}
	for _, result := range r.Results {
		rounds[result.Line]++
		suite.add(result, rounds[result.Line])
	}

	return sheet.WriteFile(path, func(w io.Writer) error {
		text, err := xml.MarshalIndent(junitSuites{Suite: suite}, "", "  ")
		if err == nil {
			_, err = fmt.Fprintf(w, "%s%s\n", xml.Header, text)
		}
		return err
	})
}

func (s *junitSuite) add(r Result, round int) {
	c := junitCase{
		Name:      fmt.Sprintf("line %d: %s", r.Line, r.Step),
		ClassName: s.Name,
		Seconds:   fmt.Sprintf("%.3f", r.Seconds),
	}
	if round > 1 { // readers of JUnit fold cases of one name
		c.Name += fmt.Sprintf(" (round %d)", round)
	}

	message := messageOf(r.Evidence)
	switch {
	case r.Uncertain:
		c.Error = message
		s.Errors++
	case r.CannotTell:
		c.Failure = messageOf("Cannot tell. " + r.Evidence)
		s.Failures++
	case r.Verdict == Fail:
		c.Failure = message
		s.Failures++
	case r.Verdict == Skip:
		c.Skipped = message
		s.Skipped++
	default:
		c.Output = r.Evidence
	}
	s.Cases = append(s.Cases, c)
}
