package exporting

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"probe101/engine/asdu"
	"probe101/engine/point"
	"probe101/project"
	"probe101/ui/internal/host"
	"probe101/ui/internal/kit"
)

const anything = "any"

var directions = []string{anything, "TX", "RX"}

// filterForm writes a filter's terms from choices.
type filterForm struct {
	*kit.Form
	session *project.Session
	terms   []string // of the old filter, as far as no field has taken them

	point                  *kit.PointField
	ca, link, words        *kit.ClosingEntry
	kind, cause, direction *widget.Select
	from, to               *kit.Moment
	errorsOnly             *widget.Check
}

// FilterButton opens a form that writes the filter's terms for the user.
func FilterButton(e host.Env, target *widget.Entry) *widget.Button {
	return widget.NewButtonWithIcon("Filter…", theme.SearchIcon(), func() {
		f := &filterForm{Form: e.NewForm("Filter"), session: e.Session(), terms: strings.Fields(target.Text)}
		f.addFields()
		f.Check = func() (string, error) { return f.compose() }
		f.Show("Apply", func() error {
			text, err := f.compose()
			if err == nil {
				target.SetText(text)
			}
			return err
		})
	})
}

// take removes a term from the old filter, and returns its value.
func (f *filterForm) take(key string) (string, bool) {
	for i, term := range f.terms {
		if name, value, _ := strings.Cut(term, ":"); name == key {
			f.terms = slices.Delete(f.terms, i, i+1)
			return value, true
		}
	}
	return "", false
}

func (f *filterForm) old(key string) string {
	value, _ := f.take(key)
	return value
}

// numbered adds a choice whose options begin with the number that a term takes.
func (f *filterForm) numbered(label, key string, options []string) *widget.Select {
	old := cmp.Or(f.old(key), anything)
	for _, option := range options {
		if strings.HasPrefix(option, old+" ") {
			old = option
		}
	}
	return f.Choice(label, append([]string{anything}, options...), old, "")
}

func (f *filterForm) moment(label, key string) *kit.Moment {
	t, _, _ := f.session.ParseTime(f.old(key)) // then it is empty
	m := f.Moment(label, t)
	f.AddWide(label, m.Content)
	return m
}

func causeNames() []string {
	const last = 47
	var names []string
	for c := asdu.Cause(1); c <= last; c++ {
		if name := c.String(); !strings.HasSuffix(name, fmt.Sprint(" ", int(c))) {
			names = append(names, fmt.Sprintf("%d %s", c, name))
		}
	}
	return names
}

func (f *filterForm) addFields() {
	f.point = f.Point("Point", f.old("ioa"), f.session.Points(), func(point.Point) bool { return true })
	f.kind = f.numbered("Type", "type", kit.TypeNames(asdu.Type.IsStandard))
	f.cause = f.numbered("Cause", "cause", causeNames())
	f.direction = f.Choice("Direction", directions, cmp.Or(strings.ToUpper(f.old("dir")), anything), "")
	f.ca = f.Text("Common address", f.old("ca"), "")
	f.link = f.Text("Link address", f.old("link"), "")
	f.Reveal("Link address", f.session.Info.Settings.Descriptor().LinkAddresses || f.link.Text != "")
	f.from = f.moment("From", "from")
	f.to = f.moment("To", "to")
	_, errorsOnly := f.take("errors")
	f.errorsOnly = f.Box("Errors only", errorsOnly, "noise, refusals and frames with findings")
	f.words = f.Text("Text", strings.Join(f.terms, " "), "words that must all occur")
}

func (f *filterForm) timeTerm(m *kit.Moment) (string, error) {
	if m.IsEmpty() {
		return "", nil
	}
	t, err := m.Read(f.session.Info.Started)
	if !m.HasClock() {
		return t.Format(time.DateOnly), err
	}
	return t.Format("2006-01-02T15:04:05"), err
}

func (f *filterForm) compose() (string, error) {
	terms := strings.Fields(f.words.Text)
	add := func(key, value string) {
		first, _, _ := strings.Cut(strings.TrimSpace(value), " ")
		if first != "" && first != anything {
			terms = append(terms, key+":"+first)
		}
	}
	if !f.point.IsEmpty() {
		p, _, err := f.point.Read()
		if err != nil {
			return "", err
		}
		add("ioa", f.session.Points().Address(p.IOA))
	}

	from, fromErr := f.timeTerm(f.from)
	to, toErr := f.timeTerm(f.to)
	add("type", f.kind.Selected)
	add("cause", f.cause.Selected)
	add("dir", strings.ToLower(f.direction.Selected))
	add("ca", f.ca.Text)
	add("link", f.link.Text)
	add("from", from)
	add("to", to)
	if f.errorsOnly.Checked {
		terms = append(terms, "errors")
	}

	text := strings.Join(terms, " ")
	_, err := f.session.ParseFilter(text)
	return text, cmp.Or(fromErr, toErr, err)
}
