package ui

import "testing"

func TestInAFloodTheTablesAreDrawnOnceASecondAndAtItsEnd(t *testing.T) {
	var p pace
	var drawn int
	for tick := 1; tick <= 17; tick++ {
		if p.isDue(tick * 5000) {
			drawn++
		}
	}
	if drawn != 3 {
		t.Errorf("drawn %d times in 3.4 s", drawn)
	}
	if !p.isDue(17*5000 + 20) {
		t.Error("not drawn once the flood has ended")
	}
}
