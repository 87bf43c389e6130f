package watch104

import (
	"encoding/binary"

	"golang.org/x/net/bpf"
)

// condition holds if a load gives a value.
type condition struct {
	load  []bpf.Instruction
	value uint32
}

// way is some conditions, under all of which a packet is taken.
type way []condition

func has(offset uint32, size int, value uint32) condition {
	return condition{load: []bpf.Instruction{bpf.LoadAbsolute{Off: offset, Size: size}}, value: value}
}

func hasBits(offset uint32, size int, mask, value uint32) condition {
	c := has(offset, size, value)
	c.load = append(c.load, bpf.ALUOpConstant{Op: bpf.ALUOpAnd, Val: mask})
	return c
}

// filterFor returns the program that lets only an endpoint's TCP packets pass.
// The system has taken a first VLAN tag off, and a second is allowed for.
func filterFor(e Endpoint, isEthernet bool) []bpf.Instruction {
	const typeAt, tagSize, vlan = 12, 4, 0x8100
	if !isEthernet {
		return compile(e.ways(0, nil, false))
	}
	tagged := way{has(typeAt, 2, vlan)}
	return compile(append(e.ways(typeAt+2, nil, true), e.ways(typeAt+2+tagSize, tagged, true)...))
}

// ways are those of both versions of IP and both directions, for an IP header at some offset.
func (e Endpoint) ways(ip uint32, first way, hasType bool) (all []way) {
	const typeOfIPv4, typeOfIPv6 = 0x0800, 0x86DD
	for side := range uint32(2) { // the source, then the destination
		for etherType, conditions := range map[uint32]way{typeOfIPv4: e.inIPv4(ip, side), typeOfIPv6: e.inIPv6(ip, side)} {
			if conditions == nil {
				continue
			}
			whole := append(way{}, first...)
			if hasType {
				whole = append(whole, has(ip-2, 2, etherType))
			}
			all = append(all, append(whole, conditions...))
		}
	}
	return all
}

const (
	tcp         = 6
	versionMask = 0xF0
)

func (e Endpoint) inIPv4(ip, side uint32) way {
	const version, fragmentAt, fragmentMask, protocolAt, addressesAt = 0x40, 6, 0x1FFF, 9, 12
	if e.Address.Is6() {
		return nil
	}
	port := condition{
		load:  []bpf.Instruction{bpf.LoadMemShift{Off: ip}, bpf.LoadIndirect{Off: ip + 2*side, Size: 2}},
		value: uint32(e.Port),
	}
	w := way{hasBits(ip, 1, versionMask, version), has(ip+protocolAt, 1, tcp), hasBits(ip+fragmentAt, 2, fragmentMask, 0), port}
	return append(w, e.hasAddress(ip+addressesAt+4*side)...)
}

func (e Endpoint) inIPv6(ip, side uint32) way {
	const version, protocolAt, addressesAt, headerSize = 0x60, 6, 8, 40
	if e.Address.Is4() {
		return nil
	}
	w := way{hasBits(ip, 1, versionMask, version), has(ip+protocolAt, 1, tcp), has(ip+headerSize+2*side, 2, uint32(e.Port))}
	return append(w, e.hasAddress(ip+addressesAt+16*side)...)
}

func (e Endpoint) hasAddress(offset uint32) (w way) {
	octets := e.Address.AsSlice()
	for i := 0; i < len(octets); i += 4 {
		w = append(w, has(offset+uint32(i), 4, binary.BigEndian.Uint32(octets[i:])))
	}
	return w
}

// compile has each condition that fails jump to the next way.
func compile(ways []way) (program []bpf.Instruction) {
	for _, w := range ways {
		left := 1 // instructions of this way, with its return
		for _, c := range w {
			left += len(c.load) + 1
		}
		for _, c := range w {
			left -= len(c.load) + 1
			program = append(program, c.load...)
			program = append(program, bpf.JumpIf{Cond: bpf.JumpNotEqual, Val: c.value, SkipTrue: uint8(left)})
		}
		program = append(program, bpf.RetConstant{Val: longestPacket})
	}
	return append(program, bpf.RetConstant{Val: 0})
}
