package watch104

// This file calls Npcap's wpcap.dll. Package pcap of gopacket is not used: it loads the library when any
// command starts, and panics there if an older one lacks a function that we never call.

import (
	"errors"
	"net/netip"
	"path/filepath"
	"sync"
	"time"
	"unsafe"

	"golang.org/x/sys/windows"

	"probe101/engine/message"
)

// errorSize is PCAP_ERRBUF_SIZE.
const errorSize = 256

// npcap holds the functions that we call.
type npcap struct {
	findDevices, freeDevices       *windows.Proc
	openLive, linkType, close      *windows.Proc
	compile, setFilter, freeFilter *windows.Proc
	next, stats, lastError         *windows.Proc
	setNonBlocking                 *windows.Proc
}

// installedNpcap loads the library at its first use. If it cannot, the text says why.
var installedNpcap = sync.OnceValues(func() (*npcap, message.Text) {
	system, err := windows.GetSystemDirectory()
	if err != nil {
		return nil, noNpcap
	}
	return loadNpcap(filepath.Join(system, "Npcap", "wpcap.dll"), filepath.Join(system, "wpcap.dll"))
})

// loadNpcap takes the first of some files that is a library. Their paths are whole, so that no other folder is searched.
func loadNpcap(paths ...string) (*npcap, message.Text) {
	for _, path := range paths {
		// With this flag, Packet.dll is found beside the library.
		handle, err := windows.LoadLibraryEx(path, 0, windows.LOAD_WITH_ALTERED_SEARCH_PATH)
		if err == nil {
			return functionsOf(&windows.DLL{Name: path, Handle: handle})
		}
	}
	return nil, noNpcap
}

func functionsOf(library *windows.DLL) (*npcap, message.Text) {
	var missing string
	find := func(name string) *windows.Proc {
		function, err := library.FindProc(name)
		if err != nil {
			missing = name
		}
		return function
	}

	n := &npcap{
		findDevices:    find("pcap_findalldevs"),
		freeDevices:    find("pcap_freealldevs"),
		openLive:       find("pcap_open_live"),
		linkType:       find("pcap_datalink"),
		close:          find("pcap_close"),
		compile:        find("pcap_compile"),
		setFilter:      find("pcap_setfilter"),
		freeFilter:     find("pcap_freecode"),
		next:           find("pcap_next_ex"),
		stats:          find("pcap_stats"),
		lastError:      find("pcap_geterr"),
		setNonBlocking: find("pcap_setnonblock"),
	}
	if missing != "" {
		return nil, message.New(unfitNpcap, library.Name, missing)
	}
	return n, ""
}

// deviceEntry is pcap_if.
type deviceEntry struct {
	next              *deviceEntry
	name, description *byte
	addresses         *addressEntry
}

// addressEntry is the start of pcap_addr.
type addressEntry struct {
	next    *addressEntry
	address *windows.RawSockaddrAny
}

// device is an interface as Npcap knows it.
type device struct {
	name, description string
	addresses         []netip.Addr
}

func (n *npcap) devices() ([]device, error) {
	var first *deviceEntry
	var why [errorSize]byte
	result, _, _ := n.findDevices.Call(uintptr(unsafe.Pointer(&first)), uintptr(unsafe.Pointer(&why)))
	if int32(result) != 0 {
		return nil, errors.New(windows.ByteSliceToString(why[:]))
	}

	var all []device
	for entry := first; entry != nil; entry = entry.next {
		all = append(all, device{
			name:        windows.BytePtrToString(entry.name),
			description: windows.BytePtrToString(entry.description),
			addresses:   addressesOf(entry),
		})
	}
	_, _, _ = n.freeDevices.Call(uintptr(unsafe.Pointer(first)))
	return all, nil
}

func addressesOf(d *deviceEntry) []netip.Addr {
	var all []netip.Addr
	for entry := d.addresses; entry != nil; entry = entry.next {
		if entry.address == nil {
			continue
		}
		switch entry.address.Addr.Family {
		case windows.AF_INET:
			address := (*windows.RawSockaddrInet4)(unsafe.Pointer(entry.address))
			all = append(all, netip.AddrFrom4(address.Addr))
		case windows.AF_INET6:
			address := (*windows.RawSockaddrInet6)(unsafe.Pointer(entry.address))
			all = append(all, netip.AddrFrom16(address.Addr))
		}
	}
	return all
}

