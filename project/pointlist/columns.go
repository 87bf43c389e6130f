package pointlist

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/unicode/norm"
)

// Column is what a column of a list means.
type Column string

// The project's own columns, in the order of an export, and those that hold part of an address.
const (
	CA       Column = "ca"
	IOA      Column = "ioa"
	Type     Column = "type"
	Name     Column = "name"
	Value    Column = "value"
	Unit     Column = "unit"
	Scale    Column = "scale"
	Offset   Column = "offset"
	States   Column = "states"
	Group    Column = "group"
	Feedback Column = "feedback"
	Select   Column = "select"
	Bay      Column = "bay"
	Simulate Column = "simulate"
	Transmit Column = "transmit"

	ca1  Column = "ca1"
	ca2  Column = "ca2"
	ioa1 Column = "ioa1"
	ioa2 Column = "ioa2"
	ioa3 Column = "ioa3"

	// Ignore is a column that is not read, and Ambiguous one whose meaning must be asked.
	Ignore    Column = "ignore"
	Ambiguous Column = "?"
)

// Own lists the project's own columns, and Columns all meanings that can be chosen.
var (
	Own     = []Column{CA, IOA, Type, Name, Value, Unit, Scale, Offset, States, Group, Feedback, Select, Bay, Simulate, Transmit}
	Columns = slices.Concat([]Column{Ignore}, Own, []Column{ca1, ca2, ioa1, ioa2, ioa3})
)

// titles are the usual headers of each column. Where a file has two, the earlier one here wins.
var titles = map[Column]string{
	CA: "ca|casdu|common address|common address of asdu|common asdu address|asdu address|asdu addr|coa|common addr|station address|sector|" +
		"gemeinsame adresse|gemeinsame adresse der asdu|stationsadresse|asdu adresse|adresse commune|adresse asdu|dirección común|dirección asdu|общий адрес|общий адрес asdu|адрес asdu|адрес станции|公共地址|站地址",
	IOA: "ioa|information object address|infaddr|inf addr|object address|info address|info obj addr|ioa address|address|addr|iec address|" +
		"informationsobjektadresse|objektadresse|infoadresse|adresse|adresse objet|adresse d'objet|adresse de l'objet d'information|adresse d'objet d'information|aoi|dirección de objeto|dirección del objeto|" +
		"dirección del objeto de información|dirección|адрес объекта информации|адрес объекта|адрес|信息对象地址|信息体地址|对象地址|点号|地址",
	Type: "type id|ti|type identification|typeid|asdu type|type|data type|iec type|typkennung|tk|typ|datentyp|identification de type|type d'asdu|tipo de asdu|identificación de tipo|tipo|" +
		"идентификатор типа|тип asdu|тип|类型标识|类型|数据类型",
	Name: "name|signal name|point name|description|signal|label|designation|text|tag|signalname|bezeichnung|beschreibung|meldetext|nom|libellé|nombre|descripción|señal|etiqueta|" +
		"наименование|наименование сигнала|название|имя|описание|сигнал|名称|信号名称|点名|描述|信号",
	Value:    "value|initial value|start value|wert|startwert|valeur|valor|значение|值|初始值",
	Unit:     "unit|units|einheit|unité|unidad|единица|единица измерения|ед. изм.|单位",
	Scale:    "scale|factor|multiplier|scaling|faktor|skalierung|échelle|facteur|escala|коэффициент|масштаб|系数|比例",
	Offset:   "offset|versatz|décalage|desplazamiento|смещение|偏移|偏移量",
	States:   "states|state texts|zustände|états|estados|состояния|状态文本",
	Group:    "group|interrogation group|gi group|gruppe|groupe|grupo|группа|组|组号",
	Feedback: "feedback|feedback ioa|rückmeldung|retour|realimentación|обратная связь|反馈",
	Select:   "select|sbo|select before operate|select before execute|anwahl|sélection|selección|выбор|选择",
	Bay:      "bay|feld|travée|tranche|bahía|posición|присоединение|ячейка|间隔",
	Simulate: "simulate|simulation",
	Transmit: "transmit|transmission",
	ca1:      "ca1|casdu1|ca low", ca2: "ca2|casdu2|ca high",
	ioa1: "ioa1|ioa low", ioa2: "ioa2|ioa mid|ioa middle", ioa3: "ioa3",
	Ambiguous: "asdu|asdu no|asdu nr|ioa high",
}

type meaning struct {
	column Column
	rank   int
}

var meanings = func() map[string]meaning {
	all := map[string]meaning{}
	for column, list := range titles {
		for rank, title := range strings.Split(list, "|") {
			all[fold(title)] = meaning{column, rank}
		}
	}
	return all
}()

