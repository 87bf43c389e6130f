package master

import "probe101/engine/asdu"

// Exchange is a request with its answers, as the frames on the line show them.
// It lacks the step Sent where only the answers were seen.
type Exchange struct {
	Report
	Request asdu.ASDU
	// Frames are the indexes of the request and of its first answers.
	Frames []int
	// Selected marks an execute for which a confirmed selection stood.
	Selected bool
	// Refusal is the cause of its negative answer, or 0.
	Refusal asdu.Cause
	// Complete lists the common addresses that confirmed and terminated it, with no frame lost in between.
	Complete []asdu.CA
}
