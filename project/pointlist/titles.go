package pointlist

import (
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// titles are the usual headers of each column. Where a file has two, the earlier one here wins.
var titles = map[Column]string{
	CA: "ca|casdu|common address|common address of asdu|common asdu address|asdu address|asdu addr|coa|common addr|station address|sector|" +
		"gemeinsame adresse|gemeinsame adresse der asdu|stationsadresse|asdu adresse|" +
		"adresse commune|adresse asdu|dirección común|dirección asdu|" +
		"общий адрес|общий адрес asdu|адрес asdu|адрес станции|公共地址|站地址|asdu地址|公共单元地址",
	IOA: "ioa|information object address|infaddr|inf addr|object address|info address|info obj addr|ioa address|address|addr|iec address|" +
		"informationsobjektadresse|objektadresse|infoadresse|adresse|" +
		"adresse objet|adresse d'objet|adresse de l'objet d'information|adresse d'objet d'information|aoi|" +
		"dirección de objeto|dirección del objeto|dirección del objeto de información|dirección|" +
		"адрес объекта информации|адрес объекта|адрес|信息对象地址|信息体地址|对象地址|点号|地址",
	Type: "type id|ti|type identification|typeid|asdu type|type|data type|iec type|" +
		"typkennung|tk|typ|datentyp|identification de type|type d'asdu|tipo de asdu|identificación de tipo|tipo|" +
		"идентификатор типа|тип asdu|тип|类型标识|类型|数据类型",
	Name: "name|signal name|point name|description|signal|label|designation|text|tag|" +
		"signalname|bezeichnung|beschreibung|meldetext|nom|libellé|nombre|descripción|señal|etiqueta|" +
		"наименование|наименование сигнала|название|имя|описание|сигнал|名称|信号名称|点名|描述|信号",
	Value:        "value|initial value|start value|wert|startwert|valeur|valor|значение|值|初始值",
	Unit:         "unit|units|einheit|unité|unidad|единица|единица измерения|ед. изм.|单位",
	Scale:        "scale|factor|multiplier|scaling|faktor|skalierung|échelle|facteur|escala|коэффициент|масштаб|系数|比例",
	Offset:       "offset|versatz|décalage|desplazamiento|смещение|偏移|偏移量",
	States:       "states|state texts|zustände|états|estados|состояния|状态文本",
	Group:        "group|interrogation group|gi group|gruppe|groupe|grupo|группа|组|组号",
	Feedback:     "feedback|feedback ioa|rückmeldung|retour|realimentación|обратная связь|反馈",
	Select:       "select|sbo|select before operate|select before execute|anwahl|sélection|selección|выбор|选择",
	Bay:          "bay|feld|travée|tranche|bahía|posición|присоединение|ячейка|间隔",
	Simulate:     "simulate|simulation",
	Transmit:     "transmit|transmission",
	StartQuality: "start_quality",
	Inferred:     "inferred",
	Function:     "fun|function type|funktionstyp|tipo de función|тип функции|功能类型",
	Information:  "inf|information number|informationsnummer|número de información|номер информации|信息序号",
	Element:      "element|mea",
	Rated:        "rated|rated value|nennwert|valor nominal|номинальное значение|额定值",
	ca1:          "ca1|casdu1|coa1|ca low",
	ca2:          "ca2|casdu2|coa2|ca high",
	ioa1:         "ioa1|ioa low",
	ioa2:         "ioa2|ioa mid|ioa middle",
	ioa3:         "ioa3",
	Ambiguous:    "asdu|asdu no|asdu nr|ioa high",
}

// vocabulary is some words, folded.
type vocabulary []string

func vocabularyOf(words string) vocabulary {
	var v vocabulary
	for word := range strings.FieldsSeq(words) {
		v = append(v, fold(word))
	}
	return v
}

// has takes a word in Chinese script for present wherever it is part of another.
func (v vocabulary) has(word string) bool {
	return slices.ContainsFunc(v, func(known string) bool {
		return known == word || isHan(known) && strings.Contains(word, known)
	})
}

func (v vocabulary) hasAnyOf(words []string) bool { return slices.ContainsFunc(words, v.has) }

func isHan(word string) bool {
	return strings.ContainsFunc(word, func(r rune) bool { return unicode.Is(unicode.Han, r) })
}

var (
	// protocolWords make it certain that an address is meant for this protocol.
	protocolWords = vocabularyOf("iec iec101 iec104 60870 870 101 104 t101 t104 мэк")
	hexWords      = vocabularyOf("hex hexa hexadecimal hexadezimal hexadécimal hexadécimale 0x h шестнадцатеричный шестн 十六进制 16进制")
	// fillers change the meaning of no title.
	fillers = slices.Concat(protocolWords, hexWords,
		vocabularyOf("5 of the der des de du la l d del no nr num number nummer numéro número номер dec decimal dezimal décimal дес 十进制 0 x 16 进制"))
	// companions may stand in a column's title without changing its meaning.
	companions = map[Column]vocabulary{
		CA:       vocabularyOf("asdu common address addr adr adresse dirección адрес station ca casdu 地址"),
		IOA:      vocabularyOf("ioa information info inf object obj objekt objet objeto address addr adr adresse dirección адрес point signal data io"),
		Type:     vocabularyOf("asdu id identifier ident identification code point signal object information info data сигнала данных señal"),
		Name:     vocabularyOf("name display short long full point signal object variable var item data tag text description сигнала параметра señal"),
		Unit:     vocabularyOf("engineering eng measurement measure physical"),
		Scale:    vocabularyOf("scale scaling factor conversion"),
		Group:    vocabularyOf("interrogation gi id"),
		Feedback: vocabularyOf("ioa address addr adresse dirección адрес point object 地址"),
		Select:   vocabularyOf("before operate execute required"),
		Bay:      vocabularyOf("name"),
	}
	// foreignWords give an address to something other than this protocol's application layer.
	foreignWords = vocabularyOf("modbus dnp dnp3 61850 profibus spa opc ip mac link register reg plc sps memory internal email " +
		"канальный канала регистр регистра enlace liaison 链路 寄存器")
	addressWords = vocabularyOf("ioa address addr adr adresse dirección адрес 地址")
	// vagueAddresses could as well number something else.
	vagueAddresses = vocabularyOf("address addr adresse dirección адрес 点号 地址")
)

// meaning is what a title says. Of two columns with one meaning, that of the lower rank is read.
type meaning struct {
	column Column
	rank   int
	vague  bool // an address, but of what is not said
}

// The ranks of an exact title lie between chosen and byWords.
const (
	chosen  = -1
	byWords = 100
	byPart  = 200
)

// phrase is a usual title.
type phrase struct {
	meaning
	words []string
}

var exact, phrases = indexTitles()

func indexTitles() (map[string]meaning, []phrase) {
	byText := map[string]meaning{}
	var all []phrase
	for _, column := range append(slices.Clone(Columns), Ambiguous) {
		for rank, title := range strings.FieldsFunc(titles[column], func(r rune) bool { return r == '|' }) {
			m := meaning{column: column, rank: rank, vague: slices.Contains(vagueAddresses, fold(title))}
			byText[fold(title)] = m
			all = append(all, phrase{meaning: m, words: wordsOf(title)})
		}
	}
	return byText, all
}

const longestTitle = 200 // octets that are looked at

// fold drops case, accents, spaces and punctuation.
func fold(title string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, norm.NFKD.String(title[:min(len(title), longestTitle)]))
}

