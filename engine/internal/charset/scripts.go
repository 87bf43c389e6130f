package charset

import (
	"bytes"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding/simplifiedchinese"
)

// Each score gives an octet above 127 between 0 and 1, by how usual it is in its place.

func isLower(b byte) bool { return b >= 'a' && b <= 'z' }

func isLatinAt(data []byte, i int) bool {
	return i >= 0 && i < len(data) && isLower(data[i]|0x20)
}

func isAmong(b byte, set string) bool { return strings.IndexByte(set, b) >= 0 }

func latinScore(data []byte) float64 {
	const signs = "\xB0\xB2\xB3\xB5\xB1\xA7\x96\x97\x92\x93\x94\xA0" // degree, powers, micro, dashes, quotes
	score := 0.0
	for i, b := range data {
		alone := (i == 0 || data[i-1] < utf8.RuneSelf) && (i+1 == len(data) || data[i+1] < utf8.RuneSelf)
		inWord := isLatinAt(data, i-1) || isLatinAt(data, i+1)
		switch {
		case b < utf8.RuneSelf:
		case alone && (inWord || isAmong(b, signs)):
			score += 0.95
		case inWord:
			score += 0.7
		case alone:
			score += 0.6
		default:
			score += 0.2
		}
	}
	return score
}

// latinCodePage tells Central from Western European by the letters that only one of them has.
func latinCodePage(data []byte) string {
	const (
		onlyCentral   = "\x8A\x8C\x8D\x8E\x8F\x9A\x9D\x9E\x9F\xA3\xA5\xAF\xB9\xBE\xFD\xFE" // š, ž, Ł, ą, ý and the like
		centralInside = "\xB3\xBF\xEC"                                                     // ł, ż, ě
		onlyWestern   = "\xE0\xE5\xE7\xF1"                                                 // à, å, ç, ñ
	)
	has := func(set string) bool {
		for i := range len(set) {
			if bytes.IndexByte(data, set[i]) >= 0 {
				return true
			}
		}
		return false
	}
	nordic := has("\xE5\xE6\xC5") // then F8 is ø, not ř
	portuguese := has("\xE3\xE7") // then F5 is õ, not ő

	var central, western int
	for i, b := range data {
		inWord := isLatinAt(data, i-1) || isLatinAt(data, i+1)
		switch {
		case inWord && isAmong(b, onlyCentral), isLatinAt(data, i+1) && isAmong(b, centralInside):
			central++
		case b == 0xF8 && !nordic, b == 0xF5 && !portuguese:
			central++
		case inWord && isAmong(b, onlyWestern):
			western++
		}
	}
	if central > western {
		return Central
	}
	return Western
}

func cyrillicScore(data []byte, codePage string) float64 {
	text, _ := Decode(data, codePage) // every octet has a character
	score := 0.5 * float64(strings.Count(text, "°")+strings.Count(text, "№"))
	for word := range strings.FieldsFuncSeq(text, func(r rune) bool { return !unicode.IsLetter(r) }) {
		score += cyrillicWordScore([]rune(word))
	}
	return score
}

func cyrillicWordScore(word []rune) float64 {
	const frequent, rare = "оеаинтсрвлкмдпу", "яыьгзбчйхжшюцщэфъёіїє"
	score := 0.0
	var latin, risingCase int
	for i, r := range word {
		lower := unicode.ToLower(r)
		switch {
		case r < utf8.RuneSelf:
			latin++
		case strings.ContainsRune(frequent, lower):
			score++
		case strings.ContainsRune(rare, lower):
			score += 0.75
		default:
			return 0
		}
		if i > 0 && unicode.IsUpper(r) && unicode.IsLower(word[i-1]) {
			risingCase++
		}
	}

	switch {
	case latin > 1 || strings.ContainsRune("ъыь", unicode.ToLower(word[0])):
		return 0.2 * score
	case latin == 1, risingCase > 0: // as in Uа and кВ
		return 0.6 * score
	case len(word) == 1:
		return 0.55 * score
	}
	return score
}

// substationWords are characters that names in a substation are mostly made of.
const substationWords = "电流压相线路保护动作开关断器母变站主高低中侧号位合分闸跳零序有无功率频温度油接地故障告警信遥测控量名称类型址发送收" +
	"一二三段过速重启出口入备用装置隔离刀远方就状态事总时间数据点值单双对象息体公共标识录波通道距差瓦斯轻甲乙柜进回"

func chineseScore(data []byte) float64 {
	decoder := simplifiedchinese.GBK.NewDecoder()
	score := 0.0
	for i := 0; i+1 < len(data); i++ {
		lead, trail := data[i], data[i+1]
		if lead < utf8.RuneSelf {
			continue
		}
		if trail < 0x40 { // no character ends so
			score--
			continue
		}

		inLatinWord := i > 0 && i+2 < len(data) && isLower(data[i-1]) && isLower(data[i+2])
		character, _ := decoder.Bytes(data[i : i+2])
		i++
		switch {
		case trail < 0xA1 || lead < 0xA1 || inLatinWord:
			score += 2 * 0.1
		case strings.Contains(substationWords, string(character)):
			score += 2 * 1.1
		case lead <= 0xD7: // signs, and the 3,755 commonest characters
			score += 2 * 0.75
		default:
			score += 2 * 0.35
		}
	}
	return score
}