// fold drops case, accents, spaces and punctuation.
func fold(title string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, norm.NFKD.String(title[:min(len(title), 200)]))
}

// meaningOf also reads "Address (IOA)" and "IOA [hex]" by either part.
func meaningOf(title string) (meaning, bool) {
	if m, ok := meanings[fold(title)]; ok {
		return m, true
	}
	for _, part := range strings.FieldsFunc(title, func(r rune) bool { return strings.ContainsRune("()[]（）", r) }) {
		if m, ok := meanings[fold(part)]; ok {
			return meaning{m.column, m.rank + 100}, true
		}
	}
	return meaning{}, false
}

// findHeader returns the position of the row with the most known titles, and their number.
func findHeader(s Sheet) (position, known int) {
	for i, row := range s.Rows[:min(len(s.Rows), headerDepth)] {
		found := map[Column]bool{}
		for _, cell := range row.Cells {
			if m, ok := meaningOf(cell); ok {
				found[m.column] = true
			}
		}
		if len(found) > known {
			position, known = i, len(found)
		}
	}
	return position, known
}

// Layout says where a sheet's data starts and what its columns mean.
type Layout struct {
	Titles  []string // the header's cells, or column letters
	Columns []Column
	Data    []Row
}

// Choices are meanings that the user gives to columns, by title, letter or number from 1.
type Choices map[string]Column

// ParseChoice reads "ASDU=type".
func (c Choices) ParseChoice(text string) error {
	i := strings.LastIndex(text, "=")
	if column := Column(strings.ToLower(strings.TrimSpace(text[i+1:]))); i > 0 && slices.Contains(Columns, column) {
		c[strings.TrimSpace(text[:i])] = column
		return nil
	}
	return fmt.Errorf("%q is no column choice: write TITLE=MEANING, where the meaning is one of %v", text, Columns)
}

// Letter is a column's name in a spreadsheet, from index 0.
func Letter(index int) string {
	name, _ := excelize.ColumnNumberToName(index + 1) // far below its limit
	return name
}

// Layout finds the sheet's header and applies the user's choices.
func (s Sheet) Layout(choices Choices) Layout {
	l := Layout{Data: s.Rows}
	position, known := findHeader(s)
	for i, row := range s.Rows[:min(len(s.Rows), headerDepth)] { // a header of the user's own titles
		if known < 2 && slices.ContainsFunc(row.Cells, func(cell string) bool { return choices[cell] != "" && len(cell) > 2 }) {
			position, known = i, 2
		}
	}
	if known >= 2 || known == 1 && position == 0 {
		l.Titles, l.Data = slices.Clone(s.Rows[position].Cells), s.Rows[position+1:]
	}
	for _, row := range l.Data[:min(len(l.Data), headerDepth)] {
		for len(l.Titles) < len(row.Cells) {
			l.Titles = append(l.Titles, "")
		}
	}
	taken := map[Column]meaning{}
	ranks := make([]int, len(l.Titles))
	for i, title := range l.Titles {
		m, ok := meaningOf(title)
		if title == "" {
			l.Titles[i] = Letter(i)
		}
		for name, column := range choices {
			if title != "" && fold(name) == fold(title) || name == Letter(i) || name == strconv.Itoa(i+1) {
				m, ok = meaning{column, -1}, true
			}
		}
		if !ok {
			m.column = Ignore
		}
		if best, dup := taken[m.column]; !dup || m.rank < best.rank {
			taken[m.column] = m
		}
		l.Columns, ranks[i] = append(l.Columns, m.column), m.rank
	}
	for i, column := range l.Columns {
		if column != Ambiguous && (ranks[i] != taken[column].rank || slices.Index(l.Columns, column) < i) {
			l.Columns[i] = Ignore
		}
	}
	return l
}

// check says what keeps the layout from being read.
func (l Layout) check() error {
	has := func(c Column) bool { return slices.Contains(l.Columns, c) }
	if i := slices.Index(l.Columns, Ambiguous); i >= 0 && strings.HasPrefix(fold(l.Titles[i]), "ioa") {
		return fmt.Errorf("the column %q could be the second or the third octet: settle it with --column \"%[1]s=ioa2\" or --column \"%[1]s=ioa3\"", l.Titles[i])
	} else if i >= 0 {
		return fmt.Errorf("the column %q could be the type or the common address: settle it with --column \"%[1]s=type\" or --column \"%[1]s=ca\"", l.Titles[i])
	}
	for _, needed := range []Column{IOA, Type} {
		if !has(needed) && (needed != IOA || !has(ioa1)) {
			return fmt.Errorf("no column was recognised as %s among %.120q: name it with --column \"TITLE=%[1]s\", or by letter as in --column B=%[1]s", needed, strings.Join(l.Titles, ", "))
		}
	}
	return nil
}