// wordsOf folds a title's words, which blanks, signs, camelCase, digits or a change of script part.
func wordsOf(title string) []string {
	letters := []rune(norm.NFKC.String(title[:min(len(title), longestTitle)]))
	var words []string
	start := 0
	for i := 1; i <= len(letters); i++ {
		if i < len(letters) && !beginsWord(letters, i) {
			continue
		}
		if word := fold(string(letters[start:i])); word != "" {
			words = append(words, word)
		}
		start = i
	}
	return words
}

func beginsWord(letters []rune, i int) bool {
	before := letters[i-1]
	r := letters[i]
	switch {
	case unicode.IsLetter(before) != unicode.IsLetter(r), unicode.IsDigit(before) != unicode.IsDigit(r):
		return true
	case unicode.Is(unicode.Han, before) != unicode.Is(unicode.Han, r):
		return true
	case unicode.IsUpper(before): // as in ASDUAddress
		return unicode.IsUpper(r) && i+1 < len(letters) && unicode.IsLower(letters[i+1])
	}
	return unicode.IsUpper(r)
}

func isExactTitle(title string) bool {
	_, known := exact[fold(title)]
	return known
}

// meaningOf reads a title as a whole, then by its words, then by a part in or before brackets.
func meaningOf(title string) (meaning, bool) {
	if m, known := exact[fold(title)]; known {
		return m, true
	}
	words := wordsOf(title)
	if foreignWords.hasAnyOf(words) {
		return meaning{}, false
	}
	if m, known := meaningOfWords(words); known {
		return m, true
	}

	for _, part := range strings.FieldsFunc(title, isBracket) {
		if m, known := exact[fold(part)]; known {
			m.rank += byPart
			return m, true
		}
	}
	return meaning{}, false
}

func isBracket(r rune) bool { return strings.ContainsRune("()[]（）", r) }

// meaningOfWords finds the longest usual title among some words, where the rest add nothing to it.
func meaningOfWords(words []string) (meaning, bool) {
	var best phrase
	for _, p := range phrases {
		if len(p.words) > len(best.words) && p.explains(words) {
			best = p
		}
	}
	best.rank += byWords
	best.vague = best.vague && !protocolWords.hasAnyOf(words)
	return best.meaning, best.words != nil
}

func (p phrase) explains(words []string) bool {
	for _, w := range p.words {
		if !slices.Contains(words, w) {
			return false
		}
	}
	for _, w := range words {
		if !slices.Contains(p.words, w) && !slices.Contains(fillers, w) && !slices.Contains(companions[p.column], w) {
			return false
		}
	}
	return true
}

// saysHex reports a title that makes its column's numbers hexadecimal.
func saysHex(title string) bool {
	folded := fold(title)
	for _, sign := range []string{"hex", "0x", "16进制", "base16", "шестн"} {
		if strings.Contains(folded, sign) {
			return true
		}
	}
	return hexWords.hasAnyOf(wordsOf(title))
}
