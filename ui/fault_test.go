package ui

import (
	"strings"
	"testing"

	"probe101/ui/plot"
)

// inDemoFault has the demo's stored fault record open.
func inDemoFault(t *testing.T, job func(*user)) {
	inDemo(t, func(u *user) {
		u.menu("Files")
		u.tap("Download all new")
		u.pick("files", "31001", "L1 to earth, 2.5 kA, for 120 ms")
		u.tap("Open")
		u.see("L1 to earth, 2.5 kA, for 120 ms. Protection tripped after 60 ms, and the current stopped 60 ms later.")
		job(u)
	})
}

func shownOne[T any](u *user) (found T) {
	for _, o := range u.visible() {
		if it, is := o.(T); is {
			return it
		}
	}
	u.Fatalf("no %T is in sight", found)
	return found
}

func TestAFigurePutsTheCursorsWhereItWasMeasured(t *testing.T) {
	inDemoFault(t, func(u *user) {
		u.tap("Trip 60 ms (General trip)")
		u.see("Cursor 1 (left click): 0.00 ms\nCursor 2 (right click): 60.00 ms")
	})
}

func TestPhasorsAndHarmonicsFollowTheCursor(t *testing.T) {
	inDemoFault(t, func(u *user) {
		u.turnTo("Phasors")
		u.awaitRow("phasors", "Zero sequence", "799.9")
		if fault := shownOne[*plot.Diagram](u).Currents[0].RMS; fault < 2400 {
			u.Errorf("in the fault, L1's arrow is of %g A", fault)
		}

		u.tap("Load 124 A")
		u.awaitRow("phasors", "Positive sequence", "124.0", "-18°")
		u.turnTo("Harmonics")
		u.awaitRow("harmonics", "THD", "0.")
	})
}

func TestRMSCurvesTakeThePlaceOfTheWaves(t *testing.T) {
	inDemoFault(t, func(u *user) {
		u.check("RMS curves")
		w := shownOne[*plot.Plot](u).Waveform
		for _, sample := range []int{50, 55} {
			if v := w.Analog[0].Value(sample, true); v < 123 || v > 125 {
				u.Errorf("the curve of a load of 124 A is at %g", v)
			}
		}
	})
}

func TestAChoiceOfChannelsIsKeptWithTheRecord(t *testing.T) {
	inDemoFault(t, func(u *user) {
		u.tap("Channels…")
		u.refuses("Current L2", "IL1", "chosen twice")
		u.fill("Current L1", "IL2", "Trip", "None")
		u.submit()
		u.see("L2 to earth, 2.5 kA, for 120 ms. Protection started")

		u.menu("Files")
		u.pick("files", "31001", "L2 to earth")
		u.tap("Open")
		u.see("L2 to earth")
		u.tap("Channels…", "As recognised")
		u.see("L1 to earth")
	})
}

func TestTheDistanceIsLabelledAnEstimate(t *testing.T) {
	inDemoFault(t, func(u *user) {
		u.tap("Distance…")
		u.fill("Earth factor", "0,7")
		u.refuses("Reactance, Ω per km", "far", "type a number")
		u.refuses("Reactance, Ω per km", "400", "from 0.001 to 10")
		u.fill("Reactance, Ω per km", "0.4")
		u.submit()
		u.tap("Distance about 2.3 km (estimate)")
		if strings.Contains(u.texts(), "No distance") {
			u.Error(u.texts())
		}
	})
}
