package place

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestASynchronisedFolderIsKnownByItsNameOrItsMark(t *testing.T) {
	top := t.TempDir()
	if err := os.MkdirAll(filepath.Join(top, "Team", ".stfolder"), 0o700); err != nil {
		t.Fatal(err)
	}

	for folder, want := range map[string]bool{"OneDrive - Grid Ltd": true, "Dropbox": true, "Team": true, "Jobs": false, "Dropboxes": false} {
		warning := Warning(filepath.Join(top, folder, "North", "job.p101")).String()
		if strings.Contains(warning, "synchronised") != want {
			t.Errorf("%s: %q", folder, warning)
		}
	}
}
