package pointlist

import (
	"encoding/xml"
	"errors"
	"io"
	"regexp"
	"slices"
	"strings"

	"probe101/engine/message"
	"probe101/project/pointlist/internal/scl"
)

var (
	declaration = regexp.MustCompile(`^<\?xml[^>]*\sencoding=["']([\w-]+)["']`)
	startsJSON  = regexp.MustCompile(`^(?:\[\s*)*\{\s*(?:"[^"\n]*"\s*:|\})|^\[\s*\[\s*["\d]`)
	startsINI   = regexp.MustCompile(`^(?:[;#].*\n\s*)*\[[^\[\]\n]+\]\s*\n(?:\s*[;#\[].*\n)*\s*[^=,;\t\n]+=`)
)

// declaredEncoding returns what an XML file says of itself. Unicode is left to be
// detected, since a declaration outlives saving the file in another encoding.
func declaredEncoding(data []byte) string {
	m := declaration.FindSubmatch(data[:min(len(data), longestTitle)])
	if m == nil || strings.HasPrefix(strings.ToLower(string(m[1])), "utf") {
		return ""
	}
	return string(m[1])
}

// rootElement returns the local name of an XML or HTML text's first element.
func rootElement(text string) string {
	head := strings.TrimSpace(headOf(text))
	hasTags := strings.HasPrefix(head, "<?xml") || strings.Contains(head, "</") || strings.Contains(head, "/>")
	if !strings.HasPrefix(head, "<") || !hasTags {
		return ""
	}

	decoder := xml.NewDecoder(strings.NewReader(head))
	decoder.Strict = false
	decoder.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	for {
		token, err := decoder.RawToken()
		if err != nil {
			return ""
		}
		if tag, isTag := token.(xml.StartElement); isTag {
			return tag.Name.Local
		}
	}
}

// otherFormat names a text that has no rows and columns, and could only be misread as having them.
func otherFormat(text string) message.Text {
	head := strings.TrimSpace(headOf(text))
	root := rootElement(text)
	switch {
	case strings.EqualFold(root, "html") || strings.EqualFold(root, "table"):
		return "an HTML page"
	case root != "":
		return message.New("an XML file of the kind %.40q", root)
	case startsJSON.MatchString(head):
		return "a JSON file"
	case startsINI.MatchString(head):
		return "an INI file"
	case strings.HasPrefix(head, "%PDF-"):
		return "a PDF file"
	}
	return ""
}

// readSCL gives a row to each address, so that it is checked as any list is.
func readSCL(text, encoding string) (*Table, error) {
	signals, err := scl.Read(strings.NewReader(text), MaxPoints)
	signals, strayNotes := withoutStrays(signals)
	switch {
	case errors.Is(err, scl.ErrTooMany):
		return nil, errTooMany
	case err != nil:
		return nil, message.Errorf("the SCL file cannot be read (%w): export it again from the tool that made it", err)
	case len(signals) == 0:
		return nil, message.Errorf("this SCL file has no addresses for IEC 60870-5-101 or -104: export it with the addresses of IEC 61850-80-1, or use the station's signal list")
	}

	s := Sheet{Rows: []Row{{Cells: []string{"casdu", "ioa", "ti", "name", "bay", "feedback", "select"}}}}
	for _, signal := range signals {
		cells := []string{signal.CA, signal.IOA, signal.Type, signal.Name, signal.Device, signal.Feedback, signal.Select}
		s.Rows = append(s.Rows, Row{Number: signal.Line, Cells: cells})
	}
	return &Table{
		Sheets:   []Sheet{s},
		Encoding: encoding,
		isSCL:    true,
		notes:    append([]message.Text{"This is an SCL file. Each address is one point, and a row's number is its line in the file."}, strayNotes...),
	}, nil
}

func withoutStrays(signals []scl.Signal) (kept []scl.Signal, notes []message.Text) {
	isStray := func(s scl.Signal) bool { return s.IsStray }
	first := slices.IndexFunc(signals, isStray)
	if first < 0 {
		return signals, nil
	}

	line := signals[first].Line
	all := len(signals)
	kept = slices.DeleteFunc(signals, isStray)
	note := message.New("Addresses that are not in a DAI's Private of the type IEC_60870_5_104 were left out: %d, the first in line %d.", all-len(kept), line)
	return kept, []message.Text{note}
}
