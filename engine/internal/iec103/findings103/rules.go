package findings103

import "probe101/engine/internal/findings/finding"

const nameChannels = "Name the channels in the viewer, from the relay's own settings."

var (
	resetCU = finding.Define("reset-cu", finding.Note, "6.2 of 103",
		"Events that were waiting are lost. Start with reset FCB, if the relay answers it.")
	wrongCause = finding.Define("relay-cause-not-permitted", finding.Warning, "7.3 of 103", "Probe101 read it. "+finding.TellVendor)
	wrongVSQ   = finding.Define("vsq-wrong", finding.Warning, "7.2.2 of 103", "Probe101 read it. "+finding.TellVendor)
	wrongState = finding.Define("state-not-used", finding.Warning, "7.2.6 of 103", "The state of that signal is not known. "+finding.TellVendor)
	noRII      = finding.Define("command-without-rii", finding.Warning, "7.3 of 103",
		"Its answer cannot surely be told from another command's. Tell the master's vendor.")
	clockNoDate   = finding.Define("clock-without-date", finding.Warning, "7.3 of 103", "Probe101 read it. "+finding.TellVendor)
	clockNotTaken = finding.Define("clock-not-taken", finding.Warning, "7.4.2 of 103",
		"In the relay's settings, choose this protocol as the source of its time.")
	localInScan = finding.Define("interrogation-cause-11", finding.Warning, "7.4.3 of 103",
		"Probe101 took it as part of the interrogation. "+finding.TellVendor)
	otherScan = finding.Define("scan-number-differs", finding.Warning, "7.4.3 of 103",
		"The value may be from an earlier interrogation. Interrogate again; if that stays, tell the relay's vendor.")
	relativeAtLimit = finding.Define("relative-time-at-limit", finding.Note, "7.2.6 of 103",
		"The true time may be longer. Use the time tags.")
	manyMeasurands = finding.Define("many-measurands", finding.Note, "7.3 of 103",
		"Probe101 read them all. Take the names of the further ones from the relay's manual.")
	privateType = finding.Define("private-type", finding.Note, "7.2.1 of 103", "Its meaning is in the relay's manual.")
	genericScan = finding.Define("generic-interrogation-needed", finding.Note, "7.4.8 of 103",
		"An interrogation may not show all of its signals. Read its generic groups too.")
	genericWrite = finding.Define("generic-write", finding.Note, "7.4.8 of 103",
		"It can change protection settings. Check that this was meant.")

	channelTwice    = finding.Define("channel-number-repeated", finding.Note, "7.2.6 of 103", nameChannels)
	privateChannel  = finding.Define("channel-private", finding.Note, "7.2.6 of 103", nameChannels)
	manyChannels    = finding.Define("many-channels", finding.Note, "7.4.7 of 103", "Probe101 takes them all. Another master may stop at 8.")
	unknownTag      = finding.Define("tag-private", finding.Note, "7.4.7 of 103", "It is shown by its numbers. Its meaning is in the relay's settings.")
	faultRenumbered = finding.Define("fault-number-differs", finding.Warning, "7.2.6 of 103",
		"Tell a record by its number and its time together.")
	statusFixed = finding.Define("record-status-wrong", finding.Note, "7.2.6 of 103",
		"Some relays never change these marks. Do not choose records by them.")
	listFull    = finding.Define("record-list-full", finding.Note, "7.4.7 of 103", "Upload the records soon, or fetch older ones with the maker's tool.")
	listMissing = finding.Define("record-list-missing", finding.Warning, "7.4.7 of 103",
		"Interrogate, which brings the list too, or turn the list on in the relay's settings.")
	slowSelection = finding.Define("selection-slow", finding.Note, "7.4.7 of 103", "The relay converts the record first. Give a master 30 s for a selection.")
	fullScale     = finding.Define("full-scale-implausible", finding.Warning, "7.2.6 of 103",
		"The relay may mean RFA in another way. Try the other readings in the viewer, against a known current.")
	samplesMissing = finding.Define("samples-missing", finding.Error, "7.4.7 of 103", "Upload the record again.")
	uploadAborted  = finding.Define("upload-aborted", finding.Warning, "7.4.7 of 103", "Upload the record again. A new fault can make a relay abort.")
	released       = finding.Define("record-released", finding.Note, "7.4.7 of 103", "Keep the master's copy: it may now be the only one.")
)
