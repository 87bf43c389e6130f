package sequence

import (
	"fmt"
	"slices"
	"strings"

	"probe101/engine/message"
	"probe101/project/internal/store/document"
	"probe101/storage"
)

// Sequence is one that a project keeps.
type Sequence struct {
	ID   int64  `json:"-"`
	Name string `json:"name"`
	Text string `json:"text"`
	// FromFile says that it is a file's copy, which nobody has edited in the project.
	FromFile bool `json:"from_file,omitempty"`
}

// List returns a project's sequences, oldest first.
func List(store *storage.Store) ([]Sequence, error) {
	stored, err := document.Load[Sequence](store, 0, storage.Sequences)
	var all []Sequence
	for _, d := range stored {
		d.Value.ID = d.Number
		all = append(all, d.Value)
	}
	return all, err
}

// Save stores a sequence. One without an ID is added under a name that is free, or renews the copy of the same file.
func Save(store *storage.Store, s Sequence) (Sequence, error) {
	s.Name = strings.TrimSpace(s.Name)
	all, err := List(store)
	switch {
	case err != nil:
		return s, err
	case s.Name == "":
		return s, message.Errorf("give the sequence a name")
	case len(s.Text) > MaxSize:
		return s, message.Errorf("a sequence has at most %d KiB: split it", MaxSize>>10)
	case s.ID == 0:
		s = placed(s, all)
	case slices.ContainsFunc(all, func(other Sequence) bool { return other.Name == s.Name && other.ID != s.ID }):
		return s, message.Errorf("another sequence is named %q: choose another name", s.Name)
	}
	return s, store.Put(document.New(0, storage.Sequences, s.ID, s))
}

func placed(s Sequence, all []Sequence) Sequence {
	wanted := s.Name
	for n := 2; ; n++ {
		i := slices.IndexFunc(all, func(other Sequence) bool { return other.Name == s.Name })
		if i < 0 {
			break
		}
		if s.FromFile && all[i].FromFile {
			s.ID = all[i].ID
			return s
		}
		s.Name = fmt.Sprintf("%s (%d)", wanted, n)
	}

	s.ID = 1
	if len(all) > 0 {
		s.ID = all[len(all)-1].ID + 1
	}
	return s
}

// Delete removes a sequence. Its runs stay with their sessions.
func Delete(store *storage.Store, s Sequence) error { return store.Remove(0, storage.Sequences, s.ID) }
