package awake

import (
	"testing"

	"probe101/project/internal/testing/fixture"
)

func TestWindowsTakesTheRequest(t *testing.T) {
	r := Ask()
	defer r.Release()
	note, failed := r.Note()
	fixture.Equal(t, failed, false)
	fixture.Contains(t, note.String(), "lid closed")
}
