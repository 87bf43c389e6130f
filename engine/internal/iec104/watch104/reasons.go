package watch104

import "probe101/engine/message"

// Why an interface cannot be watched. The texts of every system stand here, where the catalogue finds them.
const (
	notWatched      message.Text = "cannot be watched: %v"
	noneWatched     message.Text = "no network can be watched: %v"
	noSuchInterface message.Text = "is no network interface of this computer: choose one that is listed with the ports"
	notOnThisSystem message.Text = "cannot be watched on this system: capture with tcpdump or Wireshark, and import the file"
	noRights        message.Text = "cannot be watched without the right to capture. Give that to the program once: sudo setcap cap_net_raw+ep $(which probe101)"
	noNpcap         message.Text = "Npcap is missing. Install it from npcap.com, or with Wireshark, and start Probe101 again"
	unfitNpcap      message.Text = "%s lacks the function %s. Install the newest Npcap from npcap.com, and start Probe101 again"
	npcapRefuses    message.Text = "cannot be watched (%v). If Npcap is limited to administrators, start Probe101 as one"
)
