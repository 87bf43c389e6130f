package charset

import (
	"testing"
	"unicode/utf8"
)

var samples = map[string][]string{
	Central:  {"Wyłącznik załączony", "Vypínač přívodu"},
	Western:  {"Leistungsschalter geöffnet, 5 m³", "Disjoncteur arrivée à côté", "Strøm på", "Oil temperature,°C", "Größe"},
	Cyrillic: {"Выключатель включен", "ВВОД", "ВВОД Q1 ВКЛЮЧЕН", "Ток фазы А", "Uа,кВ,Пуск МТЗ", "Прием"},
	DOS:      {"Выключатель включен", "ТОК ФАЗЫ", "Ток фазы А", "Пуск защиты"},
	GBK:      {"断路器合位", "示例变电站", "甲线电流", "发送", "收", "A相电流", "220kV母线Ua", "张家湾"},
	UTF16BE:  {"ioa;type;Größe"},
	UTF16LE:  {"10 49 01 4A 16"},
	UTF8:     {"plain", "Ток 电流"},
}

func TestShortTextsAreDetected(t *testing.T) {
	for name, texts := range samples {
		e, _ := Find(name)
		for _, text := range texts {
			data, _ := e.NewEncoder().Bytes([]byte("1," + text + ",2\n"))
			if got := Detect(data); got != name {
				t.Errorf("%s in %s was taken for %s", text, name, got)
			}
		}
	}
}

func FuzzDetect(f *testing.F) {
	f.Add([]byte("\xB7\xA2\xCB\xCD: 10"))
	f.Add([]byte("\xFF\xFE1\x00"))
	f.Fuzz(func(t *testing.T, data []byte) {
		text, err := Decode(data, Detect(data))
		if err != nil || !utf8.ValidString(text) {
			t.Fatalf("%q, %v", text, err)
		}
	})
}
