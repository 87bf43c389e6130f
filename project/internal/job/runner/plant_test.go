package runner

import (
	"math/rand/v2"
	"slices"
	"sync"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/point"
	"probe101/project/internal/testing/mock"
)

const (
	switches     = 4
	firstState   = 3000
	firstCommand = 6000
)

// ending is when a station terminates a command.
type ending uint8

const (
	afterTheResult ending = iota
	justBeforeTheResult
	atOnce
	endings
)

// design is what stays the same in a plant from one visit to the next, unless a difference is planted.
type design struct {
	wiring      []int // the switch that each command moves
	travel      []time.Duration
	interlocked []bool
	ending      ending
	cause       int
	tagged      bool
}

func newDesign(random *rand.Rand) design {
	d := design{
		wiring: random.Perm(switches),
		ending: ending(random.IntN(int(endings))),
		cause:  []int{mock.Remote, mock.Spontaneous}[random.IntN(2)],
		tagged: random.IntN(3) > 0,
	}

	travels := []time.Duration{50 * time.Millisecond, 300 * time.Millisecond, 4 * time.Second, 13 * time.Second}
	for range switches {
		d.travel = append(d.travel, travels[random.IntN(len(travels))]+time.Duration(random.IntN(200))*time.Millisecond)
		d.interlocked = append(d.interlocked, random.IntN(5) == 0)
	}
	return d
}

func (d design) list() []point.Point {
	var list []point.Point
	for i := range switches {
		list = append(list,
			point.Point{IOA: asdu.IOA(firstState + i), Type: 31},
			point.Point{IOA: asdu.IOA(firstCommand + i), Type: 46, Feedback: asdu.IOA(firstState + d.wiring[i])})
	}
	return list
}

// change is a state that a switch has truly had, from a time on.
type change struct {
	state int
	at    time.Time
}

// plant is a station that knows what it did. It is slow, sends test values, and has yesterday's pulses in its buffer.
type plant struct {
	design
	*mock.Peer
	random *rand.Rand

	mu      sync.Mutex
	history [switches][]change
	moving  [switches]bool
}

func newPlant(d design, random *rand.Rand) *plant {
	p := &plant{design: d, random: random, Peer: &mock.Peer{}}
	for i := range switches {
		p.history[i] = []change{{state: off}}
	}
	p.OnStart = p.start
	p.OnASDU = p.answer
	return p
}

func (p *plant) state(i int) int {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.history[i][len(p.history[i])-1].state
}

// had reports whether a switch was in a state at any time of a span.
func (p *plant) had(i, state int, from, to time.Time) bool {
	p.mu.Lock()
	defer p.mu.Unlock()

	for n, c := range p.history[i] {
		lasted := n == len(p.history[i])-1 || !p.history[i][n+1].at.Before(from)
		if c.state == state && lasted && !c.at.After(to) {
			return true
		}
	}
	return false
}

func (p *plant) event(cause, i, state int, tag string) string {
	if p.tagged {
		return mock.Event(cause, firstState+i, state, tag)
	}
	return mock.State(cause, firstState+i, state)
}

func (p *plant) start() {
	for i := range switches {
		if p.tagged && p.random.IntN(2) == 0 {
			pause := time.Duration(1+i) * 100 * time.Millisecond
			p.SendAfter(pause, p.event(p.cause, i, on, "YESTERDAY"), p.event(p.cause, i, off, "YESTERDAY"))
		}
	}
	p.test()
}

func (p *plant) test() {
	i := p.random.IntN(switches)
	p.Send(p.event(mock.TestEvent, i, on+off-p.state(i), "NOW"))
	p.After(time.Duration(500+p.random.IntN(4000))*time.Millisecond, p.test)
}

func (p *plant) answer(a asdu.ASDU) {
	if a.Type.IsCommand() {
		p.execute(int(a.First().IOA), int(a.First().Value))
		return
	}

	p.Send(mock.Interrogation(mock.Confirmation))
	for i := range switches {
		p.Send(mock.State(mock.Interrogated, firstState+i, p.state(i)))
	}
	p.Send(mock.Interrogation(mock.Termination))
}

func (p *plant) execute(ioa, state int) {
	n := ioa - firstCommand
	i := p.wiring[n]
	if p.interlocked[n] || p.moving[i] {
		p.Send(mock.Command(mock.Refusal, ioa, state))
		return
	}

	termination := mock.Command(mock.Termination, ioa, state)
	p.Send(mock.Command(mock.Confirmation, ioa, state))
	if p.ending == atOnce || p.state(i) == state {
		p.Send(termination)
	}
	if p.state(i) == state {
		return
	}

	p.moving[i] = true
	p.After(p.travel[i], func() {
		p.moving[i] = false
		p.mu.Lock()
		p.history[i] = append(p.history[i], change{state: state, at: time.Now()})
		p.mu.Unlock()

		result := p.event(p.cause, i, state, "NOW")
		switch p.ending {
		case afterTheResult:
			p.Send(result, termination)
		case justBeforeTheResult:
			p.Send(termination, result)
		default:
			p.Send(result)
		}
	})
}

// withDifference crosses the wiring of two commands, or turns an interlock round.
func (d design) withDifference(crossed bool, first, second int) design {
	d.wiring = slices.Clone(d.wiring)
	d.interlocked = slices.Clone(d.interlocked)
	if crossed {
		d.wiring[first], d.wiring[second] = d.wiring[second], d.wiring[first]
	} else {
		d.interlocked[first] = !d.interlocked[first]
	}
	return d
}
