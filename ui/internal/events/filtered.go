// Package events is the Events screen and the traffic pane: the two listings of a session.
package events

import (
	"context"

	"fyne.io/fyne/v2/widget"

	"probe101/project"
	"probe101/ui/grid"
	"probe101/ui/internal/host"
	"probe101/ui/internal/kit"
	"probe101/ui/internal/say"
)

// filtered is a listing with the entry that filters it, as Events and Traffic have.
type filtered struct {
	env     host.Env
	list    func(project.Filter) *project.Listing
	grid    *grid.Grid
	filter  *widget.Entry
	follow  *widget.Check
	listing *project.Listing
	stop    context.CancelFunc
	trouble error
}

func (f *filtered) init(name string, columns []grid.Column, row func(int) grid.Row, empty string) {
	f.stop = func() {}
	f.filter = kit.Entry(say.Text("Search"), func(string) { f.attach() })
	f.follow = widget.NewCheck(say.Text("Follow"), func(on bool) { f.grid.Follow = on })
	f.grid = f.env.NewGrid(name, columns, func() int { return f.listing.Len() }, row)
	f.grid.Tail = true
	f.grid.Empty = func() string {
		switch {
		case f.trouble != nil:
			return kit.Sentence(f.trouble)
		case f.filter.Text != "":
			return say.Text("Nothing matches the filter.")
		}
		return empty
	}
}

// orClear offers to clear a filter that leaves nothing, and otherwise some other step, which may be nil.
func (f *filtered) orClear(next func() (string, func())) func() (string, func()) {
	return func() (string, func()) {
		switch {
		case f.filter.Text != "":
			return say.Text("Clear the filter"), func() { f.filter.SetText("") }
		case next == nil:
			return "", nil
		}
		return next()
	}
}

func (f *filtered) attach() {
	f.stop()
	ctx, stop := context.WithCancel(f.env.Viewing())
	f.stop = stop

	filter, err := f.env.Session().ParseFilter(f.filter.Text)
	filter.Language = say.Language()
	f.trouble = err
	if err == nil {
		f.listing = f.list(filter)
		f.env.Follow(ctx, f.listing.Advance)
	} else {
		f.listing = f.env.Session().Events(filter) // never advanced, so empty
	}
	f.grid.Follow = f.env.OnScreen() != nil
	f.grid.Reset()
}

func (f *filtered) refresh() {
	f.grid.Update()
	f.follow.SetChecked(f.grid.Follow)
}
