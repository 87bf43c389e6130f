package sequence

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"probe101/engine/asdu"
	"probe101/engine/master"
	"probe101/engine/message"
	"probe101/engine/point"
	"probe101/project/internal/line/request"
)

// Names finds points by their names and addresses, and names them so that they are found again.
type Names struct {
	list      *point.List
	ca        asdu.CA // of the first station
	byName    map[string][]int
	byAddress map[point.Key][]int // with no family
	terse     bool                // no nearest name is sought
}

// NewNames indexes a list.
func NewNames(list *point.List, ca asdu.CA) *Names {
	n := &Names{list: list, ca: ca, byName: map[string][]int{}, byAddress: map[point.Key][]int{}}
	for i, p := range list.All() {
		name := fold(p.Name)
		address := point.Key{CA: p.CA, IOA: p.IOA}
		n.byName[name] = append(n.byName[name], i)
		n.byAddress[address] = append(n.byAddress[address], i)
	}
	delete(n.byName, "")
	return n
}

func fold(name string) string { return strings.ToLower(strings.Join(strings.Fields(name), " ")) }

func (n *Names) points(positions []int, wanted func(point.Point) bool) []point.Point {
	var found []point.Point
	for _, i := range positions {
		if p := n.list.All()[i]; wanted(p) {
			found = append(found, p)
		}
	}
	return found
}

// At returns a listed point at an address, of any type.
func (n *Names) At(ca asdu.CA, ioa asdu.IOA) (point.Point, bool) {
	positions := n.byAddress[point.Key{CA: ca, IOA: ioa}]
	if len(positions) == 0 {
		return point.Point{}, false
	}
	return n.list.All()[positions[0]], true
}

// Find reads an address or a whole name, in any case. An address that is not listed gives a point without a type.
// With a common address of 0, a name is sought in all stations, and an address in the first.
// A word that is one point's address and another's name is refused.
func (n *Names) Find(word string, ca asdu.CA, fits func(asdu.Type) bool) (p point.Point, listed bool, err error) {
	return n.find(request.Word{Text: word}, ca, fits)
}

// find takes a word in quotes for a name.
func (n *Names) find(word request.Word, ca asdu.CA, fits func(asdu.Type) bool) (p point.Point, listed bool, err error) {
	ioa, addressErr := n.list.Format().Parse(word.Text)
	isWanted := func(p point.Point) bool { return fits(p.Type) && (ca == 0 || p.CA == ca) }
	namesakes := n.points(n.byName[fold(word.Text)], isWanted)

	switch {
	case addressErr != nil:
		return n.findName(word.Text, fits, isWanted, addressErr)
	case word.Quoted && len(namesakes) == 0:
		return p, false, message.Errorf("%q in quotes is a name, and no point that fits this step has it: write an address without quotes", word.Text)
	case word.Quoted:
		return n.findName(word.Text, fits, isWanted, nil)
	}

	p, listed = n.findAddress(cmp.Or(ca, n.ca), ioa, fits)
	for _, other := range namesakes {
		if other.CA != p.CA || other.IOA != p.IOA {
			return p, false, message.Errorf("%s has two meanings: write %q for the point of that name, which is at %s, or %s for the address",
				word.Text, other.Name, n.list.Address(other.IOA), n.addressWord(ioa))
		}
	}
	return p, listed, nil
}

func (n *Names) findAddress(ca asdu.CA, ioa asdu.IOA, fits func(asdu.Type) bool) (p point.Point, listed bool) {
	found := n.points(n.byAddress[point.Key{CA: ca, IOA: ioa}], func(p point.Point) bool { return fits(p.Type) })
	if len(found) == 0 {
		return point.Point{CA: ca, IOA: ioa}, false
	}
	return found[0], true
}

// addressWord writes an address so that it is no point's name.
func (n *Names) addressWord(ioa asdu.IOA) string {
	word := n.list.Address(ioa)
	for digits := 1; len(n.byName[fold(word)]) > 0; digits++ {
		word = fmt.Sprintf("0x%0*X", digits, uint32(ioa))
		if ioa.IsOfRelay() {
			word = strings.Repeat("0", digits) + n.list.Address(ioa)
		}
	}
	return word
}

func (n *Names) findName(word string, fits func(asdu.Type) bool, isWanted func(point.Point) bool, addressErr error) (p point.Point, listed bool, err error) {
	found := n.points(n.byName[fold(word)], isWanted)
	switch {
	case len(found) == 1:
		return found[0], true, nil
	case len(found) > 1:
		return p, false, message.Errorf("%d points are named %q: write the address, such as %s, or add --ca", len(found), word, n.addressWord(found[0].IOA))
	case len(n.byName[fold(word)]) > 0:
		other := n.list.All()[n.byName[fold(word)][0]]
		if elsewhere := n.points(n.byName[fold(word)], func(p point.Point) bool { return fits(p.Type) }); len(elsewhere) > 0 {
			return p, false, message.Errorf("%q is a point of common address %d, and --ca names another", word, elsewhere[0].CA)
		}
		return p, false, message.Errorf("%q has type %d, %s, at common address %d, which does not fit this step", word, other.Type, other.Type, other.CA)
	case strings.Trim(word, "0123456789./") == "":
		return p, false, addressErr
	}
	return p, false, n.unknown(word, isWanted)
}

func (n *Names) unknown(word string, isWanted func(point.Point) bool) error {
	var names []string
	for i := 0; !n.terse && i < len(n.list.All()); i++ {
		if p := n.list.All()[i]; p.Name != "" && isWanted(p) {
			names = append(names, p.Name)
		}
	}
	if len(names) == 0 {
		return message.Errorf("%.60q is no address, and the point list has no such name", word)
	}
	return notOneOf(word, "point's name", names)
}

// Word returns how a step names a point: by its name if that is sure to find it again, and else by its addresses.
func (n *Names) Word(p point.Point) (word string, ca asdu.CA) {
	_, addressErr := n.list.Format().Parse(p.Name)
	isPlain := addressErr != nil && !strings.HasPrefix(p.Name, "-")
	sameDirection := func(other point.Point) bool { return other.Type.IsMonitor() == p.Type.IsMonitor() }
	namesakes := n.points(n.byName[fold(p.Name)], sameDirection)
	if isPlain && len(namesakes) == 1 && slices.ContainsFunc(namesakes, func(o point.Point) bool { return o.Key() == p.Key() }) {
		return p.Name, 0
	}
	if p.CA == n.ca {
		return n.addressWord(p.IOA), 0
	}
	return n.addressWord(p.IOA), p.CA
}

// StepOf returns the step for a request to a station, with its point and its state in the list's words.
func (n *Names) StepOf(words request.Request, resolved master.Request, ca asdu.CA) Step {
	s := Step{Kind: Send, Request: words}
	if ca != n.ca {
		s.CA = ca
	}

	switch r := resolved.(type) {
	case master.Command:
		kind, _ := n.list.Format().ParseType(words.Args[0]) // the settings may give it a time tag
		var word string
		word, s.CA = n.Word(r.Point)
		s.Request.Args = []string{fmt.Sprint(uint8(kind)), word, r.Point.Word(r.Value)}
	case master.Parameter:
		s.Request.Args = []string{words.Args[0], n.addressWord(r.Point.IOA), words.Args[2]}
	case master.Activate:
		s.Request.Args = []string{words.Args[0], n.addressWord(r.IOA), words.Args[2]}
	case master.Read:
		p, _ := n.findAddress(ca, r.IOA, asdu.Type.IsMonitor)
		var word string
		word, s.CA = n.Word(p)
		s.Request.Args = []string{word}
	}
	return s
}
