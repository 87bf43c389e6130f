//go:build !linux && !darwin && !windows

package awake

import "errors"

func ask() (release func(), err error) { return nil, errors.ErrUnsupported }
