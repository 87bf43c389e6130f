package runner

import (
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/point"
	"probe101/project/internal/job/sequence"
	"probe101/project/internal/line/live"
	"probe101/project/internal/settings"
	"probe101/project/internal/testing/fixture"
	"probe101/project/internal/testing/mock"
)

const (
	on  = mock.On
	off = mock.Off
)

var points = []point.Point{
	{IOA: 3001, Type: 31, Name: "Breaker"},
	{IOA: 3501, Type: 5, Name: "Tap"},
	{IOA: 6001, Type: 46, Name: "Control", Feedback: 3001},
	{IOA: 6002, Type: 46, Name: "Earthing", Select: true},
	{IOA: 4001, Type: 11, Name: "Voltage"},
	{IOA: 6004, Type: 49, Name: "Target", Feedback: 4001},
	{IOA: 6003, Type: 46, Name: "Mistyped", Feedback: 3010},
}

func runOn(t *testing.T, b mock.Bench, text string) Run {
	t.Helper()
	r := New(b.Workspace.Store, Config{Program: sequence.Compile(text, b.Live.Info.Settings, b.Live.Points()), KeepGoing: true})
	r.Feed()
	run, err := r.Run(t.Context(), b.Live)
	fixture.Must(t, err)
	return run
}

// lastStep runs a sequence against a peer, and checks the word and the evidence of its last step.
func lastStep(t *testing.T, role settings.Role, peer *mock.Peer, text, word, evidence string) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) {
		time.Sleep(time.Until(mock.Start))
		results := runOn(t, peer.Connect(t, mock.Settings(role), points), text).Results
		last := results[len(results)-1]
		if last.Word() != word || !strings.Contains(last.Evidence, evidence) {
			t.Errorf("%s: %s, %q; want %s with %q", text, last.Word(), last.Evidence, word, evidence)
		}
	})
}

// sends is a peer that sends some ASDUs a while after the start, 100 ms apart. As a station it answers an interrogation with "off".
func sends(after time.Duration, asdus ...string) *mock.Peer {
	p := &mock.Peer{}
	p.OnStart = func() {
		for i, hex := range asdus {
			p.SendAfter(after+time.Duration(i)*100*time.Millisecond, hex)
		}
	}
	p.OnASDU = func(a asdu.ASDU) {
		if a.Type == asdu.Interrogation {
			p.Send(mock.Interrogation(mock.Confirmation), mock.State(mock.Interrogated, 3001, off), mock.Interrogation(mock.Termination))
		}
	}
	return p
}

func event(state int, tag string) string { return mock.Event(mock.Spontaneous, 3001, state, tag) }

const (
	soon  = 100 * time.Millisecond
	later = 3 * time.Second
)

func TestAPulseOfNowMeetsAnExpectation(t *testing.T) {
	lastStep(t, settings.Master, sends(soon, event(on, "NOW"), event(off, "NOW")), "expect 3001 on", "pass", "ON")
}

func TestAPulseFromTheBufferMeetsNoExpectation(t *testing.T) {
	old := []string{event(on, "YESTERDAY"), event(off, "YESTERDAY")}
	lastStep(t, settings.Master, sends(soon, old...), "expect 3001 on", "fail", "24h0m0s old")
	lastStep(t, settings.Master, sends(later, old...), "expect 3001 on", "cannot tell", "24h0m0s old")

	untagged := []string{mock.State(mock.Spontaneous, 3001, on), mock.State(mock.Spontaneous, 3001, off)}
	lastStep(t, settings.Master, sends(soon, untagged...), "expect 3001 on", "cannot tell", "from the station's buffer")
}

func TestAnOldEventThatTheInterrogationContradictsMeetsNoExpectation(t *testing.T) {
	lastStep(t, settings.Master, sends(soon, event(on, "YESTERDAY")), "interrogate\nexpect 3001 on", "cannot tell", "Interrogate again")
}

func TestAStateThatStaysMeetsAnExpectationThoughTheClockIsWrong(t *testing.T) {
	lastStep(t, settings.Master, sends(later, event(on, "YESTERDAY")), "interrogate\nexpect 3001 on", "pass", "no later value came")
}

