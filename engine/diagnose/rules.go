package diagnose

// Severity is how much a finding matters.
type Severity string

// The severities.
const (
	Error   Severity = "error"   // data or a function is lost
	Warning Severity = "warning" // it breaks the standard, but was understood
	Note    Severity = "note"    // worth knowing
)

// Rule is a kind of finding. Its Code never changes.
type Rule struct {
	Code     string   `json:"code"`
	Severity Severity `json:"severity"`
	Clause   string   `json:"clause"`
	Remedy   string   `json:"remedy"`
}

var allRules []*Rule

func rule(code string, s Severity, clause, remedy string) *Rule {
	r := &Rule{code, s, clause, remedy}
	allRules = append(allRules, r)
	return r
}

const (
	tellVendor = "Tell the device's vendor; a stricter partner may drop it."
	checkLine  = "Check rate and parity first, then wiring, termination and earthing."
)

var (
	badChecksum  = rule("bad-checksum", Error, "6.1", checkLine)
	badFrame     = rule("bad-frame", Error, "6.1", "Check the link address size. "+checkLine)
	strayOctets  = rule("noise", Warning, "6.1", checkLine)
	echoed       = rule("echo", Note, "6.1", "Usual on two-wire RS-485. Nothing to do.")
	singleA2     = rule("a2", Warning, "6.2.1.1", tellVendor)
	noReply      = rule("no-reply", Warning, "6.2.2", "If it is rare, the line is noisy. If it is frequent, lengthen the reply time-out.")
	deadStation  = rule("dead-station", Error, "6.2.1.1", "Check its power, link address and wiring.")
	lateReply    = rule("late-reply", Warning, "6.2.2", "Lengthen the reply time-out.")
	surplusReply = rule("surplus-reply", Warning, "6.2.1", "Look for a second station with this address, or a repeater that doubles frames.")
	wrongAddress = rule("wrong-address", Error, "6.2.1.1", "Check the link addresses of all stations on the line.")
	wrongReply   = rule("reply-not-permitted", Warning, "6.2.1", "Check that both ends use the same link mode. "+tellVendor)
	dataInACK    = rule("data-in-acknowledgement", Warning, "6.2.1", "It was taken. A stricter master drops it and repeats its frame. Tell the station's vendor.")
	wrongRequest = rule("function-not-permitted", Warning, "6.2.1", "Check that both ends use the same link mode.")
	wrongFCV     = rule("fcv-wrong", Warning, "6.2.1", tellVendor)
	stuckFCB     = rule("fcb-not-toggled", Error, "6.2.1", "The receiver takes such a frame for a repeat and drops it. Tell the sender's vendor.")
	skippedFCB   = rule("fcb-toggled-early", Error, "6.2.1", "A frame without reply must be repeated with the same FCB, or data is lost or doubled.")
	firstFCB     = rule("fcb-after-reset", Warning, "6.2.3", "The receiver may take the first frame for a repeat. Tell the sender's vendor.")
	repeatDiffer = rule("repeat-differs", Error, "6.2.1.1", "A station that ignores FCB loses events on a noisy line. Tell its vendor.")
	acdIgnored   = rule("acd-ignored", Warning, "7.4.2", "Set the master to poll class 1 when ACD is set.")
	acdNever     = rule("acd-never-set", Note, "7.4.2", "Keep polling class 2, or events will stay in the station.")
	acdAlways    = rule("acd-always-set", Warning, "7.4.2", "A simple master would never poll class 2. Tell the station's vendor.")
	dfcStuck     = rule("dfc-stuck", Error, "6.2.1", "The station takes no commands. Poll it empty, or restart it.")
	twoMasters   = rule("two-masters", Error, "6.2.1.1", "Disconnect the other master, or only listen as a monitor.")
	replyAddress = rule("balanced-address", Warning, "6.2.1.2", "Set the other end's address in the link settings if it differs from ours.")
	wrongDIR     = rule("dir-reversed", Warning, "6.2.1.2", "Reverse DIR in the link settings if the partner insists on it.")
	beforeReset  = rule("data-before-reset", Note, "6.2.1.2", "Its first frame could be taken for a repeat. Restart its link if data is missing.")

	wrongLength   = rule("length-mismatch", Error, "7.1", "Check the sizes of cause, common address and object address, or use Detect.")
	unknownType   = rule("unknown-type", Warning, "7.2.1", "Check the link address size. Define a vendor's type under private types.")
	wrongCause    = rule("cause-not-permitted", Warning, "7.3", tellVendor)
	wrongForm     = rule("sq-not-permitted", Warning, "7.3", tellVendor)
	reservedBits  = rule("reserved-bits", Warning, "7.2.6", "Check the field sizes. "+tellVendor)
	zeroAddress   = rule("address-zero", Warning, "7.2.5", "Check the field sizes, and give the point or station an address.")
	twoFamilies   = rule("address-in-two-families", Warning, "7.2.5", "Give one of the two points another address.")
	mixedTags     = rule("mixed-time-tags", Warning, "7.3", "Set the station to one kind of time tag.")
	taggedAnswer  = rule("interrogation-time-tagged", Warning, "7.4.5", "Set the station to answer interrogations without time tags.")
	answerCause   = rule("interrogation-wrong-cause", Warning, "7.4.5", tellVendor)
	incomplete    = rule("interrogation-incomplete", Error, "7.4.5", "Compare the point list with the station's configuration.")
	globalAnswer  = rule("global-address-in-reply", Warning, "7.2.4", tellVendor)
	unasked       = rule("unasked-confirmation", Warning, "7.2.3", "It was matched to no request. Look for a second master, or tell the vendor.")
	unconfirmed   = rule("no-confirmation", Error, "7.2.3", "Check the common address and field sizes. Look at the plant before repeating a command.")
	unterminated  = rule("no-termination", Warning, "7.4.7", "Turn on activation termination in the station, if it can be set.")
	notSelected   = rule("execute-without-select", Warning, "7.4.7", "Use select before execute for this point.")
	typeDiffers   = rule("type-differs", Warning, "7.2.5", "Correct the point list or the station.")
	outOfOrder    = rule("event-out-of-order", Warning, "7.2.2.2", "Check the station's clock and its event priorities.")
	duplicate     = rule("event-duplicated", Warning, "7.2.2.2", "Expected after a link reset. Otherwise the station or a gateway sends twice.")
	chatter       = rule("chattering-point", Warning, "7.4.4", "Check the contact and the station's debounce time.")
	counterGap    = rule("counter-sequence-gap", Warning, "7.2.6.9", "A frozen reading was never fetched. Read after every freeze.")
	clockOffset   = rule("clock-offset", Warning, "7.4.6", "Check the station's time zone in the settings, then set its clock.")
	timeInvalid   = rule("time-invalid", Warning, "7.2.6.18", "Set the station's clock. Until then, go by the arrival time.")
	timeAbsurd    = rule("time-impossible", Error, "7.2.6.18", "Check the field sizes and set the station's clock.")
	summerFlag    = rule("summer-time-flag", Note, "7.2.6.18", "Check the station's time zone in the settings.")
	hourInferred  = rule("hour-inferred", Note, "7.2.6.19", "Use time tags with a date (types 30 to 40) where the station can.")
	longSegment   = rule("segment-too-long", Warning, "7.2.6.36", tellVendor)
	clippedNormal = rule("set-point-at-limit", Note, "7.2.6.6", "A normalized value is a fraction of 1. Check that the master did not clamp an engineering value.")
)
