package sequence

import (
	"cmp"
	"fmt"
	"slices"

	"probe101/engine/asdu"
	"probe101/engine/master"
	"probe101/engine/message"
	"probe101/engine/point"
	"probe101/project/internal/line/request"
	"probe101/project/internal/settings"
)

// checker holds steps against a station.
type checker struct {
	settings settings.Settings
	names    *Names
	target   request.Target
	errors   int
}

func newChecker(s settings.Settings, points *point.List) *checker {
	return &checker{
		settings: s,
		names:    NewNames(points, asdu.CA(s.CA)),
		target:   request.NewTarget(s, points, asdu.CA(s.CA)),
	}
}

func (c *checker) check(l *Line) {
	if l.Text == "" {
		return
	}
	l.Step, l.Err = ParseStep(l.Text)
	if l.Err == nil {
		l.Err = cmp.Or(c.checkRole(l.Kind), c.checkStation(l.Step))
	}
	if l.Err == nil {
		l.Err = c.resolve(l)
	}
	if l.Err != nil {
		l.setTitle(message.Literal(l.Text))
		c.errors++
		c.names.terse = c.errors >= mostErrors
	}
}

func (c *checker) checkRole(kind Kind) error {
	asSlave := c.settings.Role == settings.Slave
	switch {
	case asSlave && (kind == Send || kind == Watch):
		return message.Errorf("a slave sends no request: run this as master")
	case !asSlave && kind == Set:
		return message.Errorf("only a slave sets its points: run this as slave, or send a command")
	}
	return nil
}

func (c *checker) checkStation(s Step) error {
	highest := c.target.Global()
	switch {
	case s.CA > highest:
		return message.Errorf("common address %d is above %d, the most for its size", s.CA, highest)
	case s.namesStationZero && c.settings.CA != 0:
		return message.Errorf("only the first station can have common address 0: give that address to the whole run, and leave it out here")
	}
	return nil
}

// findPoint reads the word for a step's point.
func (c *checker) findPoint(s Step, text string, fits func(asdu.Type) bool) (point.Point, bool, error) {
	p, listed, err := c.names.find(s.pointWord(text), s.CA, fits)
	if err == nil && s.namesStationZero && p.CA != 0 {
		err = message.Errorf("%q is at common address %d, not 0", text, p.CA)
	}
	return p, listed, err
}

func (c *checker) resolve(l *Line) error {
	switch l.Kind {
	case Send:
		return c.resolveRequest(l)
	case Expect, Set:
		return c.resolveValue(l)
	case Watch:
		l.Station = asdu.CA(c.settings.CA)
		l.setTitle(message.New("Watch for %s", settings.SpanText(l.Span)))
	case Wait:
		l.setTitle(message.New("Wait %s", settings.SpanText(l.Span)))
	case Ask:
		l.setTitle(message.New("Ask: %s", l.Question))
	case Repeat:
		l.setTitle(message.New("Repeat %d times", l.Times))
	case End:
		l.setTitle("End of the repeat")
	}
	return nil
}

func (c *checker) resolveRequest(l *Line) error {
	l.Station = cmp.Or(l.CA, asdu.CA(c.settings.CA))
	r := l.Request
	r.Args = slices.Clone(r.Args)
	if at, fits := pointArgument(r, c.names.list.Format()); at >= 0 {
		p, _, err := c.findPoint(l.Step, request.Unshielded(r.Args[at]), fits)
		if err != nil {
			return err
		}
		l.Station = p.CA
		r.Args[at] = fmt.Sprint(p.IOA)
	}

	resolved, err := r.Resolve(c.target.At(l.Station))
	if err != nil {
		return err
	}
	if command, isCommand := resolved.(master.Command); isCommand && l.interlocked {
		err = checkAsListed(command, c.names.list)
	}
	if err != nil {
		return err
	}

	l.Resolved = resolved
	l.setTitle(requestTitle(l))
	return nil
}