func TestAValueWithTheTestBitMeetsNoExpectation(t *testing.T) {
	tested := mock.Event(mock.TestEvent, 3001, on, "NOW")
	lastStep(t, settings.Master, sends(soon, tested), "expect 3001 on", "cannot tell", "test bit")
	lastStep(t, settings.Master, sends(soon, tested), "interrogate\nexpect 3001 on", "fail", "it is OFF")
}

func TestATapThatIsMovingMeetsNoExpectation(t *testing.T) {
	moving := mock.ASDU(5, mock.Spontaneous, 3501, "85 00")
	rests := mock.ASDU(5, mock.Spontaneous, 3501, "05 00")
	lastStep(t, settings.Master, sends(later, moving), "expect Tap 5", "fail", "5 (moving)")
	lastStep(t, settings.Master, sends(later, moving, rests), "expect Tap 5", "pass", "It is 5, good")
}

func TestAFrameForWhichWeClosedMeetsNoExpectation(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		peer := sends(later, event(off, "NOW"), event(on, "NOW"))
		peer.Faults.WrongNumber = 2
		b := peer.Connect(t, mock.Settings(settings.Master), points)

		fixture.Equal(t, runOn(t, b, "expect 3001 on").Results[0].Verdict, Fail)
		fixture.Equal(t, b.Live.Row(0).Text(), "OFF")
	})
}

func TestAValueThatWeSentOurselvesMeetsNoExpectation(t *testing.T) {
	text := "send " + mock.State(mock.Spontaneous, 3001, on) + "\nexpect 3001 on"
	lastStep(t, settings.Master, sends(0), text, "cannot tell", "no value has come")
}

func TestASlaveExpectsOnlyAnExecuteThatItCarriedOut(t *testing.T) {
	execute := mock.Command(mock.Activation, 6002, on)
	stale := mock.ASDU(59, mock.Activation, 6001, "02 YESTERDAY")

	lastStep(t, settings.Slave, sends(soon, mock.Command(mock.Activation, 6002, on|mock.Select), execute), "expect 6002 on", "pass", "Earthing: ON")
	lastStep(t, settings.Slave, sends(soon, execute), "expect 6002 on", "fail", "we refused it")
	lastStep(t, settings.Slave, sends(soon, stale), "expect 6001 on", "fail", "is dropped")
}

// answers is a station that gives each command one answer, and then sends some ASDUs.
func answers(cause int, then ...string) *mock.Peer {
	p := sends(0)
	interrogate := p.OnASDU
	p.OnASDU = func(a asdu.ASDU) {
		interrogate(a)
		if a.Type.IsCommand() {
			p.Send(mock.Command(cause, int(a.First().IOA), int(a.First().Value)))
			p.SendAfter(2*time.Second, then...)
		}
	}
	return p
}

func TestRefusedPassesForAnyReasonAndNamesIt(t *testing.T) {
	lastStep(t, settings.Master, answers(mock.UnknownIOA), "refused command 46 6009 on", "pass", "(cause 47). The address is not in the point list")
	lastStep(t, settings.Master, answers(mock.Refusal), "refused command 46 6002 on", "pass", "demands a select and none was sent")
}

func TestInterlockedPassesOnlyOnANegativeConfirmationAndAStillFeedback(t *testing.T) {
	const text = "interrogate\ninterlocked command 46 6001 on"

	lastStep(t, settings.Master, answers(mock.Refusal), text, "pass", "Breaker stayed OFF for 5s")
	lastStep(t, settings.Master, answers(mock.UnknownIOA), text, "fail", "cause 7")
	lastStep(t, settings.Master, answers(mock.Confirmation), text, "fail", "did not refuse")
	lastStep(t, settings.Master, answers(mock.Refusal, event(0, "NOW")), text, "unknown", "went to INTERMEDIATE")
	lastStep(t, settings.Master, answers(mock.Refusal, event(off|0x10, "NOW")), text, "cannot tell", "blocked")
	lastStep(t, settings.Master, answers(mock.Refusal, mock.Command(mock.Confirmation, 6001, mock.On)), text, "unknown", "a positive confirmation followed")
	lastStep(t, settings.Master, answers(mock.Refusal, mock.Event(mock.Remote, 3002, mock.On, "NOW")), text, "cannot tell", "result of a command")
	lastStep(t, settings.Master, answers(mock.Refusal, mock.Command(mock.Termination, 6001, mock.On)), text, "cannot tell", "a positive termination followed")
	lastStep(t, settings.Master, answers(mock.Refusal), "interrogate\ninterlocked command 46 6001 off", "cannot tell", "OFF already")
}

