// Package junit writes results as JUnit XML, which build servers read.
package junit

import (
	"encoding/xml"
	"fmt"
	"io"
	"time"

	"probe101/project/sheet"
)

// Result is what became of a case.
type Result uint8

// The results.
const (
	Passed Result = iota
	Failed
	Unknown // it is not known what the station did
	Skipped
)

// Case is one test.
type Case struct {
	Name     string
	Seconds  float64
	Result   Result
	Evidence string
}

type suitesElement struct {
	XMLName xml.Name     `xml:"testsuites"`
	Suite   suiteElement `xml:"testsuite"`
}

type suiteElement struct {
	Name      string        `xml:"name,attr"`
	Timestamp string        `xml:"timestamp,attr"`
	Tests     int           `xml:"tests,attr"`
	Failures  int           `xml:"failures,attr"`
	Errors    int           `xml:"errors,attr"`
	Skipped   int           `xml:"skipped,attr"`
	Cases     []caseElement `xml:"testcase"`
}

type caseElement struct {
	Name      string          `xml:"name,attr"`
	ClassName string          `xml:"classname,attr"`
	Seconds   string          `xml:"time,attr"`
	Failure   *messageElement `xml:"failure"`
	Error     *messageElement `xml:"error"`
	Skipped   *messageElement `xml:"skipped"`
	Output    string          `xml:"system-out,omitempty"`
}

type messageElement struct {
	Message string `xml:"message,attr"`
	Text    string `xml:",chardata"` // which is all that some servers show
}

// Save writes one suite. An unknown result is an error there, and no failure.
func Save(path, name string, started time.Time, cases []Case) error {
	suite := suiteElement{Name: name, Timestamp: started.Format("2006-01-02T15:04:05"), Tests: len(cases)}
	for _, c := range cases {
		suite.add(c)
	}

	return sheet.WriteFile(path, func(w io.Writer) error {
		text, err := xml.MarshalIndent(suitesElement{Suite: suite}, "", "  ")
		if err == nil {
			_, err = fmt.Fprintf(w, "%s%s\n", xml.Header, text)
		}
		return err
	})
}

func (s *suiteElement) add(c Case) {
	element := caseElement{Name: c.Name, ClassName: s.Name, Seconds: fmt.Sprintf("%.3f", c.Seconds)}
	message := &messageElement{Message: c.Evidence, Text: c.Evidence}
	switch c.Result {
	case Unknown:
		element.Error = message
		s.Errors++
	case Failed:
		element.Failure = message
		s.Failures++
	case Skipped:
		element.Skipped = message
		s.Skipped++
	default:
		element.Output = c.Evidence
	}
	s.Cases = append(s.Cases, element)
}
