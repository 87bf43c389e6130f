package kit

import (
	"cmp"
	"slices"
	"strings"

	"probe101/project"
	"probe101/storage"
	"probe101/ui/internal/say"
)

// SessionNames lists sessions for a choice. Their numbers keep the names apart.
func SessionNames(sessions []project.SessionInfo) []string {
	var names []string
	for _, info := range sessions {
		names = append(names, strings.TrimSpace(say.Text("%d  %s  %s", info.ID, info.StartMessage("2006-01-02 15:04"), cmp.Or(info.NameMessage(), info.Settings.Role.Message()))))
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
