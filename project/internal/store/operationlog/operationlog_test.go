package operationlog

import (
	"testing"

	"probe101/engine/master"
	"probe101/engine/transfer"
	"probe101/project/internal/store/document"
	"probe101/project/internal/testing/fixture"
	"probe101/storage"
)

func TestAnOperationThatWasCutOffHasNoKnownOutcome(t *testing.T) {
	store := fixture.Store(t)
	fixture.Must(t, store.Put(document.New(1, storage.Operations, 1, master.Report{ID: 1, Outcome: master.Running})))
	var o Operations
	fixture.Must(t, o.Load(store, 1))
	fixture.Equal(t, o.All()[0].Outcome, master.Unknown)
}

func TestALaterReportReplacesTheEarlierOne(t *testing.T) {
	var o Operations
	o.Note(master.Report{ID: 1, Outcome: master.Running})
	o.Note(master.Report{ID: 2, Outcome: master.Running})
	o.Note(master.Report{ID: 1, Outcome: master.Done})
	fixture.Equal(t, o.All(), []master.Report{{ID: 1, Outcome: master.Done}, {ID: 2, Outcome: master.Running}})
}

func TestABoundedHistoryDropsItsOldest(t *testing.T) {
	o := Operations{Bounded: true}
	for id := range keptOperations + 1 {
		o.Note(master.Report{ID: id})
	}
	fixture.Equal(t, o.All()[0].ID, keptOperations/4)
}

func TestASpontaneousEntryStaysInItsSubdirectory(t *testing.T) {
	var d Directory
	name := transfer.Name{CA: 1, IOA: 31001}
	d.Note(transfer.Entry{Name: name, Parent: 30001})
	d.Note(transfer.Entry{Name: name, Length: 7})
	fixture.Equal(t, d.All(), []transfer.Entry{{Name: name, Parent: 30001, Length: 7}})
}
