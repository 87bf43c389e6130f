// Package demosite is for the tests of the rooms that work on a site.
package demosite

import (
	"testing"

	"probe101/project/internal/demo"
	"probe101/project/internal/settings"
	"probe101/project/internal/site"
	"probe101/storage"
)

// Open returns a site with the demo's settings and points.
func Open(t *testing.T, store *storage.Store) *site.Site {
	t.Helper()
	at, err := site.Open(store)
	if err != nil {
		t.Fatal(err)
	}
	at.Catalog.Use(settings.Assume(demo.Settings()), demo.Points())
	t.Cleanup(at.Demo.Stop)
	return at
}
