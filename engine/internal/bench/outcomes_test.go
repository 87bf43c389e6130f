package bench

import (
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/check"
	"probe101/engine/ft12"
	"probe101/engine/link"
	"probe101/engine/master"
	"probe101/engine/point"
)

func never() bool { return false }

// operator works an unreliable station through our master.
type operator struct {
	*unreliable
	master *master.Master
	up     bool
}

func newOperator(seed uint64, balanced bool) *operator {
	o := &operator{}
	o.master = master.New(master.Config{
		Profile:  Profile,
		LinkSize: 1,
		Balanced: balanced,
		CharTime: CharTime,
		Stations: []master.Station{station},
		Timeouts: master.Timeouts{Confirm: 5 * time.Second, Terminate: 10 * time.Second},
		OnLink:   func(_ ft12.Address, up bool) { o.up = up },
	})
	controlling := link.NewControlling(controllingLink(balanced), []ft12.Address{1}, o.master)
	o.unreliable = newUnreliable(rand.New(rand.NewPCG(12, seed)), balanced, controlling)
	return o
}

func controllingLink(balanced bool) link.Config {
	cfg := Link
	cfg.Balanced = balanced
	cfg.DIR = true
	return cfg
}

// anyCommand has few choices, so that the same command often comes again.
func (o *operator) anyCommand() master.Command {
	if o.isRelay {
		return master.Command{Point: recloser, Value: float64(1 + o.random.IntN(2))}
	}
	c := master.Command{Point: point.Point{IOA: 6001, Type: asdu.DoubleCommand, Feedback: 3001}, Value: float64(1 + o.random.IntN(2))}
	if o.chance(3) {
		c = master.Command{Point: point.Point{IOA: 6101, Type: asdu.SetFloat}, Value: 20.5 + float64(o.random.IntN(2))}
	}
	if o.chance(2) {
		c.Mode = master.SelectExecute
	}
	return c
}

// operate runs a command, which it may cancel or lock out. withdrawn is when it did.
func (o *operator) operate(c master.Command) (report master.Report, withdrawn time.Time) {
	ended := func() bool { return report.Outcome != master.Running }
	o.master.SetLocked(false, o.line.now())
	task := o.master.Start(station, c, o.line.now(), func(r master.Report) { report = r })

	if o.chance(8) {
		if o.chance(2) { // so that its frames are being repeated
			o.silentTill = link.Latest(o.silentTill, o.line.now().Add(time.Second))
		}
		o.run(o.upTo(time.Second), ended)
		withdrawn = o.line.now()
		if o.chance(2) {
			task.Cancel(withdrawn)
		} else {
			o.master.SetLocked(true, withdrawn)
		}
	}
	o.run(time.Hour, ended)
	return report, withdrawn
}

// falsehood says how a report differs from what the station did, if it does.
func falsehood(r master.Report, withdrawn time.Time, deeds []deed) string {
	const onTheWire = 600 * time.Millisecond // a frame that had left may still be delayed
	if len(deeds) > 1 {
		return "the execute arrived twice"
	}
	var d deed
	if len(deeds) == 1 {
		d = deeds[0]
	}
	switch {
	case r.Outcome == master.Running:
		return "it never ended"
	case !withdrawn.IsZero() && d.at.After(withdrawn.Add(onTheWire)):
		return "the execute was sent after it had been withdrawn"
	case r.Outcome == master.Done && !d.operated:
		return "the station did not operate"
	case r.Outcome == master.Unterminated && !d.accepted:
		return "the station did not accept it"
	case r.Outcome == master.Refused && d.operated:
		return "the station operated"
	case r.Outcome == master.NotSent && len(deeds) > 0:
		return "the execute arrived"
	}
	return ""
}

// endure fails at the first outcome that is not true.
func (o *operator) endure(t *testing.T, commands int) {
	outcomes := map[master.Outcome]int{}
	for n := range commands {
		o.run(time.Hour, func() bool { return o.up })
		o.run(time.Second+o.upTo(3*time.Second), never)
		o.deeds = nil

		report, withdrawn := o.operate(o.anyCommand())
		o.run(time.Second, never)
		if wrong := falsehood(report, withdrawn, o.deeds); wrong != "" {
			t.Fatalf("command %d, %s: reported %q, but %s", n, report.Title, report.Result(), wrong)
		}
		outcomes[report.Outcome]++
	}

	t.Log(outcomes)
	if outcomes[master.Done] < commands/4 || outcomes[master.Refused] < commands/20 {
		t.Errorf("too much was left in doubt: %v", outcomes)
	}
}

func TestEnduranceOfOutcomes(t *testing.T) {
	for seed, balanced := range []bool{false, true} {
		commands := 400
		switch {
		case *soak:
			commands = 50_000
		case balanced: // which has no polls to play, and so is cheap
			commands = 5000
		}
		t.Run(fmt.Sprint("balanced=", balanced), func(t *testing.T) {
			t.Parallel()
			newOperator(uint64(seed), balanced).endure(t, commands)
		})
	}
}

func TestEnduranceOfTheUnlockedCheck(t *testing.T) {
	checks := 60
	if *soak {
		checks = 2000
	}
	operated := 0
	for seed := range uint64(checks) {
		deeds := checkUnreliable(seed)
		operations := 0
		for _, d := range deeds {
			if d.operated {
				operations++
			}
		}
		if operations > 1 {
			t.Fatalf("seed %d: the breaker was operated %d times", seed, operations)
		}
		if len(deeds) == 2 && deeds[0].whileSelected {
			t.Fatalf("seed %d: the execute without select went while a selection stood", seed)
		}
		operated += operations
	}
	if operated < checks/4 {
		t.Errorf("only %d of %d checks came as far as an operation", operated, checks)
	}
}

// checkUnreliable runs the check with its command cases unlocked, and returns what the station did.
func checkUnreliable(seed uint64) []deed {
	random := rand.New(rand.NewPCG(13, seed))
	balanced := seed%2 == 1
	command, _ := Points().Find(point.KeyOf(1, 6001, asdu.DoubleCommand))
	cfg := check.Config{
		Link:     controllingLink(balanced),
		Address:  1,
		Profile:  Profile,
		CA:       1,
		CharTime: CharTime,
		Points:   Points(),
		Unlocked: check.Unlocked{Command: &command, Value: 2},
		OnResult: func(check.Result, int, int) {},
	}

	ended := false
	s := newUnreliable(random, balanced, link.NewScript(func(script *link.Script) {
		check.Run(script, cfg)
		ended = true
	}))
	s.oneIn = 2
	s.demandsSelect = !s.chance(4)
	s.cannotCancel = s.chance(3)
	s.run(time.Hour, func() bool { return ended })
	return s.deeds
}
