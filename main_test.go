package main

import (
	"go/build"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"probe101/project"
)

func TestImportsRunOneWay(t *testing.T) {
	if _, err := exec.LookPath("go"); err != nil {
		t.Skip("it needs the go command, which Wine cannot start")
	}
	for packages, forbidden := range map[string][]string{
		"./engine/...":  {"probe101/storage", "probe101/project", "probe101/ui", "fyne.io/", "database/sql", "modernc.org/"},
		"./storage/...": {"probe101/project", "probe101/ui", "fyne.io/"},
		"./project/...": {"probe101/ui", "fyne.io/"},
		"./ui/cli":      {"fyne.io/"},
	} {
		out, err := exec.Command("go", "list", "-deps", packages).Output()
		if err != nil || !strings.Contains(string(out), "probe101/engine/asdu") {
			t.Fatalf("%s: %v: %s", packages, err, out)
		}
		for _, prefix := range forbidden {
			if strings.Contains("\n"+string(out), "\n"+prefix) {
				t.Errorf("%s imports %s", packages, prefix)
			}
		}
	}
}

func TestPackagesCarryTheProgramsVersion(t *testing.T) {
	toml, err := os.ReadFile("FyneApp.toml")
	if err != nil || !strings.Contains(string(toml), `Version = "`+project.Version+`"`) {
		t.Errorf("FyneApp.toml lacks version %s: %v", project.Version, err)
	}
}

const roomPrefix = "probe101/project/internal/"

// layers orders the rooms under project/internal. A room imports only those of earlier layers.
var layers = [][]string{
	{"awake", "fixture", "spool", "document", "settings", "traffic", "cabinet", "monitor", "phasor", "bay"},
	{"image"},
	{"home", "place", "history", "checkout", "archive", "catalog", "advice", "request", "fault"},
	{"session"},
	{"recorder", "simulator", "sequence", "learn"},
	{"serial", "network", "operator", "compare"},
	{"demo"},
	{"site"},
	{"live", "importer", "stationcheck"},
	{"search", "runner", "replay"},
	{"demosite", "mock"}, // for tests; last, so that no room may import it
}

// layerOf is -1 for a room that is in no layer.
func layerOf(room string) int {
	return slices.IndexFunc(layers, func(layer []string) bool { return slices.Contains(layer, room) })
}

// importsOf returns what a room imports directly, leaving out its tests.
func importsOf(t *testing.T, room string) []string {
	t.Helper()
	p, err := build.ImportDir(filepath.Join("project", "internal", room), 0)
	if err != nil {
		t.Fatal(err)
	}
	return p.Imports
}

func TestEveryRoomIsInALayer(t *testing.T) {
	const root = "project/internal"
	err := fs.WalkDir(os.DirFS(root), ".", func(room string, e fs.DirEntry, err error) error {
		switch {
		case err != nil || room == "." || !e.IsDir():
			return err
		case e.Name() == "testdata":
			return fs.SkipDir
		case layerOf(room) < 0:
			t.Errorf("%s/%s is in no layer", root, room)
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
}

func TestARoomImportsOnlyEarlierLayers(t *testing.T) {
	for _, room := range slices.Concat(layers...) {
		for _, path := range importsOf(t, room) {
			other, isRoom := strings.CutPrefix(path, roomPrefix)
			switch {
			case path == "probe101/project":
				t.Errorf("%s imports the front, package project", room)
			case isRoom && other == "fixture" && room != "mock":
				t.Errorf("%s imports fixture, which is for tests", room)
			case isRoom && layerOf(other) >= layerOf(room):
				t.Errorf("%s imports %s, which is in no earlier layer", room, other)
			}
		}
	}
}

func TestTheRoomsOfASessionKnowNeitherFramingNorLink(t *testing.T) {
	for _, room := range []string{"traffic", "image", "history", "checkout", "archive", "session", "recorder"} {
		for _, path := range importsOf(t, room) {
			if path == "probe101/engine/ft12" || path == "probe101/engine/link" {
				t.Errorf("%s imports %s", room, path)
			}
		}
	}
}
