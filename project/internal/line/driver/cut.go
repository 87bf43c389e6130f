package driver

import (
	"time"

	"probe101/engine/ft12"
	"probe101/engine/link"
)

// cuttable is an endpoint whose cable can be pulled. It then goes on by itself, and hears nothing.
type cuttable struct {
	link.Endpoint
	isCut bool
}

// Receive implements link.Endpoint.
func (c *cuttable) Receive(f ft12.Frame, now time.Time) {
	if !c.isCut {
		c.Endpoint.Receive(f, now)
	}
}

// Next implements link.Endpoint.
func (c *cuttable) Next(now time.Time) (*link.Transmission, time.Time) {
	for {
		t, wake := c.Endpoint.Next(now)
		if t == nil || !c.isCut {
			return t, wake
		}

		t.Build(now)
		if t.Sent != nil {
			t.Sent(now)
		}
	}
}
