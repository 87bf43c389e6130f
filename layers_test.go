package main

import (
	"go/build"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

const internalPrefix = "probe101/project/internal/"

// layers orders the packages under project/internal. Each imports only those of earlier layers.
var layers = [][]string{
	{"testing/fixture", "computer/awake", "computer/fonts", "computer/spool", "store/document", "settings", "traffic", "store/filestore", "line/monitorrole", "fault/phasor", "fault/bay", "job/junit"},
	{"traffic/image"},
	{"computer/home", "computer/place", "store/operationlog", "store/framestore", "store/pointstore", "job/checkout", "line/advice", "line/request", "fault"},
	{"traffic/session", "fault/relayrecord"},
	{"traffic/recorder", "line/slaverole", "job/sequence", "job/learn"},
	{"line/driver", "line/masterrole", "job/compare"},
	{"demo/bridge"},
	{"demo"},
	{"workspace"},
	{"line/live", "job/importer", "job/stationcheck"},
	{"job/detect", "job/runner", "job/replay"},
	{"job/gateway"},
	{"testing/demoproject", "testing/mock"}, // last, so that only tests may import them
}

// layerOf is -1 for a package that is in no layer.
func layerOf(pkg string) int {
	return slices.IndexFunc(layers, func(layer []string) bool { return slices.Contains(layer, pkg) })
}

// importsOf returns what a package imports directly, leaving out its tests.
func importsOf(t *testing.T, pkg string) []string {
	t.Helper()
	p, err := build.ImportDir(filepath.Join("project", "internal", pkg), 0)
	if err != nil {
		t.Fatal(err)
	}
	return p.Imports
}

func TestEveryPackageIsInALayer(t *testing.T) {
	const root = "project/internal"
	err := fs.WalkDir(os.DirFS(root), ".", func(file string, _ fs.DirEntry, err error) error {
		pkg := filepath.ToSlash(filepath.Dir(file))
		if strings.HasSuffix(file, ".go") && layerOf(pkg) < 0 {
			t.Errorf("%s/%s is in no layer", root, file)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
}

func TestTheInternalFoldersAreFew(t *testing.T) {
	const most = 12
	folders, err := os.ReadDir("project/internal")
	if err != nil || len(folders) > most {
		t.Errorf("project/internal has %d folders: put a new package into one of them (%v)", len(folders), err)
	}
}

func TestAPackageImportsOnlyEarlierLayers(t *testing.T) {
	for _, pkg := range slices.Concat(layers...) {
		for _, path := range importsOf(t, pkg) {
			other, isInternal := strings.CutPrefix(path, internalPrefix)
			switch {
			case path == "probe101/project":
				t.Errorf("%s imports the front, package project", pkg)
			case isInternal && other == "testing/fixture" && pkg != "testing/mock":
				t.Errorf("%s imports fixture, which is for tests", pkg)
			case isInternal && layerOf(other) >= layerOf(pkg):
				t.Errorf("%s imports %s, which is in no earlier layer", pkg, other)
			}
		}
	}
}

func TestThePackagesOfASessionKnowNeitherFramingNorLink(t *testing.T) {
	ofASession := []string{"traffic", "traffic/image", "traffic/session", "traffic/recorder", "store/operationlog", "store/framestore", "job/checkout"}
	for _, pkg := range ofASession {
		for _, path := range importsOf(t, pkg) {
			if path == "probe101/engine/ft12" || path == "probe101/engine/link" {
				t.Errorf("%s imports %s", pkg, path)
			}
		}
	}
}
