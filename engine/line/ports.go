package line

import (
	"cmp"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"go.bug.st/serial"
)

// PortInfo is a serial port of this computer.
type PortInfo struct {
	Name        string `json:"port"`
	Description string `json:"description,omitempty"`
}

// Ports lists the serial ports without opening any of them.
func Ports() ([]PortInfo, error) {
	if runtime.GOOS == "linux" {
		// The library would open each built-in port and set it to 9600 8N1.
		return sysfsPorts("/sys/class/tty")
	}
	names, err := serial.GetPortsList()
	slices.SortFunc(names, byNumber)
	ports := make([]PortInfo, len(names))
	adapters := adapterNames()
	for i, name := range names {
		ports[i] = PortInfo{Name: name, Description: adapters[name]}
	}
	return ports, err
}

// byNumber puts COM2 before COM10.
func byNumber(a, b string) int {
	const digits = "0123456789"
	byStem := strings.Compare(strings.TrimRight(a, digits), strings.TrimRight(b, digits))
	return cmp.Or(byStem, len(a)-len(b), strings.Compare(a, b))
}

func sysfsPorts(root string) ([]PortInfo, error) {
	devices, err := filepath.Glob(root + "/*/device")
	read := func(path string) string {
		b, _ := os.ReadFile(path) // most ports lack most files
		return strings.TrimSpace(string(b))
	}
	var ports []PortInfo
	for _, device := range devices {
		tty := filepath.Dir(device)
		if read(tty+"/type") == "0" { // a placeholder with no UART
			continue
		}
		// The USB device lies one level above a modem, and two above a converter.
		product := read(device+"/../product") + read(device+"/../../product")
		ports = append(ports, PortInfo{Name: "/dev/" + filepath.Base(tty), Description: product})
	}
	return ports, err
}
