package awake

import (
	"errors"
	"testing"

	"golang.org/x/sys/windows"

	"probe101/project/internal/testing/fixture"
)

func TestWindowsTakesTheRequestOrTheUserIsWarned(t *testing.T) {
	r := Ask()
	defer r.Release()
	note, failed := r.Note()

	if errors.Is(r.err, windows.ERROR_CALL_NOT_IMPLEMENTED) { // as Wine answers
		fixture.Equal(t, failed, true)
		fixture.Contains(t, note.String(), "turn sleep off")
		return
	}
	fixture.Equal(t, failed, false)
	fixture.Contains(t, note.String(), "lid closed")
}
