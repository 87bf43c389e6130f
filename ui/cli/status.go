package cli

import (
	"context"
	"errors"

	"probe101/engine/line"
	"probe101/project"
)

// Exit statuses.
const (
	exitFailed   = 1 // refused, failed or not conclusive
	exitUsage    = 2
	exitNoAnswer = 3
)

// status is an error with its own exit status. With no error, all has been said.
type status struct {
	code int
	error
}

// failed gives an error the status of a request that was understood, but did not succeed.
func failed(err error) error { return &status{code: exitFailed, error: err} }

// isSaid reports an error of which the user has been told already.
func isSaid(err error) bool {
	s, isStatus := errors.AsType[*status](err)
	return isStatus && s.error == nil
}

func exitStatus(err error) int {
	if s, ok := errors.AsType[*status](err); ok {
		return s.code
	}
	switch {
	case errors.As(err, new(*line.PortError)), errors.As(err, new(*project.NoAnswer)):
		return exitNoAnswer
	case errors.Is(err, context.Canceled):
		return exitFailed
	}
	return exitUsage
}
