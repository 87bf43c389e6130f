package sheet

import (
	"bytes"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/xuri/excelize/v2"

	"probe101/storage"
)

func TestTextStaysTextAndNumbersStayNumbers(t *testing.T) {
	for semicolons, want := range map[bool]string{false: "\ufeff'=E01+Q0,-1.5,''-x,\"a;=\"\"b\"\"\"\r\n", true: "\ufeff'=E01+Q0;-1,5;''-x;\"a;=\"\"b\"\"\"\r\n"} {
		var out bytes.Buffer
		w := NewCSV(&out, semicolons)
		if err := errors.Join(w.Row(Text("=E01+Q0"), Number(-1.5), Text("'-x"), Text(`a;="b"`)), w.Close()); err != nil || out.String() != want {
			t.Errorf("%q, %v", out.String(), err)
		}
	}
	if got := []string{Unprotect("'=E01"), Unprotect("''-x"), Unprotect("'s")}; !slices.Equal(got, []string{"=E01", "'-x", "'s"}) {
		t.Error(got)
	}
}

func TestAWorkbookContinuesOnANewSheet(t *testing.T) {
	var out bytes.Buffer
	w := NewXLSX(&out, "Events")
	w.(*xlsxWriter).limit = 3
	_ = Header(w, "name", "value")
	for i := range 3 {
		_ = w.Row(Text("=1+1"), Whole(-i))
	}
	_ = w.Close()
	book, err := excelize.OpenReader(&out)
	if err != nil {
		t.Fatal(err)
	}
	rows, _ := book.GetRows("Events 2")
	formula, _ := book.GetCellFormula("Events", "A2")
	kind, _ := book.GetCellType("Events", "B3")
	if len(rows) != 2 || rows[0][0] != "name" || !slices.Equal(rows[1], []string{"=1+1", "-2"}) || formula != "" || kind == excelize.CellTypeInlineString {
		t.Error(rows, formula, kind)
	}
}

func TestWriteFileDestroysNothing(t *testing.T) {
	dir := t.TempDir()
	old, project := filepath.Join(dir, "old.csv"), filepath.Join(dir, "a.p101")
	_ = os.WriteFile(old, []byte("old"), 0o600)
	err := WriteFile(old, func(w io.Writer) error { _, _ = w.Write([]byte("new")); return io.ErrShortWrite })
	if content, _ := os.ReadFile(old); err == nil || string(content) != "old" {
		t.Error(string(content), err)
	}
	store, _ := storage.Create(project)
	if WriteBytes(project, nil) == nil || WriteBytes(project+"-wal", nil) == nil {
		t.Error("the open project was written over")
	}
	_ = store.Close()
	if left, _ := os.ReadDir(dir); WriteBytes(project, nil) == nil || len(left) != 2 {
		t.Error("the closed project was written over, or files were left:", left)
	}
}
