package storage

import (
	"os"
	"time"
)

// renamePatience is how long a virus scanner may hold a new file.
const renamePatience = 2 * time.Second

// Rename is os.Rename that waits while Windows reports the file as in use.
func Rename(from, to string) error {
	deadline := time.Now().Add(renamePatience)
	for {
		err := os.Rename(from, to)
		if !isHeld(err) || time.Now().After(deadline) {
			return err
		}
		time.Sleep(renamePatience / 40)
	}
}
