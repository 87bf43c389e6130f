package protocol

import "time"

// PortError is a port that cannot be used, with the cause and the remedy in its text.
type PortError struct {
	Port, Reason string
}

func (e *PortError) Error() string { return e.Port + " " + e.Reason }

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
