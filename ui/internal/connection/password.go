package connection

import (
	"errors"

	"fyne.io/fyne/v2"

	"probe101/engine/line"
	"probe101/ui/internal/host"
	"probe101/ui/internal/say"
)

// WithKey asks for the password of the key for TLS, if one is needed, and then goes on. Other faults show when the line opens.
func WithKey(e host.Env, proceed func()) {
	p := e.Project()
	if !errors.Is(p.UnlockKey(""), line.ErrPassword) {
		proceed()
		return
	}

	f := e.NewForm(say.Text("Our key has a password"))
	password := f.Text("Password", "", say.Text("never stored"))
	password.Password = true
	f.Open(f.Rows, fyne.NewSize(42, 0), say.Text("Go on"), func() error {
		err := p.UnlockKey(password.Text)
		if err == nil {
			e.Post(proceed)
		}
		return err
	})
}
