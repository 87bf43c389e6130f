package diagnose

import (
	"slices"
	"testing"
)

func TestNothingAroundAPauseOrAStepOfTheClockIsBlamedOnAStation(t *testing.T) {
	const pause = "notice paused 9s; + 9s;"
	const confirmed = tap + "S 2F 01 07 01 7217 02;"

	for script, want := range map[string]string{
		"T 7B;" + pause + "R= E5; notice resumed; T 49; R 0B; T 40; R= E5":             "computer-paused",
		pause + times(6, "T 49;") + "R= FF FF; notice resumed; T 49; R 0B; T 49; R 0B": "computer-paused",
		confirmed + pause + "notice resumed; + 1m;" + times(4, "idle;"):                "computer-paused",
		confirmed + "notice clock-set 1h; + 1h;" + times(4, "idle;"):                   "computer-clock-set",
	} {
		if got := codes(play(script)); !slices.Equal(got, []string{want}) {
			t.Errorf("%s: %v", script, got)
		}
	}
}

func TestAStationIsJudgedAgainAfterAPause(t *testing.T) {
	got := codes(play("notice paused 9s; notice resumed; idle; R= FF FF"))
	if !slices.Contains(got, "noise") {
		t.Error(got)
	}
}

func TestARequestThatOurPauseLeftUnansweredIsNotBlamed(t *testing.T) {
	got := codes(play(balanced + "notice paused 9s; + 9s; R 49; notice resumed; T C9; R 0B; T C0; R= E5; + 1s; R 49; T 8B"))
	if !slices.Equal(got, []string{"computer-paused"}) {
		t.Error(got)
	}
}

func TestEventsThatANewConnectionRepeatsAreNotOutOfOrder(t *testing.T) {
	const events = "S 1E 01 03 00 0100 E90300 01 00CF1A090E031A; S 1E 01 03 00 0100 E90300 00 NOW;"
	if got := codes(playNetwork(events + "C closes; open;" + events)); slices.Contains(got, "event-out-of-order") {
		t.Error(got)
	}
}
