// Package place tells a folder in which a project file is at risk while it is recorded into.
package place

import (
	"os"
	"path/filepath"
	"regexp"

	"probe101/engine/message"
)

const advice = " Record on this computer's own disk, and copy the file when it is closed."

var (
	// syncedName is a folder that a well-known program keeps the same on several computers.
	syncedName = regexp.MustCompile(`(?i)^(?:(?:dropbox|onedrive|google ?drive|nextcloud|owncloud|yandex\.?disk|synologydrive)(?:[ (-].*)?` +
		`|my drive|icloud ?drive|mobile documents|cloudstorage|nutstore|我的坚果云)$`)
	// syncedMarks lie in the top folder of such a program, whatever it is called.
	syncedMarks = []string{".dropbox.cache", ".stfolder", ".sync_journal.db", ".tmp.drivedownload"}
)

// Warning says why a file should not be recorded into where it lies, or is empty. The path is absolute.
func Warning(path string) message.Text {
	folder := filepath.Dir(path)
	switch {
	case isShare(folder):
		return "The project lies on a network share. If the network fails, recording stops, and the file may be damaged." + advice
	case isSynced(folder):
		return "The project seems to lie in a folder that is synchronised. That program may copy or replace the file while it is recorded into." + advice
	}
	return ""
}

func isSynced(folder string) bool {
	for {
		if syncedName.MatchString(filepath.Base(folder)) || hasMark(folder) {
			return true
		}
		parent := filepath.Dir(folder)
		if parent == folder {
			return false
		}
		folder = parent
	}
}

func hasMark(folder string) bool {
	for _, mark := range syncedMarks {
		if _, err := os.Lstat(filepath.Join(folder, mark)); err == nil {
			return true
		}
	}
	return false
}
