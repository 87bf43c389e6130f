package connection

import (
	"errors"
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
	"probe101/ui/internal/kit"
)

const (
	anyClient    = "any"
	oneAddress   = "this address only"
	networkWords = "and its network of %d bits"
)

var extents = []string{oneAddress, fmt.Sprintf(networkWords, 24), fmt.Sprintf(networkWords, 16), fmt.Sprintf(networkWords, 8)}

// clientTable is clients, one to a row, each perhaps with the number of its redundancy group.
type clientTable struct {
	form    *kit.Form
	label   string
	grouped bool
	lines   *fyne.Container
	rows    []*clientRow
	added   int
}

type clientRow struct {
	address       *kit.ClosingEntry
	extent, group *kit.FormSelect
}

func newClientTable(f *kit.Form, label string, grouped bool, beside fyne.CanvasObject) *clientTable {
	t := &clientTable{form: f, label: label, grouped: grouped, lines: container.NewVBox()}
	verb := "Allow a client"
	if grouped {
		verb = "Add a member"
	}
	add := widget.NewButtonWithIcon(verb, theme.ContentAddIcon(), func() {
		t.add(netip.Prefix{}, 1)
		f.MainWindow().Focus(t.rows[len(t.rows)-1].address)
		f.Changed()
	})
	f.AddWide(label, container.NewVBox(t.lines, container.NewHBox(add, beside)))
	return t
}

func allowField(f *kit.Form, label, value string) textReader {
	clients, _ := line.ParseClients(value) // the setting has been checked
	isEveryone := func(p netip.Prefix) bool { return p.Bits() == 0 }
	everyone := f.CheckBox("Let anyone in", slices.ContainsFunc(clients, isEveryone))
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

func groupsField(f *kit.Form, label, value string) textReader {
	help := &widget.Label{Text: "A client that is not named here is a group by itself.", Importance: widget.LowImportance}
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
		extent = fmt.Sprintf(networkWords, p.Bits())
	}

	t.added++
	name := fmt.Sprint(t.label, " ", t.added)
	row := &clientRow{
		address: t.form.Entry(name, address),
		extent:  t.form.Chooser(name+" extent", extents, extent),
		group:   t.form.Chooser(name+" group", groupNames(), groupName(group)),
	}
	row.address.PlaceHolder = "its IP address"
	cells := container.NewHBox(kit.Wide(13, row.address), kit.Wide(16, row.extent))
	if t.grouped {
		cells.Add(kit.Wide(9, row.group))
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

func groupName(number int) string { return "in group " + strconv.Itoa(number) }

func groupNames() []string {
	var names []string
	for i := range link.MaxGroups {
		names = append(names, groupName(i+1))
	}
	return names
}

func (t *clientTable) read() (string, error) {
	var members [link.MaxGroups][]string
	for _, row := range t.rows {
		text, err := row.read()
		if err != nil {
			return "", kit.At(t.label, err)
		}
		i := max(0, slices.Index(groupNames(), row.group.Selected))
		members[i] = append(members[i], text)
	}

	var groups []string
	for _, group := range members {
		if group != nil {
			groups = append(groups, strings.Join(group, ","))
		}
	}
	return strings.Join(groups, "; "), nil
}

func (r *clientRow) read() (string, error) {
	typed := strings.TrimSpace(r.address.Text)
	address, err := netip.ParseAddr(typed)
	if err != nil {
		return "", errors.New("type an IP address, such as 10.0.0.5")
	}
	var bits int
	if _, err := fmt.Sscanf(r.extent.Selected, networkWords, &bits); err != nil {
		return address.String(), nil
	}
	return fmt.Sprint(address, "/", bits), nil
}
