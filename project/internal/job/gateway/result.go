package gateway

import (
	"cmp"
	"slices"
	"time"

	"probe101/engine/check"
	"probe101/engine/message"
	"probe101/engine/point"
	"probe101/project/internal/job/runner"
	"probe101/project/internal/settings"
	"probe101/project/internal/store/document"
	"probe101/project/pointlist"
	"probe101/storage"
)

// Problem is a way in which a row fails. Its value is stored and printed, and never changes.
type Problem string

// The problems.
const (
	Missing       Problem = "missing"
	WrongAddress  Problem = "wrong-address"
	Doubled       Problem = "doubled"
	Inverted      Problem = "inverted"
	WrongValue    Problem = "value"
	WrongType     Problem = "type"
	WrongQuality  Problem = "quality"
	WrongTime     Problem = "time"
	RefusalHidden Problem = "refusal-hidden"
)

var problemLabels = map[Problem]message.Text{
	Missing:       "missing",
	WrongAddress:  "wrong address",
	Doubled:       "doubled",
	Inverted:      "inverted",
	WrongValue:    "wrong value",
	WrongType:     "wrong type",
	WrongQuality:  "wrong quality",
	WrongTime:     "wrong time tag",
	RefusalHidden: "refusal hidden",
}

// Message implements message.Source.
func (p Problem) Message() message.Text { return message.Or(problemLabels[p], string(p)) }

// Frames are those of one line that show a result.
type Frames struct {
	Session storage.SessionID `json:"session,omitempty"`
	Indexes []int             `json:"indexes,omitempty"`
}

// set falls back on the frame at which they should have begun.
func (f *Frames) set(indexes []int, otherwise int) {
	if len(indexes) == 0 {
		indexes = []int{otherwise}
	}
	slices.Sort(indexes)
	f.Indexes = slices.Compact(indexes)
}

// Item is the result of one row of the map, or of one case for the whole gateway.
type Item struct {
	// Case is empty for a row, and Mapping for a case.
	Case    string            `json:"case,omitempty"`
	Mapping pointlist.Mapping `json:"mapping,omitzero"`

	Title    message.Text  `json:"title"`
	Verdict  check.Verdict `json:"result"`
	Problems []Problem     `json:"problems,omitempty"`
	// IsUnknown marks a command that may have moved something real.
	IsUnknown bool `json:"unknown,omitempty"`
	// Delay is the longest that a value took, if any came.
	Delay    *time.Duration `json:"delay,omitempty"`
	Evidence message.Text   `json:"evidence"`

	// UpperAddress and FieldAddress are as the lines write them.
	UpperAddress string `json:"upper_address,omitempty"`
	FieldAddress string `json:"field_address,omitempty"`
	Upper        Frames `json:"upper"`
	Field        Frames `json:"field"`
}

func (s *stand) newItem(r *row) Item {
	item := untested(s.Lines.rows[r.index], s.above, s.below)
	item.Evidence = ""
	item.Upper.Session = s.Upper.Info.ID
	item.Field.Session = s.Field.Info.ID
	return item
}

// Preview returns the map's rows as they are before any test.
func (s Setup) Preview(upper settings.Settings) (rows []Item) {
	above := settings.Assume(upper)
	below := settings.Assume(s.Field)
	for _, m := range s.resolved(above, below) {
		rows = append(rows, untested(m, above, below))
	}
	return rows
}

func untested(m pointlist.Mapping, above, below settings.Plan) Item {
	evidence := message.New("%s at the station, and %s at the control centre.", m.Field.Type, m.Upper.Type)
	if m.Invert {
		evidence = message.Join(" ", evidence, "The gateway is to invert it.")
	}
	return Item{
		Mapping:      m,
		Title:        m.Upper.TitleMessage(),
		Verdict:      check.Skip,
		Evidence:     evidence,
		UpperAddress: above.AddressFormat().Text(m.Upper.IOA),
		FieldAddress: below.AddressFormat().Text(m.Field.IOA),
	}
}

func (i *Item) add(p Problem, evidence message.Text) {
	i.Verdict = check.Fail
	if !i.hasAny(p) {
		i.Problems = append(i.Problems, p)
		i.explain(evidence)
	}
}

