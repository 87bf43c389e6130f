package document

import (
	"testing"

	"probe101/project/internal/testing/fixture"
	"probe101/storage"
)

func TestAnUnreadableDocumentDoesNotHideTheOthers(t *testing.T) {
	store := fixture.Store(t)
	damaged := storage.Document{Kind: storage.Notes, Number: 1, JSON: []byte("{")}
	fixture.Must(t, store.Put(damaged, New(0, storage.Notes, 2, "sound")))

	got, err := Load[string](store, 0, storage.Notes)
	fixture.Must(t, err)
	fixture.Equal(t, got, []Stored[string]{{Number: 2, Value: "sound"}})
}