func TestInterlockedCannotTellWithAFeedbackThatTheStationLacks(t *testing.T) {
	refuses := func(more ...string) *mock.Peer {
		p := &mock.Peer{}
		p.OnASDU = func(a asdu.ASDU) {
			if a.Type == asdu.Interrogation {
				p.Send(mock.Interrogation(mock.Confirmation), mock.State(mock.Interrogated, 3001, off), mock.Interrogation(mock.Termination))
				return
			}
			p.Send(append([]string{mock.Command(mock.Refusal, 6003, on)}, more...)...)
		}
		return p
	}
	const step = "interlocked command 46 6003 on"
	lastStep(t, settings.Master, refuses(), "interrogate\n"+step, "cannot tell", "did not bring")
	lastStep(t, settings.Master, refuses(mock.Event(mock.Spontaneous, 3001, on, "NOW")), step, "cannot tell", "Breaker went to ON")
}

func TestASetPointThatIsRefusedAndReachedIsUnknown(t *testing.T) {
	for _, delay := range []time.Duration{0, 3 * time.Second} {
		p := &mock.Peer{}
		p.OnASDU = func(asdu.ASDU) {
			p.Send(mock.ASDU(49, mock.Refusal, 6004, "3200 00"))
			p.SendAfter(delay, mock.ASDU(11, mock.Spontaneous, 4001, "3200 00"))
		}
		lastStep(t, settings.Master, p, "interlocked command 49 6004 50", "unknown", "may have acted")
	}
}

func TestASetPointThatIsRefusedAndApproachedIsUnknown(t *testing.T) {
	for now, result := range map[string]string{"1E00": "unknown", "1500": "pass", "0A00": "cannot tell"} {
		p := &mock.Peer{}
		p.OnASDU = func(a asdu.ASDU) {
			if a.Type == asdu.Interrogation {
				p.Send(mock.Interrogation(mock.Confirmation), mock.ASDU(11, mock.Interrogated, 4001, "1400 00"), mock.Interrogation(mock.Termination))
				return
			}
			p.Send(mock.ASDU(49, mock.Refusal, 6004, "3200 00"), mock.ASDU(11, mock.Spontaneous, 4001, now+" 00"))
		}
		lastStep(t, settings.Master, p, "interrogate\ninterlocked command 49 6004 50", result, "Refused")
	}
}

func TestAnInterlockedStepMustBeAsTheListSays(t *testing.T) {
	s := mock.Settings(settings.Master)
	for text, reason := range map[string]string{
		"interlocked command 46 6009 on":               "has no point of the type \"Double command\" at 6009",
		"interlocked command 45 6001 on":               "has no point of the type \"Single command\"",
		"interlocked command 46 6002 on":               "add --select",
		"interlocked command 46 6001 on --select":      "leave --select out",
		"interlocked command 46 6001 on --test":        "test bit",
		"interlocked command 46 6001 on --qualifier 9": "leave --qualifier out",
		"interlocked read 3001":                        "write the command",
	} {
		fixture.Refused(t, sequence.Compile(text, s, s.List(points)).Err(), reason)
	}
}

func TestAStepThatAPauseCutsOffShowsNothingOfTheStation(t *testing.T) {
	g := guard{}
	fixture.Equal(t, g.trouble(live.Status{Links: 1, Pauses: 1}).outcome().answer, unproven)
}
