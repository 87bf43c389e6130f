// Package locale keeps Fyne from printing an error as it is imported under the
// locale C. Importing nothing but os, it is initialized before Fyne is.
package locale

import "os"

func init() {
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
