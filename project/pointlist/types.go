package pointlist

import (
	"regexp"
	"slices"
	"strings"

	"probe101/engine/asdu"
	"probe101/engine/message"
)

// TypeForm is a way of writing a type that has several meanings.
type TypeForm struct {
	Text  string
	Types []asdu.Type // the usual ones
}

// TypeChoices are the types that the user gives to forms.
type TypeChoices map[string]asdu.Type

// ParseChoice reads "DI=1".
func (c TypeChoices) ParseChoice(text string) error {
	i := strings.LastIndex(text, "=")
	types := typesOf(text[i+1:])
	if i <= 0 || len(types) != 1 {
		return message.Errorf("%q is no type choice: write FORM=TYPE, as in DI=1 or AI=M_ME_NC_1", text)
	}
	c[strings.TrimSpace(text[:i])] = types[0]
	return nil
}

func (c TypeChoices) of(form string) (asdu.Type, bool) {
	for text, t := range c {
		if fold(text) == fold(form) {
			return t, true
		}
	}
	return 0, false
}

// typeWords is what some words mean. Short forms are a whole word; the others may be part of one.
type typeWords struct {
	types       []asdu.Type
	short, long vocabulary
}

func family(short, long string, types ...asdu.Type) typeWords {
	return typeWords{types: types, short: vocabularyOf(short), long: vocabularyOf(long)}
}

// families are tried in this order, so commands come before the indications whose words they share.
var families = []typeWords{
	family("sc sco spc csc eb", "singlecommand singlepointcommand singlecontrol singlepointcontrol einzelbefehl commandesimple mandosimple comandosimple "+
		"однопозиционнаякоманда одноэлементнаякоманда 单点命令 单命令 单点遥控", 45),
	family("dc dco dpc cdc db", "doublecommand doublepointcommand doublecontrol doublepointcontrol doppelbefehl commandedouble mandodoble comandodoble "+
		"двухпозиционнаякоманда двухэлементнаякоманда 双点命令 双命令 双点遥控", 46),
	family("rc rco", "stepcommand regulating stufenstellbefehl stufenbefehl пошаговогорегулирования 步调节命令", 47),
	family("", "bitstringcommand bitmusterbefehl", 51),
	family("ao se yt", "setpoint sollwert consigne consigna уставк analogoutput analogueoutput 遥调 设定值 设点", 48, 49, 50),
	family("do co yk tc ту", "command control befehl mando команда телеуправление digitaloutput binaryoutput 遥控", 45, 46, 47),
	family("bo", "", 7, 45, 46),
	family("", "packedsingle", 20),
	family("sp spi sps siq em single", "singlepoint singleindication einzelmeldung signalisationsimple pointsimple señalsimple puntosimple indicaciónsimple "+
		"одноэлементн однопозиционн 单点", 1),
	family("dp dpi dps diq dm", "doublepoint doubleindication doppelmeldung signalisationdouble pointdouble señaldoble puntodoble indicacióndoble "+
		"двухэлементн двухпозиционн 双点", 3),
	family("st vti sti", "stepposition tapposition stufenstellung положенииотпаек 步位置 档位", 5),
	family("bs bsi", "bitstring bitmuster 比特串", 7),
	family("it iti bcr zw", "counter integratedtotal zählwert compteur comptage contador интегральн счетчик счётчик 累计量 电度", 15),
	family("pi ci ym тии", "accumulator 遥脉", 15, 37),
	family("nva sva flt mfi r32 ai me mv mw yc tm ти тит", "measur analog messwert mesure medida измер 遥测 测量值 "+
		"normali normier нормализ 归一化 scaled skaliert масштаб 标度化 float gleitkomma flottant flotante плавающ 浮点", 9, 11, 13),
	family("di bi yx ts тс double", "status digital binary indication meldung signalisation телесигнал 遥信", 1, 3),
}

var (
	// codings tell normalized, scaled and floating point values apart, in the order of their types.
	codings = [...]vocabulary{
		vocabularyOf("nva normali normier нормализ 归一化"),
		vocabularyOf("sva scaled skaliert масштаб 标度化"),
		vocabularyOf("flt mfi r32 float gleitkomma flottant flotante плавающ 浮点"),
	}
	answerWords  = vocabularyOf("feedback status indication return meldung retour estado ответ сигнал состоян 反馈 返校 遥信")
	untimedWords = vocabularyOf("withouttime notime ohnezeit sanshoro sansdat sintiempo sinmarca sinetiqueta безметк 不带时标")
	timeWords    = vocabularyOf("time zeit horodat tiempo времени 时标")
	// tagWords leave no doubt, as a command needs: its words may speak of a pulse's time.
	tagWords = vocabularyOf("withtime timetag timestamp cp56 mitzeit zeitmarke zeitstempel horodat marcadetiempo etiquetadetiempo меткойвремени 时标")
	// formal is a text that begins with a type's number or mnemonic.
	formal = regexp.MustCompile(`^(?i)[<(\[ ]*(?:\d+(?:$|[ /,;>)\]])|[cfmp]_[a-z]{2}_)`)
	// width is a count of bits, which ParseType would take for a type's number.
	width = regexp.MustCompile(`^(?i)\s*\d+[ -]?bits?\b`)
)

