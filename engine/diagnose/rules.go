package diagnose

import "probe101/engine/internal/findings/finding"

const checkLine = "Check rate and parity first, then wiring, termination and earthing."

// The rules of FT1.2 and its link procedures. Those of ASDUs are in package asdurules.
var (
	badChecksum = finding.Define("bad-checksum", finding.Error, "6.1", checkLine)
	badFrame    = finding.Define("bad-frame", finding.Error, "6.1", "Check the link address size. "+checkLine)
	strayOctets = finding.Define("noise", finding.Warning, "6.1", checkLine)
	echoed      = finding.Define("echo", finding.Note, "6.1", "Usual on two-wire RS-485. Nothing to do.")
	singleA2    = finding.Define("a2", finding.Warning, "6.2.1.1", finding.TellVendor)
	noReply     = finding.Define("no-reply", finding.Warning, "6.2.2",
		"If it is rare, the line is noisy. If it is frequent, lengthen the reply time-out.")
	deadStation  = finding.Define("dead-station", finding.Error, "6.2.1.1", "Check its power, link address and wiring.")
	lateReply    = finding.Define("late-reply", finding.Warning, "6.2.2", "Lengthen the reply time-out.")
	surplusReply = finding.Define("surplus-reply", finding.Warning, "6.2.1",
		"Look for a second station with this address, or a repeater that doubles frames.")
	wrongAddress = finding.Define("wrong-address", finding.Error, "6.2.1.1", "Check the link addresses of all stations on the line.")
	wrongReply   = finding.Define("reply-not-permitted", finding.Warning, "6.2.1", "Check that both ends use the same link mode. "+finding.TellVendor)
	dataInACK    = finding.Define("data-in-acknowledgement", finding.Warning, "6.2.1",
		"Probe101 took the data. A stricter master drops it and repeats its frame. Tell the station's vendor.")
	wrongRequest = finding.Define("function-not-permitted", finding.Warning, "6.2.1", "Check that both ends use the same link mode.")
	wrongFCV     = finding.Define("fcv-wrong", finding.Warning, "6.2.1", finding.TellVendor)
	stuckFCB     = finding.Define("fcb-not-toggled", finding.Error, "6.2.1",
		"The receiver takes such a frame for a repeat and drops it. Tell the sender's vendor.")
	skippedFCB = finding.Define("fcb-toggled-early", finding.Error, "6.2.1",
		"A frame without reply must be repeated with the same FCB, or data is lost or doubled.")
	firstFCB = finding.Define("fcb-after-reset", finding.Warning, "6.2.3",
		"The receiver may take the first frame for a repeat. Tell the sender's vendor.")
	repeatDiffer = finding.Define("repeat-differs", finding.Error, "6.2.1.1",
		"A station that ignores FCB loses events on a noisy line. Tell its vendor.")
	acdIgnored   = finding.Define("acd-ignored", finding.Warning, "7.4.2", "Set the master to poll class 1 when ACD is set.")
	acdNever     = finding.Define("acd-never-set", finding.Note, "7.4.2", "Keep polling class 2, or events will stay in the station.")
	acdAlways    = finding.Define("acd-always-set", finding.Warning, "7.4.2", "A simple master would never poll class 2. Tell the station's vendor.")
	dfcStuck     = finding.Define("dfc-stuck", finding.Error, "6.2.1", "The station takes no commands. Poll it until it has no more data, or restart it.")
	twoMasters   = finding.Define("two-masters", finding.Error, "6.2.1.1", "Disconnect the other master, or only listen as a monitor.")
	replyAddress = finding.Define("balanced-address", finding.Warning, "6.2.1.2",
		"Set the other end's address in the link settings if it differs from ours.")
	wrongDIR    = finding.Define("dir-reversed", finding.Warning, "6.2.1.2", "Reverse DIR in the link settings if the partner insists on it.")
	beforeReset = finding.Define("data-before-reset", finding.Note, "6.2.1.2",
		"Its first frame could be taken for a repeat. Restart its link if data is missing.")
)
