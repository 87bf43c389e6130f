package watch104

import (
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/sys/windows"
)

func TestAMissingOrUnfitLibraryHasItsRemedy(t *testing.T) {
	absent := filepath.Join(t.TempDir(), "wpcap.dll")
	if _, whyNot := loadNpcap(absent); whyNot != noNpcap {
		t.Error(whyNot)
	}

	system, err := windows.GetSystemDirectory()
	if err != nil {
		t.Fatal(err)
	}
	_, whyNot := loadNpcap(absent, filepath.Join(system, "kernel32.dll"))
	if !strings.Contains(whyNot.String(), "kernel32.dll lacks the function pcap_") {
		t.Error(whyNot)
	}
}
