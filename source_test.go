package main

import (
	"flag"
	"os"
	"os/exec"
	"slices"
	"sync"
	"testing"

	"golang.org/x/tools/go/packages"
)

var update = flag.Bool("update", false, "write the lists of messages and of exported names anew")

var loadProduct = sync.OnceValues(func() ([]*packages.Package, error) {
	return packages.Load(&packages.Config{
		Mode:       packages.NeedName | packages.NeedSyntax | packages.NeedTypes | packages.NeedTypesInfo | packages.NeedImports,
		BuildFlags: []string{"-tags=nogui"},
	}, "./...")
})

// productPackages returns the code with its types, without the tests.
func productPackages(t *testing.T) []*packages.Package {
	t.Helper()
	if _, err := exec.LookPath("go"); err != nil {
		t.Skip("it needs the go command, which Wine cannot start")
	}
	all, err := loadProduct()
	if err != nil || packages.PrintErrors(all) > 0 {
		t.Fatal("the code cannot be loaded: ", err)
	}
	return all
}

func writeList(t *testing.T, path string, content []byte) {
	t.Helper()
	if err := os.WriteFile(path, content, 0o600); err != nil {
		t.Fatal(err)
	}
}

// expectListed compares a checked-in list with what the code has. Both are sorted.
func expectListed(t *testing.T, path string, listed, found []string) {
	t.Helper()
	for _, item := range found {
		if _, is := slices.BinarySearch(listed, item); !is {
			t.Errorf("%s lacks %q: if that is meant, run make lists", path, item)
		}
	}
	for _, item := range listed {
		if _, is := slices.BinarySearch(found, item); !is {
			t.Errorf("%s has %q, which the code no longer has", path, item)
		}
	}
}
