package manual

import (
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"probe101/docs"
	"probe101/ui/internal/kit"
	"probe101/ui/internal/say"
)

// Start is the manual's first page.
const Start Topic = contentsPage

// Viewer is the manual in a window of its own, so that it can stay open beside the work. Its text begins at the chosen section.
type Viewer struct {
	Window fyne.Window

	book    *book
	current *section
	visited []*section // for going back
	listed  []*section

	search     *kit.ClosingEntry
	list       *widget.List
	nothing    *widget.Label
	place      *widget.Label
	text       *fyne.Container
	scroll     *container.Scroll
	back, next *widget.Button
}

// NewViewer makes the window, and does not yet show it.
func NewViewer(app fyne.App) (*Viewer, error) {
	b, err := readBook(docs.Files)
	if err != nil {
		return nil, err
	}

	v := &Viewer{Window: app.NewWindow(say.Text("Probe101 manual")), book: b}
	split := container.NewHSplit(v.contentsPane(), v.textPane())
	split.Offset = 0.27
	v.Window.SetContent(split)
	v.Window.SetCloseIntercept(v.Window.Hide)
	v.Window.Canvas().SetOnTypedKey(v.typedKey)
	v.Window.Resize(fyne.NewSize(1100, 660))
	return v, nil
}

func (v *Viewer) contentsPane() fyne.CanvasObject {
	v.search = kit.NewClosingEntry(v.Window.Hide)
	v.search.PlaceHolder = say.Text("Search the manual")
	v.search.OnChanged = func(string) { v.refreshList() }
	v.search.OnSubmitted = func(string) {
		if len(v.listed) > 0 {
			v.goTo(v.listed[0])
		}
	}

	v.nothing = kit.Paragraph(say.Text("No section has all these words. Try fewer, or look in the Glossary."))
	v.list = widget.NewList(
		func() int { return len(v.listed) },
		func() fyne.CanvasObject { return kit.OneLine() },
		func(i int, o fyne.CanvasObject) { v.fillRow(o.(*widget.Label), v.listed[i]) })
	v.list.HideSeparators = true
	v.list.OnSelected = func(i int) { v.goTo(v.listed[i]) }
	return kit.Framed(container.NewVBox(v.search, v.nothing), v.list, nil)
}

func (v *Viewer) fillRow(label *widget.Label, s *section) {
	text := s.title
	switch {
	case s.level > 1 && v.isSearching():
		text += " · " + s.page.sections[0].title
	case s.level > 1:
		text = "     " + text
	}
	label.TextStyle.Bold = s.level == 1 && !v.isSearching()
	label.SetText(text)
}

func (v *Viewer) textPane() fyne.CanvasObject {
	v.text = container.New(flow{})
	v.scroll = container.NewVScroll(v.text)
	v.place = kit.OneLine()
	v.back = widget.NewButtonWithIcon(say.Text("Back"), theme.NavigateBackIcon(), v.goBack)
	v.next = widget.NewButtonWithIcon("", theme.NavigateNextIcon(), func() { v.goTo(v.following()) })
	v.next.IconPlacement = widget.ButtonIconTrailingText
	return kit.Framed(container.NewBorder(nil, nil, v.back, v.next, v.place), v.scroll, nil)
}

// Show brings the window forward at a topic. One that the manual lacks leads to its start.
func (v *Viewer) Show(topic Topic) {
	v.search.SetText("")
	v.Window.Show()
	v.follow(topic)
	v.Window.RequestFocus()
	v.Window.Canvas().Focus(v.search)
}

// Topic is the one that is shown.
func (v *Viewer) Topic() Topic { return v.current.topic }

func (v *Viewer) follow(topic Topic) {
	s := v.book.find(topic)
	if s == nil {
		s = v.book.sections[0]
	}
	v.goTo(s)
}

func (v *Viewer) goTo(s *section) {
	if s == v.current {
		return
	}
	if v.current != nil {
		v.visited = append(v.visited, v.current)
	}
	v.open(s)
}

func (v *Viewer) goBack() {
	last := len(v.visited) - 1
	s := v.visited[last]
	v.visited = v.visited[:last]
	v.open(s)
}

// shown are the sections that stand together with one: a page goes on to its end, but a page of many starts anew at each main section.
func shown(s *section) []*section {
	const mostOnPage = 20

	rest := s.page.sections[slices.Index(s.page.sections, s):]
	if len(s.page.sections) <= mostOnPage {
		return rest
	}
	end := slices.IndexFunc(rest[1:], func(other *section) bool { return other.level <= max(2, s.level) })
	if end < 0 {
		return rest
	}
	return rest[:end+1]
}

// following is the first section after those that are shown.
func (v *Viewer) following() *section {
	all := shown(v.current)
	last := slices.Index(v.book.sections, all[len(all)-1])
	return v.book.sections[(last+1)%len(v.book.sections)]
}

func (v *Viewer) open(s *section) {
	v.current = s
	r := renderer{book: v.book, page: s.page, follow: v.follow}
	v.text.Objects = nil
	for _, part := range shown(s) {
		v.text.Objects = append(v.text.Objects, r.heading(part))
		for _, block := range part.blocks {
			v.text.Objects = append(v.text.Objects, r.block(block)...)
		}
	}
	v.text.Refresh()
	v.scroll.Refresh()
	v.scroll.ScrollToTop()

	v.place.SetText(s.page.sections[0].title)
	v.next.SetText(v.following().title)
	kit.SetEnabled(len(v.visited) > 0, v.back)
	v.refreshList()
}

func (v *Viewer) isSearching() bool { return strings.TrimSpace(v.search.Text) != "" }

func (v *Viewer) refreshList() {
	if v.current == nil {
		return
	}
	v.listed = v.book.contents(v.current.page)
	if v.isSearching() {
		v.listed = v.book.search(v.search.Text)
	}

	kit.SetVisible(v.nothing, len(v.listed) == 0)
	v.list.UnselectAll()
	v.list.Refresh()
	if i := slices.Index(v.listed, v.current); i >= 0 {
		v.list.Select(i)
	}
}

func (v *Viewer) typedKey(e *fyne.KeyEvent) {
	page := v.scroll.Size().Height * 0.9
	switch e.Name {
	case fyne.KeyEscape:
		v.Window.Hide()
	case fyne.KeyPageDown:
		v.scroll.ScrollToOffset(v.scroll.Offset.AddXY(0, page))
	case fyne.KeyPageUp:
		v.scroll.ScrollToOffset(v.scroll.Offset.SubtractXY(0, page))
	}
}
