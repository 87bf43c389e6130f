package point

import (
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
	surelyOff: strings.Fields(`off lower
		aus ausschalten ausgeschaltet tiefer niedriger
		arrêt arret hors éteint eteint descendre baisser
		apagado apagar desconectado desconectar bajar
		откл отключен отключён отключено отключена отключить выкл выключен выключено выключена выключить ниже убавить меньше
		分 分闸 分位 控分 降 降档`),
	surelyOn: strings.Fields(`on higher raise
		ein an einschalten eingeschaltet höher hoeher
		marche allumé allume monter
		encendido encender conectado conectar subir
		вкл включен включён включено включена включить выше прибавить больше
		合 合闸 合位 控合 升 升档`),
	usuallyOff: strings.Fields(`open opened opening stop stopped disable disabled inactive out down false no
		offen öffnen oeffnen geöffnet auf stopp inaktiv nein
		ouvert ouverte ouvrir ouverture déclenché declenche déclencher non
		abierto abierta abrir apertura parar paro
		разомкнут разомкнуто открыт открыто открыть стоп выведен выведено вывести вывод нет
		断开 分开 关闭 关 退出 退 停止`),
	usuallyOn: strings.Fields(`close closed closing start started run running enable enabled active in up true yes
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

// openIsOn names the things whose state "open" is commonly the one that is signalled.
var openIsOn = strings.Fields(`door doors gate valve damper window lid cover hatch
	tür türe tor ventil klappe schieber fenster
	porte portail vanne
	puerta válvula valvula compuerta
	дверь двери ворота клапан задвижка`)

func wordsOf(text string) []string {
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
	return noSense
}

// opensAsOn reports the name of a door or a valve.
func opensAsOn(name string) bool {
	isDoorOrValve := func(word string) bool { return slices.Contains(openIsOn, word) }
	return slices.ContainsFunc(wordsOf(name), isDoorOrValve) || strings.ContainsAny(name, "门阀")
}