func (v vocabulary) occursIn(folded string) bool {
	return slices.ContainsFunc(v, func(part string) bool { return strings.Contains(folded, part) })
}

// typesOf returns the types that a cell may mean: by number or mnemonic, in words, or in a short form.
func typesOf(text string) []asdu.Type {
	t, known := asdu.ParseType(text)
	switch {
	case width.MatchString(text):
		return typesInWords(text)
	case known && contradicts(typesInWords(text), t):
		return nil
	case known:
		return []asdu.Type{t}
	case formal.MatchString(text): // its words alone would be a part of the cell
		return nil
	}
	return typesInWords(text)
}

// contradicts reports words that name one kind of object beside the number of another, as in "31 single point".
// Commands are often called by the point that they operate.
func contradicts(inWords []asdu.Type, t asdu.Type) bool {
	if len(inWords) != 1 || !t.IsStandard() || inWords[0].IsMonitor() != t.IsMonitor() {
		return false
	}
	isSwitch := func(t asdu.Type) bool {
		return slices.Contains([]asdu.Type{asdu.SinglePoint, asdu.DoublePoint, asdu.SingleCommand, asdu.DoubleCommand}, t.Base())
	}
	return isSwitch(t) && isSwitch(inWords[0]) && inWords[0].Base() != t.Base()
}

func typesInWords(text string) []asdu.Type {
	folded := fold(text)
	if t, known := ownTitles[folded]; known {
		return []asdu.Type{t}
	}

	first := folded
	if words := strings.Fields(text); len(words) > 1 && (timeWords.occursIn(folded) || strings.Contains(folded, "cp")) {
		first = fold(words[0])
	}
	for _, f := range families {
		if slices.Contains(f.short, first) || f.long.occursIn(folded) {
			return timed(coded(f.types, folded), folded)
		}
	}
	return nil
}

var ownTitles = func() map[string]asdu.Type {
	titles := map[string]asdu.Type{}
	for t := range asdu.Type(128) {
		if t.IsStandard() {
			titles[fold(t.String())] = t
		}
	}
	return titles
}()

// coded narrows measured values and set points by their coding.
func coded(types []asdu.Type, folded string) []asdu.Type {
	if types[0] != asdu.Normalized && types[0] != asdu.SetNormalized {
		return types
	}
	if strings.Contains(folded, "withoutquality") {
		return []asdu.Type{asdu.BareNormalized}
	}
	for i, words := range codings {
		if words.occursIn(folded) {
			return types[i : i+1]
		}
	}
	return types
}

// timed turns to the types with the time tag that the words name. A form that is open anyway may mean those too.
func timed(types []asdu.Type, folded string) []asdu.Type {
	const short, full = 3, 7 // octets
	var sizes []int
	switch {
	case untimedWords.occursIn(folded):
		return types
	case types[0].IsCommand() && tagWords.occursIn(folded):
		sizes = []int{full}
	case !types[0].IsMonitor():
		return types
	case strings.Contains(folded, "cp24"):
		sizes = []int{short}
	case strings.Contains(folded, "cp56"):
		sizes = []int{full}
	case timeWords.occursIn(folded):
		sizes = []int{full, short}
	case len(types) > 1:
		sizes = []int{0, full}
	default:
		return types
	}

	var tagged []asdu.Type
	for _, size := range sizes {
		for t := range asdu.EndOfInit {
			if t.IsStandard() && slices.Contains(types, t.Base()) && t.TimeSize() == size {
				tagged = append(tagged, t)
			}
		}
	}
	return tagged
}

// typesInName reads a sheet's name. A number at its start counts the sheets, unless the words agree with it.
func typesInName(name string) []asdu.Type {
	rest := strings.TrimLeft(name, "0123456789.-_ ")
	inWords := typesOf(rest)
	if len(inWords) > 0 && inWords[0].IsCommand() && answerWords.occursIn(fold(name)) {
		return nil
	}
	numbered, isType := asdu.ParseType(name)
	if isType && len(inWords) > 0 && numbered > asdu.Counter && slices.Contains(inWords, numbered.Base()) {
		return []asdu.Type{numbered}
	}
	return inWords
}
