package settings

import (
	"math"
	"strconv"
	"strings"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/ft12"
	"probe101/engine/master"
	"probe101/engine/message"
	"probe101/engine/point"
	"probe101/engine/trace"
	"probe101/engine/transfer"
)

// ErrUnsoundFrame is raw octets that are neither an ASDU nor a sound frame.
var ErrUnsoundFrame = message.Errorf("this looks like a frame, but is no sound one")

// Raw reads hex as a whole frame if it is one or asFrame is set, and else as an ASDU.
func (p Plan) Raw(hex string, asFrame bool) (master.Raw, error) {
	octets, err := trace.ParseHex(hex)
	if p.Descriptor().Network && err == nil && len(octets) > 0 {
		return p.rawForNetwork(octets, asFrame)
	}

	size := p.linkSize()
	r := master.Raw{Octets: octets, Frame: asFrame || size.Parse(octets).Kind != ft12.Noise}
	longestFrame := size.FrameSize(p.MaxASDU())
	switch {
	case err != nil:
		return r, err
	case len(octets) == 0 && p.Descriptor().Network:
		return r, message.Errorf("give the octets in hex, as in 64 01 06 00 01 00 00 00 00 14")
	case len(octets) == 0 && p.Descriptor().Relays:
		return r, message.Errorf("give the octets in hex, as in 07 81 09 01 FF 00 01")
	case len(octets) == 0:
		return r, message.Errorf("give the octets in hex, as in 64 01 06 01 00 00 14")
	case len(octets) > longestFrame || !r.Frame && len(octets) > p.MaxASDU():
		return r, message.Errorf("%d octets are too many: an ASDU has at most %d, and a frame %d", len(octets), p.MaxASDU(), longestFrame)
	case !r.Frame && beginsAsFrame(octets):
		_, why := size.Diagnose(octets)
		return r, message.Errorf("%w (%s): correct it, or send it as a frame on purpose", ErrUnsoundFrame, why)
	}
	return r, nil
}

func beginsAsFrame(octets []byte) bool {
	const start = 0x68
	return len(octets) > 3 && octets[0] == start && octets[3] == start && octets[1] == octets[2]
}

// PrivateASDU encodes one object of a private type from values such as "Level=-0.5, ER=1".
func (p Plan) PrivateASDU(pt point.Point, cause asdu.Cause, values string) ([]byte, error) {
	now := time.Now().In(p.ZoneOf(pt.CA))
	o, err := p.private.Object(pt.Type, pt.IOA, values, now)
	if err != nil {
		return nil, err
	}
	return p.Format().ASDU.Encode(asdu.New(pt.Type, cause, pt.CA, o))
}

// FileName reads IOA, which names a transparent file, or IOA:NOF. A relay's record is named by its fault number.
func (p Plan) FileName(text string) (transfer.Name, error) {
	if p.Descriptor().Relays {
		return p.recordName(text)
	}

	address, nofText, named := strings.Cut(text, ":")
	if !named {
		nofText = strconv.Itoa(int(transfer.Transparent))
	}
	nof, isNumber := point.ParseWhole(nofText)
	ioa, err := p.addresses.Parse(address)
	highest := p.sizes().MaxIOA()
	if err != nil || !isNumber || nof > math.MaxUint16 || ioa == 0 || ioa > highest {
		return transfer.Name{}, message.Errorf("%q is no file: write its object address, 1 to %d, with :NOF behind it unless it is transparent", text, highest)
	}
	return transfer.Name{CA: asdu.CA(p.CA), IOA: ioa, NOF: uint16(nof)}, nil
}
