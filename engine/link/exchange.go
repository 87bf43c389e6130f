package link

import (
	"bytes"
	"time"

	"probe101/engine/ft12"
)

// exchange is a request and its repeats.
type exchange struct {
	remote   *remote
	request  ft12.Request
	message  *Message
	raw      []byte
	sends    int
	nacks    int
	deadline time.Time
	final    bool   // a repeat might not be recognised as one
	passed   []byte // a reply that was taken for a straggler
}

// stragglers are the replies still owed to the repeats of a finished exchange.
// The line is left free for them, so that none is taken as the next reply.
type stragglers struct {
	count int
	until time.Time
	reply []byte
}

// changes reports an exchange that changes the station.
func (x *exchange) changes() bool {
	return x.message != nil && x.message.Withdrawn != nil
}

// abandoned reports an exchange whose frame must not go again.
func (x *exchange) abandoned() bool {
	if x.final {
		return true
	}
	return x.changes() && x.message.Withdrawn()
}

// isRaw reports a frame that the user wrote, octet by octet.
func (x *exchange) isRaw() bool {
	return x.message != nil && x.message.Frame != nil
}

// tolerates widens Tables 3 and 4 by the replies of real devices whose meaning is clear.
func (x *exchange) tolerates(reply ft12.Reply, f ft12.Frame) bool {
	switch {
	case x.request.Permits(reply):
		return true
	case x.request.IsPoll():
		return reply == ft12.Ack || reply == ft12.Nack
	case x.request == ft12.RequestStatus:
		return reply == ft12.Ack && f.Kind == ft12.Single && !x.remote.knowsStatus
	case x.request == ft12.SendConfirm:
		return reply == ft12.UserData && len(f.ASDU) > 0 && !x.mayBeDoubled(f)
	}
	return false
}

// mayBeDoubled reports a frame that could be a second copy of the reply to the
// last poll. If it is the true reply, the station gives it to the repeat too.
func (x *exchange) mayBeDoubled(f ft12.Frame) bool {
	return x.sends == 1 && bytes.Equal(f.Raw, x.remote.lastPolled)
}