// checkAsListed leaves a station no reason to refuse a command but an interlock.
func checkAsListed(c master.Command, list *point.List) error {
	const persistent = 3 // the last qualifier that the standard defines (7.2.6.26)

	listed, isListed := list.Find(c.Point.Key())
	isSelected := c.Mode != master.Direct
	needsSelect := listed.Select && listed.Type.Base() != asdu.BitstringCommand

	switch {
	case !isListed || listed.Type.Base() != c.Point.Type.Base():
		return message.Errorf("the point list has no point of the type %q at %s, and a refusal of an unknown point shows no interlock: check the address, or list the point",
			c.Point.Type.Base(), list.Address(c.Point.IOA))
	case needsSelect && !isSelected:
		return message.Errorf("%s needs a select, and would be refused for that alone: add --select", listed.TitleMessage())
	case !needsSelect && isSelected:
		return message.Errorf("%s is listed as operated directly, so a select may be refused for that alone: leave --select out, or correct the list", listed.TitleMessage())
	case !c.Point.Type.IsSetPoint() && c.Qualifier > persistent:
		return message.Errorf("a qualifier above 3 may be refused for that alone: leave --qualifier out")
	case c.Test:
		return message.Errorf("a command with the test bit may be refused for that alone: leave --test out")
	}
	return nil
}

// pointArgument says which argument of a request is a point, or -1, and of which types that may be.
func pointArgument(r request.Request, format point.AddressFormat) (at int, fits func(asdu.Type) bool) {
	if len(r.Args) == 0 || (format.IsOfRelay() && r.Verb != request.Command) {
		return -1, nil
	}

	switch r.Verb {
	case request.Read:
		return 0, asdu.Type.IsMonitor
	case request.Parameter:
		return 1, func(t asdu.Type) bool { return t.IsParameter() || t.IsMeasured() }
	case request.Command, request.Private:
		wanted, known := format.ParseType(r.Args[0])
		return 1, func(t asdu.Type) bool { return !known || t.Base() == wanted.Base() } // Resolve names a bad type
	}
	return -1, nil
}

func requestTitle(l *Line) message.Text {
	parts := []message.Text{master.TitleMessage(l.Resolved)}
	if l.Request.Select {
		parts = append(parts, "with select")
	}
	if l.Request.Qualifier != 0 {
		parts = append(parts, message.New("qualifier %d", l.Request.Qualifier))
	}
	if l.Request.Output != "" {
		parts = append(parts, message.New("into %s", l.Request.Output))
	}
	if l.Request.Verb == request.Put {
		parts = append(parts, message.New("from %s", request.Unshielded(l.Request.Args[1])))
	}
	if l.interlocked {
		parts = append(parts, "to be interlocked")
	} else if l.Refused {
		parts = append(parts, "to be refused")
	}
	return message.Join(", ", parts...)
}

func (c *checker) resolveValue(l *Line) error {
	asSlave := c.settings.Role == settings.Slave
	fits := asdu.Type.IsMonitor
	if asSlave && l.Kind == Expect {
		fits = asdu.Type.IsCommand
	}

	p, listed, err := c.findPoint(l.Step, l.Point, fits)
	if err == nil {
		_, err = c.target.Address(fmt.Sprint(p.IOA))
	}
	if err == nil && !listed {
		err = c.checkUnlisted(p, asSlave)
	}
	if err != nil {
		return err
	}

	l.Station = p.CA
	l.Wanted, err = newWanted(l.Step, p, listed)
	l.setTitle(valueTitle(l))
	return err
}

// checkUnlisted lets a master expect an address that its list lacks, since stations have such points.
func (c *checker) checkUnlisted(p point.Point, asSlave bool) error {
	other, taken := c.names.At(p.CA, p.IOA)
	switch {
	case taken && other.Type == asdu.GeneralCommand && !asSlave: // its signal has the same address
	case taken && other.Type.IsCommand():
		return message.Errorf("%s is a command: name the point that shows its result", other.TitleMessage())
	case taken:
		return message.Errorf("%s has the type %q, which this step cannot take", other.TitleMessage(), other.Type)
	case asSlave:
		return message.Errorf("object %d is not in the point list of common address %d", p.IOA, p.CA)
	}
	return nil
}

func valueTitle(l *Line) message.Text {
	w := l.Wanted
	switch {
	case l.Kind == Set:
		return message.New("Set %s: %s", w.Point.TitleMessage(), w)
	case w.Point.Type.IsCommand():
		return message.New("Expect the command %s: %s, within %s", w.Point.TitleMessage(), w, settings.SpanText(l.Span))
	}
	return message.New("Expect %s: %s, within %s", w.Point.TitleMessage(), w, settings.SpanText(l.Span))
}
