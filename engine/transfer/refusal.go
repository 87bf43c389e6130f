package transfer

import "probe101/engine/asdu"

// action is the low half of the qualifier of a call or an acknowledgement.
func action(o asdu.Object) uint8 { return o.Qualifier & 0x0F }

// hasFault reports a reason in the high half of such a qualifier (7.2.6.30, 7.2.6.32).
func hasFault(o asdu.Object) bool { return o.Qualifier>>4 != 0 }

// Refusal returns why an ASDU says no to a whole file, or nil if it does not.
// Stations say it with the P/N bit, or with the qualifier of one of three types.
func Refusal(a asdu.ASDU) *Failure {
	o := a.First()
	switch {
	case !a.Type.IsFile():
		return nil
	case a.Type == asdu.FileAck && (action(o) == fileRejected || hasFault(o) && action(o) != sectionRejected):
		return refusal("negative acknowledgement of the file", o.Qualifier)
	case a.Refused():
		return refused(a.RefusalMessage())
	case a.Type == asdu.FileReady && o.Qualifier&NotReady != 0:
		return refused("the file is not available: read the directory again")
	case a.Type == asdu.FileCall && hasFault(o) && action(o) <= DeleteFile:
		return refusal("the other end stopped the transfer", o.Qualifier)
	}
	return nil
}

// AnswersDeletion reports a yes or a no to "delete file", as against the rest of an earlier transfer.
func AnswersDeletion(a asdu.ASDU) bool {
	o := a.First()
	switch {
	case Refusal(a) != nil:
		return true
	case a.Type == asdu.FileAck:
		return action(o) <= fileAccepted
	case a.Type == asdu.FileCall:
		return action(o) == DeleteFile
	}
	return a.Type == asdu.FileReady
}
