package point

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
	"unicode"
)

// sense is the state that a word stands for in the trade.
type sense uint8

const (
	noSense sense = iota
	// surelyOff and surelyOn are words for the two states themselves.
	surelyOff
	surelyOn
	// usuallyOff and usuallyOn are so for a breaker. A valve or an alarm contact may have them the other way round.
	usuallyOff
	usuallyOn
	// tripped is off beside "close", and on beside "normal".
	tripped
)

func (s sense) isOff() bool { return s == surelyOff || s == usuallyOff }
func (s sense) isOn() bool  { return s == surelyOn || s == usuallyOn }

// stateWords are in English, German, French, Spanish, Russian and Chinese, a line each.
var stateWords = [...][]string{
	surelyOff: strings.Fields(`off lower decrease decrement dec dcr
		aus ausschalten ausgeschaltet tiefer niedriger
		arrêt arret hors éteint eteint descendre baisser
		apagado apagar desconectado desconectar bajar
		откл отключен отключён отключено отключена отключить выкл выключен выключено выключена выключить ниже убавить меньше
		分 分闸 分位 控分 降 降档`),
	surelyOn: strings.Fields(`on higher raise increase increment inc incr
		ein an einschalten eingeschaltet höher hoeher
		marche allumé allume monter
		encendido encender conectado conectar subir
		вкл включен включён включено включена включить выше прибавить больше
		合 合闸 合位 控合 升 升档`),
	usuallyOff: strings.Fields(`open opened opening opn stop stopped disable disabled inactive out down false no
		offen öffnen oeffnen geöffnet auf stopp inaktiv nein
		ouvert ouverte ouvrir ouverture déclenché declenche déclencher non
		abierto abierta abrir apertura parar paro
		разомкнут разомкнуто открыт открыто открыть стоп выведен выведено вывести вывод нет
		断开 分开 关闭 关 退出 退 停止`),
	usuallyOn: strings.Fields(`close closed closing cls clse start started run running enable enabled active in up true yes
		geschlossen schließen schliessen zu aktiv ja
		fermé ferme fermée fermer fermeture enclenché enclenche enclencher oui
		cerrado cerrada cerrar cierre marcha arrancar sí
		замкнут замкнуто закрыт закрыто закрыть пуск введен введён введено ввести ввод да
		闭合 合上 打开 开 开启 投入 投 启动`),
	tripped: strings.Fields(`trip tripped
		auslösen ausgelöst
		déclenchement
		disparo disparado
		跳闸`),
}

// stateStems begin the other forms of those words.
var stateStems = [...][]string{
	surelyOff:  strings.Fields(`ausschalt ausbefehl auskommando abschalt отключ выключ desconex desconect apag понизи пониж уменьш diminu dismin`),
	surelyOn:   strings.Fields(`einschalt einbefehl einkommando zuschalt включ encend повыси повыш увелич augment aument`),
	usuallyOff: strings.Fields(`open decl décl öffn oeffn ouvr abiert размык разомк откры`),
	usuallyOn:  strings.Fields(`close encl schlie замык замкн закры cerr`),
	tripped:    nil,
}

// stateSigns are whole texts, as on a switch.
var stateSigns = map[string]sense{"-": surelyOff, "−": surelyOff, "↓": surelyOff, "O": usuallyOff, "+": surelyOn, "↑": surelyOn, "I": usuallyOn}

// negations turn a word into its opposite.
var negations = strings.Fields(`un re de dis des dé dés ent not non no nicht kein in не раз рас де 不 未 非 解除 取消`)

// negates reports a text that is another with "not" before it, as Disconnect is to Connect.
func negates(text, other string) bool {
	plain := strings.Join(wordsOf(other), "")
	prefix, isLonger := strings.CutSuffix(strings.Join(wordsOf(text), ""), plain)
	return plain != "" && isLonger && slices.Contains(negations, prefix)
}

// switchgear names what has "closed" for on, whatever else its name says.
var switchgear = strings.Fields(`breaker cb feeder disconnector isolator switch q leistungsschalter trenner schalter abzweig
	disjoncteur sectionneur interruptor seccionador выключатель разъединитель`)

// openIsOn names the things whose state "open" is commonly the one that is signalled.
var openIsOn = strings.Fields(`door doors gate valve damper window lid cover hatch
	tür türe tor ventil klappe schieber fenster
	porte portail vanne
	puerta válvula valvula compuerta
	дверь двери ворота клапан задвижка`)

// joined is where two words meet without a blank, as in OpenCmd.
var joined = regexp.MustCompile(`(\p{Ll})(\p{Lu})`)

func wordsOf(text string) []string {
	text = joined.ReplaceAllString(text, "$1 $2")
	return strings.FieldsFunc(strings.ToLower(text), func(r rune) bool { return !unicode.IsLetter(r) })
}

// senseOf takes the surest of a text's words, so that "switch off" and "in off position" are both off.
func senseOf(text string) sense {
	words := wordsOf(text)
	for s := surelyOff; s <= tripped; s++ {
		isKnown := func(word string) bool { return slices.Contains(stateWords[s], word) }
		if slices.ContainsFunc(words, isKnown) {
			return s
		}
	}
	return cmp.Or(stateSigns[strings.TrimSpace(text)], senseOfStems(words))
}

func senseOfStems(words []string) sense {
	for s, stems := range stateStems {
		for _, stem := range stems {
			if slices.ContainsFunc(words, func(word string) bool { return strings.HasPrefix(word, stem) }) {
				return sense(s)
			}
		}
	}
	return noSense
}

// opensAsOn reports the name of a door or a valve.
func opensAsOn(name string) bool {
	isDoorOrValve := func(word string) bool { return slices.Contains(openIsOn, word) }
	isSwitchgear := func(word string) bool { return slices.Contains(switchgear, word) }
	if slices.ContainsFunc(wordsOf(name), isSwitchgear) || strings.Contains(name, "断路器") {
		return false
	}
	return slices.ContainsFunc(wordsOf(name), isDoorOrValve) || strings.ContainsAny(name, "门阀")
}
