package slave

import (
	"cmp"
	"time"

	"probe101/engine/ft12"
)

// This file holds all that the slave knows of FT1.2.

type addressSize = ft12.AddressSize

// maxASDU is the longest ASDU that may be sent.
func (c Config) maxASDU() int { return cmp.Or(c.MaxASDU, c.LinkSize.MaxASDUWithin(c.MaxLength)) }

// wireTime is how long the frame around an ASDU of that many octets takes.
func (c Config) wireTime(octets int) time.Duration { return c.LinkSize.WireTime(octets, c.CharTime) }

// frameCost is the number of octets that a further ASDU costs besides its own: its frame and its poll.
func (c Config) frameCost() int { return 11 + 2*int(c.LinkSize) }
