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
	"probe101/engine/message"
	"probe101/engine/point"
	"probe101/project"
	"probe101/ui/internal/host"
	"probe101/ui/internal/kit"
	"probe101/ui/internal/say"
)

// anything is the option that makes no term.
var anything = kit.Option[string]{Name: "any"}

// filterForm writes a filter's terms from choices.
type filterForm struct {
	*kit.Form
	session *project.Session
	terms   []string // of the old filter, as far as no field has taken them

	point                  *kit.PointField
	ca, link, words        *kit.ClosingEntry
	kind, cause, direction *kit.Choice[string]
	from, to               *kit.Moment
	errorsOnly             *widget.Check
}

// FilterButton opens a form that writes the filter's terms for the user.
func FilterButton(e host.Env, target *widget.Entry) *widget.Button {
	return widget.NewButtonWithIcon(say.Text("Filter…"), theme.SearchIcon(), func() {
		f := &filterForm{Form: e.NewForm(say.Text("Filter")), session: e.Session(), terms: strings.Fields(target.Text)}
		f.addFields()
		f.Check = func() (string, error) { return f.compose() }
		f.Show(say.Text("Apply"), func() error {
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

// term adds a choice among the values of a term. One that was typed stays on offer.
func (f *filterForm) term(label message.Text, key string, options []kit.Option[string]) *kit.Choice[string] {
	old := strings.ToLower(f.old(key))
	options = append([]kit.Option[string]{anything}, options...)
	if !slices.ContainsFunc(options, func(o kit.Option[string]) bool { return o.Value == old }) {
		options = append(options, kit.WordOptions(old)...)
	}
	return kit.AddChoice(f.Form, label, options, old, "")
}

func (f *filterForm) moment(label message.Text, key string) *kit.Moment {
	t, _, _ := f.session.ParseTime(f.old(key)) // then it is empty
	m := f.Moment(label, t)
	f.AddWide(label, m.Content)
	return m
}

func typeOptions(ofRelay bool) []kit.Option[string] {
	types := kit.TypeOptions(asdu.Type.IsStandard)
	if ofRelay {
		types = kit.RelayTypeOptions(asdu.Type.IsStandard)
	}

	var options []kit.Option[string]
	for _, o := range types {
		options = append(options, kit.Option[string]{Value: fmt.Sprintf("%d", o.Value), Name: o.Name})
	}
	return options
}

func relayCauseOptions() []kit.Option[string] {
	var options []kit.Option[string]
	for _, number := range []uint8{1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 20, 21, 31, 40, 41, 42, 43, 44} {
		c := asdu.RelayCause(number)
		options = append(options, kit.Option[string]{Value: fmt.Sprint(number), Name: message.New("%d %s", c, c)})
	}
	return options
}

func causeOptions(ofRelay bool) []kit.Option[string] {
	if ofRelay {
		return relayCauseOptions()
	}

	var options []kit.Option[string]
	for c := asdu.Cyclic; c <= asdu.UnknownIOA; c++ {
		isDefined := c <= asdu.FileTransfer || c.IsInterrogated() || c.IsCounterRequested() || c.IsUnknown()
		if isDefined {
			options = append(options, kit.Option[string]{Value: fmt.Sprintf("%d", c), Name: message.New("%d %s", c, c)})
		}
	}
	return options
}

var directions = []kit.Option[string]{{Value: "tx", Name: message.Literal("TX")}, {Value: "rx", Name: message.Literal("RX")}}

func (f *filterForm) addFields() {
	f.point = f.Point("Point", f.old("ioa"), f.session.Points(), func(point.Point) bool { return true })
	ofRelay := f.session.Points().Format().IsOfRelay()
	f.kind = f.term("Type", "type", typeOptions(ofRelay))
	f.cause = f.term("Cause", "cause", causeOptions(ofRelay))
	f.direction = f.term("Direction", "dir", directions)
	f.ca = f.Text("Common address", f.old("ca"), "")
	f.link = f.Text("Link address", f.old("link"), "")
	f.Reveal("Link address", f.session.Info.Settings.Descriptor().LinkAddresses || f.link.Text != "")
	f.from = f.moment("From", "from")
	f.to = f.moment("To", "to")
	_, errorsOnly := f.take("errors")
	f.errorsOnly = f.Box("Errors only", errorsOnly, say.Text("noise, refusals and frames with findings"))
	f.words = f.Text("Text", strings.Join(f.terms, " "), say.Text("words that must all occur"))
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
		if first != "" {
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
	add("type", f.kind.Value())
	add("cause", f.cause.Value())
	add("dir", f.direction.Value())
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
