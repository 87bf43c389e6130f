// Package awake asks the system not to sleep by itself. No system lets a program overrule a closed lid.
package awake

import (
	"probe101/engine/message"
)

// reason is what the system shows beside the request.
const reason = "Probe101 has a line open"

// Request keeps the computer awake until it is released.
type Request struct {
	release func()
	err     error
}

// Ask makes a request, which may have failed.
func Ask() *Request {
	release, err := ask()
	return &Request{release: release, err: err}
}

// Release lets the computer sleep again. A nil request does nothing.
func (r *Request) Release() {
	if r != nil && r.release != nil {
		r.release()
		r.release = nil
	}
}

// Note says what the user must know before a long job, and whether that is a warning. It is empty for a nil request.
func (r *Request) Note() (text message.Text, failed bool) {
	switch {
	case r == nil:
		return "", false
	case r.err != nil:
		return message.New("This computer could not be asked to stay awake (%v). "+
			"For a long recording, turn sleep off in the system's settings, and keep the lid open.", r.err), true
	}
	return "This computer stays awake while the line is open. With its lid closed, it sleeps all the same.", false
}
