package protocol

import (
	"time"

	"probe101/engine/message"
)

// PortError is a port that cannot be used, with the cause and the remedy in its text.
type PortError struct {
	Port, Reason string
	reason       message.Text
}

func (e *PortError) Error() string { return e.Message().String() }

// Message implements message.Source.
func (e *PortError) Message() message.Text {
	return message.New("%s %s", e.Port, message.Or(e.reason, e.Reason))
}

// Call hands f to a line's goroutine and waits until that has run it. It returns false, without running f, once the line has stopped.
func Call(calls chan<- func(time.Time), stopped <-chan struct{}, f func(now time.Time)) bool {
	ran := make(chan struct{})
	call := func(now time.Time) {
		f(now)
		close(ran)
	}

	select {
	case calls <- call:
		<-ran
		return true
	case <-stopped:
		return false
	}
}

// NewPortError returns one whose reason follows the name of the port.
func NewPortError(port string, reason message.Text) *PortError {
	return &PortError{Port: port, Reason: reason.String(), reason: reason}
}
