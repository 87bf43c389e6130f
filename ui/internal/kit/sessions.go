package kit

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"probe101/project"
	"probe101/storage"
)

// SessionNames lists sessions for a choice. Their numbers keep the names apart.
func SessionNames(sessions []project.SessionInfo) []string {
	var names []string
	for _, info := range sessions {
		names = append(names, strings.TrimSpace(fmt.Sprintf("%d  %s  %s", info.ID, info.StartText("2006-01-02 15:04"), cmp.Or(info.Name, string(info.Settings.Role)))))
	}
	return names
}

// SessionIndex returns the position of a session, or else of the last.
func SessionIndex(sessions []project.SessionInfo, id storage.SessionID) int {
	i := slices.IndexFunc(sessions, func(info project.SessionInfo) bool { return info.ID == id })
	if i < 0 {
		return len(sessions) - 1
	}
	return i
}
