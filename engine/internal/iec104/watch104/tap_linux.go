package watch104

import (
	"bytes"
	"net"
	"strings"

	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"
	"golang.org/x/net/bpf"
	"golang.org/x/sys/unix"

	"probe101/engine/internal/protocol"
	"probe101/engine/message"
)

// longestPacket allows for a system that joins packets before we see them.
const longestPacket = 262144

// Interfaces lists those that are switched on.
func Interfaces() ([]Interface, error) {
	found, err := net.Interfaces()
	var all []Interface
	for _, one := range found {
		if one.Flags&net.FlagUp == 0 {
			continue
		}
		addresses, _ := one.Addrs() // a mirror port needs none
		var texts []string
		for _, a := range addresses {
			texts = append(texts, a.String())
		}
		all = append(all, Interface{Name: one.Name, Description: strings.Join(texts[:min(1, len(texts))], "")})
	}
	return all, err
}

type socket struct {
	handle     *pcapgo.EthernetHandle
	isEthernet bool
	// filter is the kernel's once more, for what the socket took in the instant before it had one.
	filter *bpf.VM
	drops  int
}

func openTap(name string, e Endpoint) (tap, error) {
	found, err := net.InterfaceByName(name)
	switch {
	case err != nil:
		return nil, protocol.NewPortError(name, noSuchInterface)
	case found.Flags&net.FlagUp == 0:
		return nil, protocol.NewPortError(name, "is switched off: switch it on in the system's network settings. It needs no address")
	}

	handle, err := pcapgo.NewEthernetHandle(name)
	if err != nil {
		return nil, protocol.NewPortError(name, explainSocket(err))
	}
	isLoopback := found.Flags&net.FlagLoopback != 0
	s := &socket{handle: handle, isEthernet: isLoopback || len(found.HardwareAddr) > 0}
	if err := s.prepare(e, isLoopback); err != nil {
		s.close()
		return nil, protocol.NewPortError(name, message.New(notWatched, err))
	}
	return s, nil
}

// explainSocket goes by the words, since the library does not wrap the system's error.
func explainSocket(err error) message.Text {
	if strings.Contains(err.Error(), unix.EPERM.Error()) || strings.Contains(err.Error(), unix.EACCES.Error()) {
		return noRights
	}
	return message.New(notWatched, err)
}

func (s *socket) prepare(e Endpoint, isLoopback bool) error {
	program := filterFor(e, s.isEthernet)
	var err error
	s.filter, err = bpf.NewVM(program)
	if err != nil {
		return err
	}

	if isLoopback { // which shows each packet as it leaves, and again as it arrives
		program = append([]bpf.Instruction{
			bpf.LoadExtension{Num: bpf.ExtType},
			bpf.JumpIf{Cond: bpf.JumpNotEqual, Val: unix.PACKET_OUTGOING, SkipTrue: 1},
			bpf.RetConstant{Val: 0},
		}, program...)
	}
	raw, err := bpf.Assemble(program)
	if err != nil {
		return err
	}
	if err := s.handle.SetBPF(raw); err != nil || isLoopback {
		return err
	}
	return s.handle.SetPromiscuous(true)
}

func (s *socket) linkType() int {
	if s.isEthernet {
		return int(layers.LinkTypeEthernet)
	}
	return int(layers.LinkTypeRaw)
}

func (s *socket) read() (packet, error) {
	data, info, err := s.handle.ZeroCopyReadPacketData()
	if err != nil {
		return packet{}, err
	}
	if taken, _ := s.filter.Run(data); taken == 0 {
		return packet{}, errNoPacket
	}
	return packet{at: info.Timestamp, data: bytes.Clone(data), isCut: info.Length > info.CaptureLength}, nil
}

// dropped adds up, since the kernel clears its count each time that it is asked.
func (s *socket) dropped() int {
	if counts, err := s.handle.Stats(); err == nil && counts != nil {
		s.drops += int(counts.Drops)
	}
	return s.drops
}

func (s *socket) close() { _ = s.handle.Close() }
