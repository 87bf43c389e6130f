package settings

import (
	"cmp"
	"os"

	"probe101/engine/line"
)

// PasswordVariable is where a script gives the password of the key for TLS. No setting holds it, since settings are stored.
const PasswordVariable = "PROBE101_TLS_PASSWORD"

// Unlocked returns the files for TLS with the password that was typed, or else with that of the environment.
func (p Plan) Unlocked(typed string) line.Credentials {
	c := p.credentials()
	c.Password = cmp.Or(typed, os.Getenv(PasswordVariable))
	return c
}

// UsesTLS reports that a connection with these settings would read the files for TLS.
func (s Settings) UsesTLS() bool {
	return s.Descriptor().Network && s.credentials().IsOn() && s.Role != Imported && !s.Simulated()
}