// capture is a pcap_t. Only one goroutine may use it at a time.
type capture struct {
	library *npcap
	handle  uintptr
}

// open takes every packet that the interface hears. Reads do not block, since pcap's time-out need not end one on a quiet line.
func (n *npcap) open(deviceName string) (*capture, error) {
	const promiscuous, nonBlocking = 1, 1

	name, err := windows.BytePtrFromString(deviceName)
	if err != nil {
		return nil, err
	}
	var why [errorSize]byte
	handle, _, _ := n.openLive.Call(uintptr(unsafe.Pointer(name)), longestPacket, promiscuous, uintptr(readInterval.Milliseconds()), uintptr(unsafe.Pointer(&why)))
	if handle == 0 {
		return nil, errors.New(windows.ByteSliceToString(why[:]))
	}

	c := &capture{library: n, handle: handle}
	result, _, _ := n.setNonBlocking.Call(handle, nonBlocking, uintptr(unsafe.Pointer(&why)))
	if int32(result) != 0 {
		c.close()
		return nil, errors.New(windows.ByteSliceToString(why[:]))
	}
	return c, nil
}

func (c *capture) linkType() int {
	link, _, _ := c.library.linkType.Call(c.handle)
	return int(int32(link))
}

// filterProgram is bpf_program.
type filterProgram struct {
	length       uint32
	instructions uintptr
}

func (c *capture) setFilter(expression string) error {
	const optimise, unknownNetmask = 1, 0xffffffff

	text, err := windows.BytePtrFromString(expression)
	if err != nil {
		return err
	}
	var program filterProgram
	result, _, _ := c.library.compile.Call(c.handle, uintptr(unsafe.Pointer(&program)), uintptr(unsafe.Pointer(text)), optimise, unknownNetmask)
	if int32(result) != 0 {
		return c.lastError()
	}

	result, _, _ = c.library.setFilter.Call(c.handle, uintptr(unsafe.Pointer(&program)))
	_, _, _ = c.library.freeFilter.Call(uintptr(unsafe.Pointer(&program)))
	if int32(result) != 0 {
		return c.lastError()
	}
	return nil
}

// packetHeader is pcap_pkthdr. A long has 32 bits on Windows.
type packetHeader struct {
	seconds, microseconds uint32
	captured, length      uint32
}

// next returns a packet whose octets are the library's, or errNoPacket.
func (c *capture) next() (packet, error) {
	var header *packetHeader
	var data *byte
	result, _, _ := c.library.next.Call(c.handle, uintptr(unsafe.Pointer(&header)), uintptr(unsafe.Pointer(&data)))
	switch {
	case int32(result) == 0:
		return packet{}, errNoPacket
	case int32(result) < 0:
		return packet{}, c.lastError()
	}

	sinceSecond := time.Duration(header.microseconds) * time.Microsecond
	return packet{
		at:    time.Unix(int64(header.seconds), sinceSecond.Nanoseconds()),
		data:  unsafe.Slice(data, header.captured),
		isCut: header.length > header.captured,
	}, nil
}

// packetCounts is pcap_stat.
type packetCounts struct {
	received, dropped uint32
	_                 [4]uint32
}

func (c *capture) dropped() int {
	var counts packetCounts
	result, _, _ := c.library.stats.Call(c.handle, uintptr(unsafe.Pointer(&counts)))
	if int32(result) != 0 {
		return 0
	}
	return int(counts.dropped)
}

func (c *capture) lastError() error {
	address, _, _ := c.library.lastError.Call(c.handle)
	text := *(**byte)(unsafe.Pointer(&address)) // the text is the library's, and Go does not move it
	return errors.New(windows.BytePtrToString(text))
}

func (c *capture) close() { _, _, _ = c.library.close.Call(c.handle) }
