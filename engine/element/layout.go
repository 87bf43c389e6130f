package element

import (
	"math/big"
	"slices"
	"strconv"
	"strings"
	"time"

	"probe101/engine/message"
)

// Layout is a parsed declaration: named values at fixed bit positions.
type Layout struct {
	slots []slot
	size  int
}

// Field is one decoded value. Offset and Size give the octets that hold it.
type Field struct {
	Name         string
	Number       float64
	Text         string // of strings, and of numbers that a float64 cannot hold
	IsText       bool
	Offset, Size int
}

func (f Field) String() string {
	if f.IsText {
		return f.Text
	}
	return strconv.FormatFloat(f.Number, 'f', -1, 64)
}

// Size is the layout's length in octets.
func (l *Layout) Size() int { return l.size }

// HasTime reports whether the layout holds a CP24Time2a or CP56Time2a.
func (l *Layout) HasTime() bool {
	return slices.ContainsFunc(l.slots, func(s slot) bool { return s.coding == timeTag })
}

// Decode reads Size octets. The first time tag is returned apart from the fields.
func (l *Layout) Decode(b []byte) (fields []Field, tag Time) {
	all := fromLowFirst(b)
	for _, s := range l.slots {
		raw := new(big.Int).Rsh(all, uint(s.bit))
		raw.Mod(raw, pow2(s.width))
		if s.coding == timeTag && tag.IsZero() {
			tag = ParseTime(lowFirst(raw, s.width/8))
			continue
		}

		f := s.decode(raw)
		f.Name = s.name
		f.Offset, f.Size = s.octets()
		fields = append(fields, f)
	}
	return fields, tag
}

// Encode writes values given as "Level=-0.5, ER=1". Fields that are not named
// are zero, and time tags hold now.
func (l *Layout) Encode(values string, now time.Time) ([]byte, error) {
	all := new(big.Int)
	for _, s := range l.slots {
		if s.coding == timeTag {
			tag := NewTime(now).Octets(s.width / 8)
			s.put(all, fromLowFirst(tag))
		}
	}

	given := map[string]bool{}
	for _, pair := range strings.FieldsFunc(values, isSeparator) {
		name, text, _ := strings.Cut(pair, "=")
		name = strings.TrimSpace(name)
		text = strings.TrimSpace(text)

		s, found := l.valueSlot(name)
		if !found || given[name] {
			return nil, message.Errorf("%q is no field or is given twice: write Name=value for any of %s", name, l.valueNames())
		}
		given[name] = true

		raw, err := s.encode(text)
		if err != nil {
			return nil, message.Errorf("%s: %q %w", name, text, err)
		}
		s.put(all, raw)
	}
	return lowFirst(all, l.size), nil
}

func isSeparator(r rune) bool { return r == ',' || r == ';' }

// put shifts raw to the slot's position and adds it to all.
func (s slot) put(all, raw *big.Int) {
	raw.Lsh(raw, uint(s.bit))
	all.Or(all, raw)
}

// valueSlot finds a slot that can be given a value, which a time tag cannot.
func (l *Layout) valueSlot(name string) (slot, bool) {
	for _, s := range l.slots {
		if s.coding != timeTag && s.name == name {
			return s, true
		}
	}
	return slot{}, false
}

func (l *Layout) valueNames() string {
	var names []string
	for _, s := range l.slots {
		if s.coding != timeTag {
			names = append(names, s.name)
		}
	}
	return strings.Join(names, ", ")
}

// fromLowFirst and lowFirst convert from and to transport mode 1 (4.10).
func fromLowFirst(b []byte) *big.Int {
	reversed := slices.Clone(b)
	slices.Reverse(reversed)
	return new(big.Int).SetBytes(reversed)
}

func lowFirst(n *big.Int, size int) []byte {
	b := n.FillBytes(make([]byte, size))
	slices.Reverse(b)
	return b
}
