package pointlist

import (
	"cmp"
	"math"
	"slices"

	"probe101/engine/message"
	"probe101/engine/point"
)

// Question is something that a list leaves open, and that Options settle.
type Question struct {
	Cause string
	// One of Titles is to be given one of Meanings. With no Titles, any column may be.
	Titles   []string
	Meanings []Column
	// Forms are to be given a type each.
	Forms []TypeForm
	// Answers are the ways to settle several columns at once, by their letters.
	Answers []Choices
	// Labels are to be given a common address each, in Options.Stations.
	Labels []StationLabel
	// AboutEmpty is set where Options.Empty settles it.
	AboutEmpty bool

	cause message.Text
}

func newQuestion(q Question) *Question {
	q.Cause = q.cause.String()
	return &q
}

func (q *Question) Error() string { return q.Message().String() }

// Message implements message.Source.
func (q *Question) Message() message.Text { return message.Or(q.cause, q.Cause) }

var (
	// stationWords in a title suggest the common address.
	stationWords = slices.Concat(addressWords, vocabularyOf("asdu common station substation rtu outstation slave device ied node sector "+
		"unterstation anlage gerät poste estación remota общий станция станции кп устройство устройства 站 装置 设备"))
	// plainNumbers are titles of numbers that are no address.
	plainNumbers = vocabularyOf("no nr num number id index idx row line pos position item seq lfd номер n 序号 编号 " +
		"min max minimum maximum low high limit range fun inf element rated deadband threshold hysteresis deviation base nominal ratio value default initial " +
		"priority prio class klasse level severity alarm interval period cycle time timeout delay duration pulse ms s " +
		"bit bits byte length size count decimals digits precision terminal klemme slot card module input channel port pin page sheet revision version " +
		"cot cause qualifier qu ql qoi enable enabled disable active used invert inverted type typ ti kv voltage scale offset group " +
		"приоритет класс канал клемма мин макс порог 优先级 上限 下限 死区 周期 系数 类型")
)

// findDoubts asks rather than let a command go to the wrong object or station.
func (l *Layout) findDoubts(o Options) {
	l.askAboutUntitledOctets()
	if i := l.index(Ambiguous); i >= 0 {
		l.askAboutTitle(i)
	}
	if l.missing() != nil {
		return
	}

	l.askAboutRivals(IOA, "the object address", o)
	l.askAboutRivals(CA, "the common address", o)
	l.askAboutTwinTypes()
	if l.gives(CA) || l.question != nil {
		return
	}
	if l.statedAbove() {
		return
	}
	l.askAboutStation(o)
}

func (l *Layout) ask(cause message.Text, columns []int, meanings ...Column) {
	q := newQuestion(Question{cause: cause, Meanings: meanings})
	for _, i := range columns {
		l.Columns[i] = Ambiguous
		q.Titles = append(q.Titles, l.NameOf(i))
	}
	l.question = cmp.Or(l.question, q)
}

// NameOf returns what names a column in Choices: its title, or its letter where two have that title.
func (l Layout) NameOf(i int) string {
	for j, title := range l.Titles {
		if j != i && fold(title) == fold(l.Titles[i]) {
			return Letter(i)
		}
	}
	return l.Titles[i]
}

func (l *Layout) askAboutTitle(i int) {
	title := l.Titles[i]
	if address, _ := octetIn(title); address == IOA {
		l.ask(message.New("the column %q could be the second or the third octet", title), []int{i}, ioa2, ioa3)
		return
	}
	l.ask(message.New("the column %q could be the type or the common address", title), []int{i}, Type, CA)
}

func (l *Layout) askAboutRivals(c Column, what message.Text, o Options) {
	first := l.index(c)
	if first < 0 || l.meanings[first].rank == chosen {
		return
	}
	for i := range l.Columns {
		if i != first && l.rivals(i, first) && l.differ(i, first, o.Format) {
			cause := message.New("the columns %q and %q could each be %s", l.Titles[min(i, first)], l.Titles[max(i, first)], what)
			l.askAboutSides(cause, c, min(i, first), max(i, first), o)
			l.ask(cause, []int{min(i, first), max(i, first)}, c)
			return
		}
	}
}

