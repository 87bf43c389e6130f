package connection

import (
	"fmt"
	"net/netip"
	"slices"
	"strconv"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"probe101/engine/line"
	"probe101/engine/link"
	"probe101/engine/message"
	"probe101/ui/internal/kit"
	"probe101/ui/internal/say"
)

const anyClient = "any"

// oneAddress is the extent of a client that is no network.
const oneAddress = -1

// extents are the usual ones, as the bits of a prefix, and one that a flag has set.
func extents(given int) []kit.Option[int] {
	options := []kit.Option[int]{{Value: oneAddress, Name: "this address only"}}
	sizes := []int{24, 16, 8}
	if given != oneAddress && !slices.Contains(sizes, given) {
		sizes = append(sizes, given)
	}
	for _, bits := range sizes {
		options = append(options, kit.Option[int]{Value: bits, Name: message.New("and its network of %d bits", bits)})
	}
	return options
}

// clientTable is clients, one to a row, each perhaps with the number of its redundancy group.
type clientTable struct {
	form    *kit.Form
	label   message.Text
	grouped bool
	lines   *fyne.Container
	rows    []*clientRow
	added   int
}

type clientRow struct {
	address       *kit.ClosingEntry
	extent, group *kit.Choice[int]
}

func newClientTable(f *kit.Form, label message.Text, grouped bool, beside fyne.CanvasObject) *clientTable {
	t := &clientTable{form: f, label: label, grouped: grouped, lines: container.NewVBox()}
	verb := say.Text("Allow a client")
	if grouped {
		verb = say.Text("Add a member")
	}
	add := widget.NewButtonWithIcon(verb, theme.ContentAddIcon(), func() {
		t.add(netip.Prefix{}, 1)
		f.MainWindow().Focus(t.rows[len(t.rows)-1].address)
		f.Changed()
	})
	f.AddWide(label, container.NewVBox(t.lines, container.NewHBox(add, beside)))
	return t
}

func allowField(f *kit.Form, label message.Text, value string) textReader {
	clients, _ := line.ParseClients(value) // the setting has been checked
	isEveryone := func(p netip.Prefix) bool { return p.Bits() == 0 }
	everyone := f.CheckBox(say.Text("Let anyone in"), slices.ContainsFunc(clients, isEveryone))
	f.Inputs["Anyone"] = &everyone.Check

	t := newClientTable(f, label, false, everyone)
	for _, p := range slices.DeleteFunc(clients, isEveryone) {
		t.add(p, 1)
	}
	return func() (string, error) {
		if everyone.Checked {
			return anyClient, nil
		}
		return t.read()
	}
}

func groupsField(f *kit.Form, label message.Text, value string) textReader {
	help := &widget.Label{Text: say.Text("A client that is not named here is a group by itself."), Importance: widget.LowImportance}
	t := newClientTable(f, label, true, help)
	for i, group := range strings.Split(value, ";") {
		members, _ := line.ParseClients(group) // the setting has been checked
		for _, p := range members {
			t.add(p, i+1)
		}
	}
	return t.read
}

func (t *clientTable) add(p netip.Prefix, group int) {
	var address string
	extent := oneAddress
	if p.IsValid() {
		address = p.Addr().String()
	}
	if p.IsValid() && !p.IsSingleIP() {
		extent = p.Bits()
	}

	t.added++
	name := kit.PartOf(t.label, strconv.Itoa(t.added))
	row := &clientRow{
		address: t.form.Entry(name, address),
		extent:  kit.NewChoice(t.form, kit.PartOf(name, "extent"), extents(extent), extent),
		group:   kit.NewChoice(t.form, kit.PartOf(name, "group"), groups(), group),
	}
	row.address.PlaceHolder = say.Text("its IP address")
	cells := container.NewHBox(kit.Wide(13, row.address), kit.Wide(16, row.extent.FormSelect))
	if t.grouped {
		cells.Add(kit.Wide(9, row.group.FormSelect))
	}
	cells.Add(widget.NewButtonWithIcon("", theme.DeleteIcon(), func() {
		t.rows = slices.DeleteFunc(t.rows, func(other *clientRow) bool { return other == row })
		t.lines.Remove(cells)
		t.lines.Refresh() // removing alone draws nothing
		t.form.Changed()
	}))
	t.rows = append(t.rows, row)
	t.lines.Add(cells)
}

func groups() []kit.Option[int] {
	var options []kit.Option[int]
	for number := 1; number <= link.MaxGroups; number++ {
		options = append(options, kit.Option[int]{Value: number, Name: message.New("in group %d", number)})
	}
	return options
}

func (t *clientTable) read() (string, error) {
	var members [link.MaxGroups][]string
	for _, row := range t.rows {
		text, err := row.read()
		if err != nil {
			return "", kit.At(t.label, err)
		}
		i := max(0, row.group.Value()-1)
		members[i] = append(members[i], text)
	}

	var texts []string
	for _, group := range members {
		if group != nil {
			texts = append(texts, strings.Join(group, ","))
		}
	}
	return strings.Join(texts, "; "), nil
}

func (r *clientRow) read() (string, error) {
	typed := strings.TrimSpace(r.address.Text)
	address, err := netip.ParseAddr(typed)
	if err != nil {
		return "", message.Errorf("type an IP address, such as 10.0.0.5")
	}
	if r.extent.Value() == oneAddress {
		return address.String(), nil
	}
	return fmt.Sprint(address, "/", r.extent.Value()), nil
}
