package asdurules

import "probe101/engine/internal/findings/finding"

var (
	wrongLength = finding.Define("length-mismatch", finding.Error, "7.1",
		"Check the sizes of cause, common address and object address, or use Detect.")
	unknownType = finding.Define("unknown-type", finding.Warning, "7.2.1",
		"Check the link address size. Define a vendor's type under private types.")
	wrongCause   = finding.Define("cause-not-permitted", finding.Warning, "7.3", finding.TellVendor)
	wrongForm    = finding.Define("sq-not-permitted", finding.Warning, "7.3", finding.TellVendor)
	reservedBits = finding.Define("reserved-bits", finding.Warning, "7.2.6", "Check the field sizes. "+finding.TellVendor)
	zeroAddress  = finding.Define("address-zero", finding.Warning, "7.2.5", "Check the field sizes, and give the point or station an address.")
	twoFamilies  = finding.Define("address-in-two-families", finding.Warning, "7.2.5", "Give one of the two points another address.")
	mixedTags    = finding.Define("mixed-time-tags", finding.Warning, "7.3", "Set the station to one kind of time tag.")
	taggedAnswer = finding.Define("interrogation-time-tagged", finding.Warning, "7.4.5",
		"Set the station to answer interrogations without time tags.")
	answerCause  = finding.Define("interrogation-wrong-cause", finding.Warning, "7.4.5", finding.TellVendor)
	incomplete   = finding.Define("interrogation-incomplete", finding.Error, "7.4.5", "Compare the point list with the station's configuration.")
	globalAnswer = finding.Define("global-address-in-reply", finding.Warning, "7.2.4", finding.TellVendor)
	unasked      = finding.Define("unasked-confirmation", finding.Warning, "7.2.3",
		"Probe101 ignored it. Look for a second master, or tell the vendor.")
	unconfirmed = finding.Define("no-confirmation", finding.Error, "7.2.3",
		"Check the common address and field sizes. Look at the plant before repeating a command.")
	unterminated = finding.Define("no-termination", finding.Warning, "7.4.7", "Turn on activation termination in the station, if it can be set.")
	lateAnswer   = finding.Define("late-answer", finding.Warning, "7.4.7",
		"If the station needs that long, raise the termination time-out here and in the control centre.")
	negativeRequest = finding.Define("negative-request", finding.Warning, "7.2.3", "A station may ignore it without an answer. Tell the master's vendor.")
	notSelected     = finding.Define("execute-without-select", finding.Warning, "7.4.7", "Use select before execute for this point.")
	typeDiffers     = finding.Define("type-differs", finding.Warning, "7.2.5", "Correct the point list or the station.")
	outOfOrder      = finding.Define("event-out-of-order", finding.Warning, "7.2.2.2", "Check the station's clock and its event priorities.")
	duplicate       = finding.Define("event-duplicated", finding.Warning, "7.2.2.2",
		"Expected after a link reset. Otherwise the station or a gateway sends twice.")
	chatter      = finding.Define("chattering-point", finding.Warning, "7.4.4", "Check the contact and the station's debounce time.")
	counterGap   = finding.Define("counter-sequence-gap", finding.Warning, "7.2.6.9", "A frozen reading was never fetched. Read after every freeze.")
	clockOffset  = finding.Define("clock-offset", finding.Warning, "7.4.6", "Check the station's time zone in the settings, then set its clock.")
	timeInvalid  = finding.Define("time-invalid", finding.Warning, "7.2.6.18", "Set the station's clock. Until then, use the arrival time.")
	timeAbsurd   = finding.Define("time-impossible", finding.Error, "7.2.6.18", "Check the field sizes and set the station's clock.")
	summerFlag   = finding.Define("summer-time-flag", finding.Note, "7.2.6.18", "Check the station's time zone in the settings.")
	hourInferred = finding.Define("hour-inferred", finding.Note, "7.2.6.19", "Use time tags with a date (types 30 to 40) where the station can.")
	yearFrom1900 = finding.Define("year-above-99", finding.Warning, "7.2.6.18", finding.TellVendor)
	foreignType  = finding.Define("type-not-permitted", finding.Warning, "6 of 104", "Probe101 read it. "+finding.TellVendor)
	commandTime  = finding.Define("command-time", finding.Warning, "8 of 104",
		"A station may ignore it without an answer. Give both ends the same clock and time zone.")
	lostOriginator = finding.Define("originator-lost", finding.Warning, "7.2.3", "Probe101 matched the answer all the same. "+finding.TellVendor)
	lateFeedback   = finding.Define("feedback-after-termination", finding.Note, "7.4.7",
		"A master must wait for the new state past the termination.")
	singleAnswers = finding.Define("global-answered-singly", finding.Note, "7.2.4",
		"That is right, but some clients wait for an answer under the global address.")
	longSegment   = finding.Define("segment-too-long", finding.Warning, "7.2.6.36", finding.TellVendor)
	clippedNormal = finding.Define("set-point-at-limit", finding.Note, "7.2.6.6",
		"A normalized value is a fraction of 1. Check that the master did not send an engineering value by mistake.")
)