// askAboutSides takes two rivals in a gateway's map for its two sides.
func (l *Layout) askAboutSides(cause message.Text, c Column, left, right int, o Options) {
	if o.Field == nil || l.question != nil || l.index("field_"+c) >= 0 {
		return
	}
	l.question = newQuestion(Question{cause: cause, Answers: []Choices{
		{Letter(left): "field_" + c, Letter(right): c},
		{Letter(left): c, Letter(right): "field_" + c},
	}})
}

// askAboutTwinTypes finds two tables side by side, whose columns of types have one title.
func (l *Layout) askAboutTwinTypes() {
	first := l.index(Type)
	if first < 0 || l.meanings[first].rank == chosen {
		return
	}
	for i := first + 1; i < len(l.Titles); i++ {
		differs := func(row Row) bool {
			return len(typesOf(row.cell(i))) == 1 && !slices.Equal(typesOf(row.cell(i)), typesOf(row.cell(first)))
		}
		if l.meanings[i] == l.meanings[first] && slices.ContainsFunc(l.Data, differs) {
			l.ask(message.New("the columns %s and %s could each be the type", Letter(first), Letter(i)), []int{first, i}, Type)
			return
		}
	}
}

// rivals reports a title that has as much right to a meaning as that of the column which got it.
func (l Layout) rivals(i, winner int) bool {
	m := l.meanings[i]
	won := l.meanings[winner]
	if m.column == won.column {
		return m.vague == won.vague
	}
	words := wordsOf(l.Titles[i])
	return won.vague && m.column == Ignore && m.rank != chosen && addressWords.hasAnyOf(words) && !foreignWords.hasAnyOf(words)
}

// differ reports a row in which a rival holds an address, and another than the winner.
func (l Layout) differ(rival, winner int, format point.AddressFormat) bool {
	for _, row := range l.Data {
		a, err := format.Parse(l.text(row, rival))
		b, winnerErr := format.Parse(l.text(row, winner))
		if err == nil && (a != b || winnerErr != nil) {
			return true
		}
	}
	return false
}

func (l *Layout) askAboutStation(o Options) {
	for i, m := range l.meanings {
		switch {
		case m.column != Ignore || m.rank == chosen || !l.couldBeStation(i, o):
		case o.Field != nil:
			l.ask(message.New("the column %q is not understood, and could be an address of either side", l.Titles[i]), []int{i}, fieldIOA, fieldCA, CA, Ignore)
		default:
			l.ask(message.New("the column %q is not understood, and could be the common address", l.Titles[i]), []int{i}, CA, Ignore)
		}
	}
}

// couldBeStation goes by a column's title, or else by numbers that repeat as a station's would.
func (l Layout) couldBeStation(i int, o Options) bool {
	words := wordsOf(l.Titles[i])
	suggested := stationWords.hasAnyOf(words)
	if foreignWords.hasAnyOf(words) || !suggested && plainNumbers.hasAnyOf(words) {
		return false
	}

	seen := map[uint32]bool{}
	rows := 0
	for _, row := range l.Data {
		if row.cell(i) == "" || !l.isData(row, o.Format) {
			continue
		}
		n, isNumber := point.ParseWhole(l.text(row, i))
		if !isNumber || n >= math.MaxUint16 || n == 0 && !suggested {
			return false
		}
		seen[n] = true
		rows++
	}

	delete(seen, 0)
	counts := len(seen) == rows && (rows > 2 || seen[1] && seen[2])
	delete(seen, uint32(o.defaultStation()))
	return len(seen) > 0 && (suggested || !counts)
}

// statedAbove reports a common address in the rows above the header.
func (l Layout) statedAbove() bool {
	for _, row := range l.above {
		if label, found := labelOf(row.Cells); found && label.sure {
			return true
		}
	}
	return false
}
