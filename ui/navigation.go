package ui

import (
	"strconv"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"probe101/engine/message"
	"probe101/ui/internal/host"
	"probe101/ui/internal/kit"
	"probe101/ui/internal/say"
)

// group is some screens under one title.
type group struct {
	title   message.Text
	screens []*host.Screen
}

// item is a screen's place in the navigation.
type item struct {
	screen *host.Screen
	button *widget.Button
	count  *kit.Tile
	row    *fyne.Container
}

// navigation lists the screens that the role can use, with counts of what is new on them.
type navigation struct {
	content fyne.CanvasObject
	column  *fyne.Container
	items   []*item
	current *host.Screen
	turned  func(*host.Screen)
	counted time.Time
}

func newNavigation(groups []group, turned func(*host.Screen)) *navigation {
	n := &navigation{column: container.New(squeezing{}), turned: turned}
	for _, g := range groups {
		title := kit.Heading(say.Text(g.title))
		title.Importance = widget.LowImportance
		title.SizeName = theme.SizeNameCaptionText
		n.column.Add(title)
		for _, s := range g.screens {
			n.add(s)
		}
	}
	n.current = n.items[0].screen
	const leastWidth = 11
	n.content = kit.Wide(max(leastWidth, n.column.MinSize().Width/theme.TextSize()), container.NewVScroll(n.column))
	return n
}

func (n *navigation) add(s *host.Screen) {
	it := &item{screen: s, count: kit.NewTile(0.8, func() { n.goTo(s.ID) })}
	it.button = &widget.Button{
		Text:       s.Title,
		Icon:       s.Icon,
		Alignment:  widget.ButtonAlignLeading,
		Importance: widget.LowImportance,
		OnTapped:   func() { n.goTo(s.ID) },
	}
	it.count.Hide()
	it.row = container.NewStack(it.button, container.NewHBox(layout.NewSpacer(), container.NewCenter(it.count), kit.Wide(0, layout.NewSpacer())))
	n.items = append(n.items, it)
	n.column.Add(it.row)
}

func (n *navigation) goTo(id host.ID) {
	for _, it := range n.items {
		importance := widget.LowImportance
		if it.screen.ID == id {
			importance = widget.HighImportance
			n.current = it.screen
		}
		kit.SetButton(it.button, it.screen.Title, importance)
	}
	n.counted = time.Time{}
	n.turned(n.current)
}

func (n *navigation) attach() {
	for _, it := range n.items {
		if it.screen.Attach != nil {
			it.screen.Attach()
		}
	}
}

// offered returns the screens that the role can use.
func (n *navigation) offered() []*host.Screen {
	var screens []*host.Screen
	for _, it := range n.items {
		if it.row.Visible() {
			screens = append(screens, it.screen)
		}
	}
	return screens
}

// refresh reports whether other screens are on offer now.
func (n *navigation) refresh() bool {
	changed := false
	for _, it := range n.items {
		offered := it.screen.Offered == nil || it.screen.Offered()
		changed = kit.SetVisible(it.row, offered) || changed
		if !offered && it.screen == n.current {
			n.goTo(host.Points)
		}
	}
	if changed {
		n.column.Refresh()
	}

	if time.Since(n.counted) >= time.Second {
		n.counted = time.Now()
		for _, it := range n.items {
			it.recount()
		}
	}
	return changed
}

func (it *item) recount() {
	const most = 999
	if it.screen.News == nil {
		return
	}
	news := it.screen.News()
	text := strconv.Itoa(news)
	if news > most {
		text = strconv.Itoa(most) + "+"
	}

	grew := text != it.count.Label.Text
	it.count.Set(text, nil, kit.Idle)
	if kit.SetVisible(it.count, news > 0) || grew {
		it.row.Refresh()
	}
}
