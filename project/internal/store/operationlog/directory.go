package operationlog

import (
	"cmp"
	"slices"
	"sync"

	"probe101/engine/asdu"
	"probe101/engine/transfer"
)

const maxEntries = 10_000

// Directory is the stations' files as they were last listed. It is safe for concurrent use.
type Directory struct {
	mu      sync.Mutex
	entries []transfer.Entry
}

// Note adds an entry, or replaces that of its address.
func (d *Directory) Note(e transfer.Entry) {
	d.mu.Lock()
	defer d.mu.Unlock()
	i := slices.IndexFunc(d.entries, func(old transfer.Entry) bool { return old.CA == e.CA && old.IOA == e.IOA })
	if i < 0 {
		if len(d.entries) < maxEntries {
			d.entries = append(d.entries, e)
		}
		return
	}

	old := d.entries[i]
	if e.Parent == 0 && old.Parent != 0 { // a spontaneous entry does not say which subdirectory it is in
		e.Parent = old.Parent
		e.Kind = old.Kind
	}
	d.entries[i] = e
}

// Replace makes some entries all that a station has.
func (d *Directory) Replace(ca asdu.CA, entries []transfer.Entry) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.entries = slices.DeleteFunc(d.entries, func(e transfer.Entry) bool { return e.CA == ca })
	d.entries = append(d.entries, entries...)
}

// All returns each subdirectory before its entries.
func (d *Directory) All() []transfer.Entry {
	d.mu.Lock()
	all := slices.Clone(d.entries)
	d.mu.Unlock()

	slices.SortStableFunc(all, func(a, b transfer.Entry) int {
		return cmp.Or(
			cmp.Compare(a.CA, b.CA),
			cmp.Compare(cmp.Or(a.Parent, a.IOA), cmp.Or(b.Parent, b.IOA)),
			cmp.Compare(a.Parent, b.Parent),
			cmp.Compare(a.IOA, b.IOA),
		)
	})
	return all
}
