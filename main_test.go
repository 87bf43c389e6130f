package main

import (
	"os"
	"os/exec"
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
