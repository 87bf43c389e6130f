package findings104

import "probe101/engine/internal/findings/finding"

const checkTimers = "Give both ends the same timers, with each t2 well below the other's t1."

var (
	badFrame = finding.Define("bad-apdu", finding.Error, "5 of 104",
		"Check that this port speaks IEC 104, and that both ends agree on TLS.")
	wrongSend = finding.Define("send-number-wrong", finding.Error, "5.1 of 104",
		"A frame was lost or doubled in the sender, and the connection must close. Tell its vendor.")
	wrongReceive = finding.Define("receive-number-wrong", finding.Error, "5.1 of 104",
		"The connection must close. Tell the sender's vendor.")
	firstSend    = finding.Define("first-send-number", finding.Warning, "5.1 of 104", "Probe101 went on from that number. "+finding.TellVendor)
	firstReceive = finding.Define("first-receive-number", finding.Warning, "5.1 of 104", "Probe101 kept the data. "+finding.TellVendor)
	whileStopped = finding.Define("data-while-stopped", finding.Warning, "5.3 of 104", finding.TellVendor)
	badFunction  = finding.Define("unknown-function", finding.Warning, "5 of 104", "Probe101 ignored it. "+finding.TellVendor)
	unasked      = finding.Define("unasked-control", finding.Warning, "5.3 of 104", "Probe101 ignored it. "+finding.TellVendor)
	overrun      = finding.Define("window-exceeded", finding.Note, "5.5 of 104", "Set k to the same value at both ends.")
	slowAck      = finding.Define("late-acknowledgement", finding.Warning, "5.2 of 104", checkTimers)
	missingAck   = finding.Define("no-acknowledgement", finding.Warning, "5.2 of 104", "Check the network, and that the other end runs. "+checkTimers)
	idleClose    = finding.Define("closed-without-cause", finding.Note, "5.2 of 104",
		"Look for a restart of the station, or for another client of the same group. Some stations also close when their clock is set, or because of a faulty timer t1.")
	displacing = finding.Define("reconnecting", finding.Error, "10 of 104",
		"Probably two clients of one redundancy group disconnect each other. Stop the data transfer, and find the other client.")
)
