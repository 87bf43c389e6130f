package cli

import (
	"errors"
	"fmt"
	"os"

	"golang.org/x/term"

	"probe101/engine/line"
	"probe101/project"
)

// unlockKey asks on a terminal for the password of the key for TLS, if one is needed. Other faults show when the line opens.
func (ps *projects) unlockKey(p *project.Project) error {
	const tries = 3

	keyboard, isFile := ps.In.(*os.File)
	err := p.UnlockKey("")
	for try := 0; try < tries && errors.Is(err, line.ErrPassword) && ps.Terminal && isFile; try++ {
		ps.write(ps.Err, fmt.Appendf(nil, "%v.\nPassword: ", err))
		typed, readErr := term.ReadPassword(int(keyboard.Fd()))
		ps.say("")
		if readErr != nil {
			break
		}
		err = p.UnlockKey(string(typed))
	}

	if errors.Is(err, line.ErrPassword) {
		return fmt.Errorf("%w: type it on a terminal, or put it in the environment variable PROBE101_TLS_PASSWORD", err)
	}
	return nil
}
