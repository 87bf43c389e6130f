package asdurules

import (
	"probe101/engine/asdu"
	"probe101/engine/master"
)

// followScan takes the first answer to a relay's interrogation as its confirmation, since it has no other (103, 7.4.3).
// It reports whether the ASDU belongs to that interrogation.
func (a *Auditor) followScan(d *dialogue, u *asdu.ASDU) bool {
	number := u.First().Sequence
	isEnd := u.Cause == asdu.Termination
	belongs := number == d.Request.First().Sequence || (number == 0 && !isEnd)
	if !belongs || (u.Cause != asdu.Interrogated && !isEnd) {
		return false
	}

	if !d.Has(master.Confirmed) {
		a.confirmed(d, u)
	}
	return true
}
