package document

import (
	"bytes"
	"encoding/json"
	"slices"

	"probe101/engine/message"
	"probe101/storage"
)

// Messages points to those of a value, in the order in which they are stored. That order is part of the file's format.
type Messages[T any] func(*T) []*message.Text

// wording is the key that a document has beside those of its value. The value's own keys hold the English sentences.
type wording struct {
	Messages []message.Text `json:"messages"`
}

// NewWorded is New for a struct that can be worded again in another language.
func NewWorded[T any](id storage.SessionID, kind storage.Kind, number int64, v T, of Messages[T]) storage.Document {
	var w wording
	for _, text := range of(&v) {
		w.Messages = append(w.Messages, *text)
	}

	d := New(id, kind, number, v)
	open := bytes.TrimSuffix(d.JSON, []byte("}"))
	rest := bytes.TrimPrefix(JSON(w), []byte("{"))
	d.JSON = slices.Concat(open, []byte(","), rest)
	return d
}

// LoadWorded is Load for such structs. What an earlier release stored has no messages.
func LoadWorded[T any](store *storage.Store, id storage.SessionID, kind storage.Kind, of Messages[T]) ([]Stored[T], error) {
	return load(store, id, kind, func(v *T, data []byte) {
		var w wording
		_ = json.Unmarshal(data, &w) // then the English sentences are shown
		texts := of(v)
		if len(w.Messages) != len(texts) {
			return
		}
		for i, text := range texts {
			*text = w.Messages[i]
		}
	})
}
