package connection

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"probe101/engine/message"
	"probe101/project"
	"probe101/ui/internal/kit"
	"probe101/ui/internal/say"
)

const (
	localZone              = "local"
	firstZone message.Text = "as the first station"
)

var zones = slices.Concat([]string{"UTC"}, strings.Fields(`
	Europe/London Europe/Lisbon Europe/Berlin Europe/Paris Europe/Madrid Europe/Warsaw Europe/Helsinki Europe/Kyiv Europe/Istanbul Europe/Moscow
	Africa/Cairo Africa/Johannesburg Asia/Dubai Asia/Tehran Asia/Kolkata Asia/Jakarta Asia/Shanghai Australia/Sydney Pacific/Auckland
	America/Sao_Paulo America/Santiago America/Bogota America/Mexico_City America/New_York +03:30 +05:30 +05:45 +09:30`), offsets())

// zoneOptions keeps one on offer that a flag has set.
func zoneOptions(given string) []kit.Option[string] {
	options := append([]kit.Option[string]{{Value: localZone, Name: "local"}}, kit.WordOptions(zones...)...)
	if given != "" && given != localZone && !slices.Contains(zones, given) {
		options = append(options, kit.WordOptions(given)...)
	}
	return options
}

// offsets are the zones of whole hours without summer time.
func offsets() []string {
	var all []string
	for hours := -11; hours <= 13; hours++ {
		all = append(all, fmt.Sprintf("%+03d:00", hours))
	}
	return all
}

// stationTable is the further stations, one to a row.
type stationTable struct {
	form     *kit.Form
	label    message.Text
	lines    *fyne.Container
	rows     []*stationRow
	added    int
	hasLinks bool
}

type stationRow struct {
	link, ca *kit.ClosingEntry
	zone     *kit.Choice[string]
}

func stationsField(f *kit.Form, label message.Text, s project.Settings) func() (string, error) {
	t := &stationTable{form: f, label: label, lines: container.NewVBox(), hasLinks: s.Descriptor().LinkAddresses}
	for _, st := range s.FurtherStations() {
		t.add(st)
	}
	add := widget.NewButtonWithIcon(say.Text("Add a station"), theme.ContentAddIcon(), func() {
		next := len(t.rows) + 2
		t.add(project.FurtherStation{Link: next, CA: next})
		t.lines.Refresh() // adding alone draws nothing
		f.Changed()
	})
	f.AddWide(label, container.NewVBox(t.lines, container.NewHBox(add)))
	return t.read
}

func (t *stationTable) add(st project.FurtherStation) {
	t.added++
	name := message.New("Station %d", t.added+1)
	row := &stationRow{
		link: t.form.Entry(kit.PartOf(name, "link"), strconv.Itoa(st.Link)),
		ca:   t.form.Entry(kit.PartOf(name, "CA"), strconv.Itoa(st.CA)),
		zone: kit.NewChoice(t.form, kit.PartOf(name, "zone"), append([]kit.Option[string]{{Name: firstZone}}, zoneOptions(st.Zone)...), st.Zone),
	}
	line := container.NewHBox(
		widget.NewLabel(say.Text("Link")), kit.Wide(4.5, row.link),
		widget.NewLabel(say.Text("Common address")), kit.Wide(4.5, row.ca),
		widget.NewLabel(say.Text("Zone")), kit.Wide(12.5, row.zone.FormSelect))
	if !t.hasLinks {
		line.Objects = line.Objects[2:]
	}
	line.Add(widget.NewButtonWithIcon("", theme.DeleteIcon(), func() {
		t.rows = slices.DeleteFunc(t.rows, func(other *stationRow) bool { return other == row })
		t.lines.Remove(line)
		t.lines.Refresh()
		t.form.Changed()
	}))
	t.rows = append(t.rows, row)
	t.lines.Add(line)
}

func (t *stationTable) read() (string, error) {
	var items []string
	for _, row := range t.rows {
		linkAddr, linkErr := kit.ReadWhole(t.label, row.link.Text, 0, math.MaxUint16)
		ca, caErr := kit.ReadWhole(t.label, row.ca.Text, 1, math.MaxUint16)
		if err := cmp.Or(linkErr, caErr); err != nil {
			return "", err
		}
		st := project.FurtherStation{Link: linkAddr, CA: ca}
		st.Zone = row.zone.Value()
		items = append(items, st.String())
	}
	return strings.Join(items, "; "), nil
}
