package capture

import (
	"time"

	"github.com/gopacket/gopacket/layers"

	"probe101/engine/message"
)

// Live reads IEC 104 from packets as they pass. Its segments are valid until its next call.
type Live struct{ reader Reader }

// NewLive is for connections to one port, which tells their server.
func NewLive(serverPort uint16) *Live {
	l := &Live{reader: Reader{Kind: Network, network: newNetwork()}}
	l.reader.network.serverPort = serverPort
	return l
}

// Add returns the segments that a packet brings. link is its link type, as pcap numbers them.
func (l *Live) Add(link int, at time.Time, data []byte, isCut bool) (segments []Segment, err error) {
	defer func() { // the library trusts some lengths
		if cause := recover(); cause != nil {
			err = message.Errorf("%v", cause)
		}
	}()

	r := &l.reader
	r.ready = r.ready[:0]
	r.fromNetwork(packet{time: at, link: layers.LinkType(link), data: data, isCut: isCut})
	return r.ready, nil
}

// Idle returns those that have waited long enough for a missing packet.
func (l *Live) Idle(now time.Time) []Segment {
	r := &l.reader
	r.ready = r.ready[:0]
	r.network.payloads = r.network.payloads[:0]
	r.network.expire(now)
	r.takeAll(r.network.inOrder())
	return r.ready
}

// Finish returns all that still waits.
func (l *Live) Finish() []Segment {
	r := &l.reader
	r.ready = r.ready[:0]
	r.takeAll(r.network.finish())
	r.decideAll()
	return r.ready
}

// HasOctets reports a connection that has carried something which is not known to be IEC 104.
func (l *Live) HasOctets() bool {
	r := &l.reader
	return len(r.undecided) > 0 || r.summary.Foreign > 0 || r.summary.HasSerial
}
