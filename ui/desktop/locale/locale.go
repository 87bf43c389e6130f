// Package locale sets what Fyne reads from the environment as it is imported.
// Importing nothing but os, it is initialized before Fyne is.
package locale

import "os"

func init() {
	avoidLocaleC()
	shortenCache()
}

// shortenCache lets go of a text's picture soon after it has left the screen. Busy traffic makes megabytes of them a second.
func shortenCache() {
	if os.Getenv("FYNE_CACHE") == "" {
		_ = os.Setenv("FYNE_CACHE", "5s") // at worst they are kept for a minute
	}
}

// avoidLocaleC keeps Fyne from printing an error.
func avoidLocaleC() {
	for _, name := range []string{"LC_ALL", "LC_MESSAGES", "LANG"} {
		value := os.Getenv(name)
		if value == "C" || value == "POSIX" || len(value) > 1 && value[:2] == "C." || value == "" && name == "LANG" {
			_ = os.Setenv(name, "en_US.UTF-8") // at worst the error is printed
		}
		if value != "" {
			return
		}
	}
}
