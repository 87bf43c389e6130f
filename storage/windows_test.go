//go:build windows

package storage

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestAFullPathWithSpacesAndCyrillicLetters(t *testing.T) {
	folder := filepath.Join(t.TempDir(), "Мои документы", "ПС 110 кВ #2 100%")
	must(t, os.MkdirAll(folder, 0o700))
	first := filepath.Join(folder, "Ячейка 7.p101")
	second := filepath.Join(folder, "Ячейка 7 (копия).p101")
	if filepath.VolumeName(first) == "" {
		t.Fatalf("%s has no drive", first)
	}

	s, id := filled(t, first)
	must(t, s.SaveAs(second))
	must(t, s.Appender(id).Append(polls(100, 20)))
	must(t, s.Close())
	expectWhole(t, first, 100)
	expectWhole(t, second, 120)

	left, err := os.ReadDir(folder)
	must(t, err)
	if len(left) != 2 {
		t.Errorf("the folder holds %v", left)
	}
}

func TestALockHoldsWhateverTheCaseOfTheName(t *testing.T) {
	path := filepath.Join(t.TempDir(), "job.p101")
	filled(t, path)
	second, err := Open(strings.ToUpper(path))
	must(t, err)
	defer func() { must(t, second.Close()) }()
	if !errors.Is(second.ReadOnly(), ErrInUse) {
		t.Errorf("the second writer is told %v", second.ReadOnly())
	}
}

func TestSavingOverAProjectThatAnotherProgramHoldsLosesNeither(t *testing.T) {
	held := filepath.Join(t.TempDir(), "held.p101")
	old, _ := filled(t, held)
	must(t, old.Close())
	holder, err := os.Open(held) // as a mail program or a virus scanner does
	must(t, err)
	defer func() { _ = holder.Close() }()

	ours := filepath.Join(t.TempDir(), "ours.p101")
	s, id := filled(t, ours)
	err = s.SaveAs(held)
	if err == nil || !strings.Contains(err.Error(), "close it in any other program") {
		t.Errorf("saving gives %v", err)
	}

	must(t, s.Appender(id).Append(polls(100, 20)))
	must(t, s.Close())
	expectWhole(t, ours, 120)
	expectWhole(t, held, 100)
}

func TestAShareIsNoHostOfTheURI(t *testing.T) {
	if got := uri(`\\office\jobs\a b.p101`); got != "file:////office/jobs/a%20b.p101" {
		t.Error(got)
	}
}
