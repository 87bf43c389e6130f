// Package demoproject is for the tests of the packages that work on a project.
package demoproject

import (
	"testing"

	"probe101/project/internal/demo"
	"probe101/project/internal/settings"
	"probe101/project/internal/workspace"
	"probe101/storage"
)

// Open returns a workspace with the demo's settings and points.
func Open(t *testing.T, store *storage.Store) *workspace.Workspace {
	t.Helper()
	at, err := workspace.Open(store)
	if err != nil {
		t.Fatal(err)
	}
	at.Points.Use(settings.Assume(demo.Settings()), demo.Points())
	t.Cleanup(at.StopDemos)
	return at
}
