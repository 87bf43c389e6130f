package slave

import (
	"time"

	"probe101/engine/asdu"
)

// Causes of initialization (7.2.6.21).
const (
	powerOn     = 0
	manualReset = 1
	remoteReset = 2
)

func (st *station) initialize(cause uint8) {
	st.queues[initReplies] = nil
	if st.cfg.Protocol.Relays {
		st.startRelay(cause)
		return
	}

	for _, sec := range st.sectors {
		if !st.cfg.NoEndOfInit {
			st.reply(initReplies, asdu.New(asdu.EndOfInit, asdu.Initialized, sec.ca, asdu.Object{Qualifier: cause}))
		}
	}
}

// restart ends all dialogues and announces a new start. Values and events stay.
func (st *station) restart(cause uint8) {
	st.forgetRequests()
	st.dropAnswers(func(job) bool { return true })
	st.initialize(cause)
}

// Restart acts as if the reset button of every station had been pressed.
func (s *Slave) Restart(now time.Time) {
	s.now = now
	for _, st := range s.stations {
		st.restart(manualReset)
	}
}

func (sec *sector) test(r request) {
	wrongPattern := r.Type == asdu.TestCommand && r.First().Value != asdu.TestPattern
	sec.reply(serviceReplies, r.Mirror(asdu.Confirmation, wrongPattern))
}

func (sec *sector) resetProcess(r request) {
	const general, eventBuffer = 1, 2
	kind := r.First().Qualifier
	confirmation := r.Mirror(asdu.Confirmation, kind != general && kind != eventBuffer)
	if kind == eventBuffer && !r.Test {
		sec.clearEvents()
	}
	if kind != general || r.Test {
		sec.reply(serviceReplies, confirmation)
		return
	}
	// The confirmation goes first, then the end of initialization of this sector.
	sec.forgetOwnRequests()
	sec.reply(initReplies, confirmation)
	sec.reply(initReplies, asdu.New(asdu.EndOfInit, asdu.Initialized, sec.ca, asdu.Object{Qualifier: remoteReset}))
}
