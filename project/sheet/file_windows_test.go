package sheet

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestAnExportThatIsOpenInAnotherProgramStaysAsItWas(t *testing.T) {
	folder := t.TempDir()
	path := filepath.Join(folder, "События за сутки.csv")
	if err := WriteBytes(path, []byte("old")); err != nil {
		t.Fatal(err)
	}
	holder, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = holder.Close() }()

	err = WriteBytes(path, []byte("new"))
	if err == nil || !strings.Contains(err.Error(), "close it in any other program") {
		t.Errorf("writing gives %v", err)
	}
	text, _ := ReadFile(path, 100)
	left, _ := os.ReadDir(folder)
	if string(text) != "old" || len(left) != 1 {
		t.Errorf("it holds %q, and its folder %v", text, left)
	}
}
