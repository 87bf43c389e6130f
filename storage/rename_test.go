package storage

import (
	"os"
	"path/filepath"
	"testing"
	"testing/synctest"
	"time"
)

func TestARenameWaitsForAScannerThatHoldsTheFile(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		from := filepath.Join(t.TempDir(), "new")
		scanner, err := os.Create(from)
		if err != nil {
			t.Fatal(err)
		}
		time.AfterFunc(time.Second, func() { _ = scanner.Close() })

		err = Rename(from, from+".csv")
		if err != nil || !exists(from+".csv") {
			t.Error(err)
		}
		time.Sleep(time.Second)
		synctest.Wait()
	})
}
