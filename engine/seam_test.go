package engine_test

import (
	"go/parser"
	"go/token"
	"io/fs"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
)

const enginePath = "probe101/engine/"

// ft12Side lists the packages that belong to FT1.2. Every other package is
// neutral, so a new one is held to the seam until it is listed here.
var ft12Side = []string{"ft12", "link", "line", "trace", "diagnose", "check", "internal/bench"}

// recordingSide lists the other packages that handle recorded entries, and so may import package trace.
var recordingSide = []string{"internal/iec103/findings103", "internal/iec104/findings104", "internal/iec104/line104", "internal/iec104/watch104", "internal/pause"}

// bridges are the files of neutral packages that may import package ft12, for names that are its by nature.
var bridges = []string{
	"internal/iec103/findings103/observer.go", "internal/iec103/iec103.go", "internal/protocol/ft12.go",
	"master/ft12.go", "master/iec103.go", "protocols/protocols.go", "slave/ft12.go",
}

func onFT12Side(pkg string) bool {
	return slices.ContainsFunc(ft12Side, func(side string) bool {
		return pkg == side || strings.HasPrefix(pkg, side+"/")
	})
}

// crossings returns the imports by which a file crosses the seam. A nil source is read from disk.
func crossings(t *testing.T, file string, source any) []string {
	t.Helper()
	if onFT12Side(path.Dir(file)) {
		return nil
	}
	parsed, err := parser.ParseFile(token.NewFileSet(), file, source, parser.ImportsOnly)
	if err != nil {
		t.Fatal(err)
	}

	var found []string
	for _, spec := range parsed.Imports {
		imported, _ := strconv.Unquote(spec.Path.Value) // the parser has checked it
		pkg, inEngine := strings.CutPrefix(imported, enginePath)
		bridged := pkg == "ft12" && slices.Contains(bridges, file)
		bridged = bridged || pkg == "trace" && slices.Contains(recordingSide, path.Dir(file))
		if inEngine && onFT12Side(pkg) && !bridged {
			found = append(found, pkg)
		}
	}
	return found
}

// sourceFiles lists the engine's Go files, without the tests.
func sourceFiles(t *testing.T) []string {
	t.Helper()
	var files []string
	err := filepath.WalkDir(".", func(file string, _ fs.DirEntry, err error) error {
		if strings.HasSuffix(file, ".go") && !strings.HasSuffix(file, "_test.go") {
			files = append(files, filepath.ToSlash(file))
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return files
}

func TestNeutralPackagesKnowNoFT12(t *testing.T) {
	files := sourceFiles(t)
	for _, bridge := range bridges {
		if !slices.Contains(files, bridge) {
			t.Errorf("%s is listed as a bridge, but was not found", bridge)
		}
	}
	for _, file := range files {
		for _, pkg := range crossings(t, file, nil) {
			t.Errorf("%s imports %s: use internal/protocol, or move the code to FT1.2's side", file, pkg)
		}
	}
}

func TestCrossingsAreSeen(t *testing.T) {
	cases := []struct {
		file, imported string
		crosses        bool
	}{
		{"master/task.go", "ft12", true},
		{"master/task.go", "link", true},
		{"master/task.go", "internal/protocol", false},
		{"master/ft12.go", "ft12", false},
		{"master/ft12.go", "link", true},
		{"internal/findings/asdurules/asdu.go", "trace", true},
		{"internal/new/new.go", "ft12", true},
		{"internal/iec104/line104/line.go", "trace", false},
		{"internal/iec104/line104/line.go", "ft12", true},
		{"internal/iec104/link104/client.go", "trace", true},
		{"diagnose/link.go", "ft12", false},
	}
	for _, c := range cases {
		source := "package p; import " + strconv.Quote(enginePath+c.imported)
		found := crossings(t, c.file, source)
		if (len(found) > 0) != c.crosses {
			t.Errorf("%s importing %s: found %v", c.file, c.imported, found)
		}
	}
}