func (i *Item) explain(evidence message.Text) {
	i.Evidence = message.JoinFilled(" ", i.Evidence, evidence)
}

func (i *Item) hasAny(problems ...Problem) bool {
	return slices.ContainsFunc(i.Problems, func(p Problem) bool { return slices.Contains(problems, p) })
}

func (i *Item) noteDelay(d time.Duration) {
	if i.Delay == nil || d > *i.Delay {
		i.Delay = &d
	}
}

// ProblemsMessage lists the problems in words.
func (i Item) ProblemsMessage() message.Text {
	var all []message.Text
	for _, p := range i.Problems {
		all = append(all, p.Message())
	}
	return message.Join(", ", all...)
}

func rowText(m pointlist.Mapping) message.Text {
	if m.Sheet != "" {
		return message.New("row %d of sheet %q", m.Row, m.Sheet)
	}
	return message.New("row %d", m.Row)
}

// Result is a test of a gateway. A test of some rows keeps the other results of the one before.
type Result struct {
	Started time.Time `json:"started"`
	Source  string    `json:"source"`
	// Fingerprint tells its map from any other.
	Fingerprint string        `json:"fingerprint"`
	Ending      runner.Ending `json:"ending"`
	// Warning says why it ended early, or what may have been operated.
	Warning message.Text `json:"warning,omitempty"`
	Rows    []Item       `json:"rows"`
	Cases   []Item       `json:"cases"`
	// Unlisted are the points that arrived, and are in no row.
	Unlisted []point.Point `json:"unlisted,omitempty"`
}

// Items returns the rows, and then the cases.
func (r Result) Items() []Item { return slices.Concat(r.Rows, r.Cases) }

func count(items []Item, v check.Verdict) int {
	return len(keep(items, func(i Item) bool { return i.Verdict == v }))
}

// Summary gives the ending and the counts.
func (r Result) Summary() message.Text {
	return message.New("%s. Rows: %d pass, %d fail, %d not tested. Whole gateway: %d pass, %d fail, %d not tested.", message.Capital(r.Ending.Message()),
		count(r.Rows, check.Pass), count(r.Rows, check.Fail), count(r.Rows, check.Skip),
		count(r.Cases, check.Pass), count(r.Cases, check.Fail), count(r.Cases, check.Skip))
}

// UnlistedMessage names the points that are in no row, up to a number. It is empty without any.
func (r Result) UnlistedMessage(most int) message.Text {
	var all []message.Text
	for _, p := range r.Unlisted[:min(most, len(r.Unlisted))] {
		all = append(all, message.New("%d/%s (type %d)", p.CA, p.Name, p.Type))
	}
	if len(r.Unlisted) > most {
		all = append(all, message.New("and %d more", len(r.Unlisted)-most))
	}
	if len(all) == 0 {
		return ""
	}
	return message.New("These points arrived, and are in no row: %s.", message.Join(", ", all...))
}

// unlisted gives each its address as its name.
func (s *stand) unlisted() (all []point.Point) {
	for _, r := range s.watch.unlisted() {
		name := s.above.AddressFormat().Text(r.Object.IOA)
		all = append(all, point.Point{CA: r.CA, IOA: r.Object.IOA, Type: r.Type, Name: name})
	}
	return all
}

func (r Result) save(store *storage.Store, id storage.SessionID) error {
	return store.Put(document.New(id, storage.GatewayRuns, r.Started.UnixMilli(), r))
}

// Last returns the result of the project's latest test, or nil.
func Last(store *storage.Store) (*Result, error) {
	sessions, err := store.Sessions()
	if err != nil {
		return nil, err
	}
	slices.SortFunc(sessions, func(a, b storage.Session) int { return cmp.Compare(b.ID, a.ID) })

	for _, s := range sessions {
		stored, err := document.Load[Result](store, s.ID, storage.GatewayRuns)
		if err != nil {
			return nil, err
		}
		if len(stored) > 0 {
			return &stored[len(stored)-1].Value, nil
		}
	}
	return nil, nil
}
