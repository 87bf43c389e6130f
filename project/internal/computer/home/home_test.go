package home

import (
	"os"
	"path/filepath"
	"testing"
	"testing/synctest"

	"probe101/project/internal/testing/fixture"
)

func newFile(t *testing.T, purpose Purpose) string {
	t.Helper()
	path, err := NewPath(purpose)
	fixture.Must(t, err)
	fixture.Must(t, os.WriteFile(path, nil, 0o600))
	return path
}

func inEmptyFolder(t *testing.T) {
	t.Helper()
	folder, err := filepath.EvalSymlinks(t.TempDir())
	fixture.Must(t, err)
	t.Setenv("XDG_DATA_HOME", folder)
}

func TestTwoProjectsOfOneSecondGetTwoNames(t *testing.T) {
	inEmptyFolder(t)
	synctest.Test(t, func(t *testing.T) {
		first := newFile(t, ForWindow)
		if newFile(t, ForWindow) == first {
			t.Errorf("both are %s", first)
		}
	})
}

func TestAProjectThatTheUserNamedOrPlacedIsNotUnnamed(t *testing.T) {
	inEmptyFolder(t)
	path := newFile(t, ForDemo)
	fixture.Equal(t, IsUnnamed(path), true)
	fixture.Equal(t, IsUnnamed(filepath.Join(Folder(), "job.p101")), false)
	fixture.Equal(t, IsUnnamed(filepath.Join(t.TempDir(), filepath.Base(path))), false)
}

func TestOnlyTheWindowsProjectsAreLeftBehind(t *testing.T) {
	inEmptyFolder(t)
	newFile(t, ForCommandLine)
	path := newFile(t, ForWindow)
	fixture.Equal(t, LeftBehind(), []string{path})
}
