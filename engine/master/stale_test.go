package master

import (
	"strings"
	"testing"
	"time"

	"probe101/engine/internal/bench"
	"probe101/engine/link"
	"probe101/engine/transfer"
)

var smallUpload = Upload{transfer.File{Entry: file, Sections: [][]byte{{1, 2}}}}

func TestOutcomesStayTrueAmongLateAnswersAndInterruptions(t *testing.T) {
	const uploaded = "> READY; < CALL; > SECTION; < FETCH; > SEGMENT; > LAST; < GOOD; > END;"
	for name, c := range map[string]struct {
		request Request
		script  string
		want    Outcome
	}{
		"an old execute confirms no select": {closeSBO, "> select/6; < exec/7; > -; < 2E 01 47 01 7117 82", Refused},
		"refusal of the other state":        {closeNow, "> exec/6; < 2E 01 47 01 7117 01; < exec/7; < exec/10", Done},
		"mirrors of a test":                 {closeNow, "> exec/6; < 2E 01 87 01 7117 02; < 2E 01 8A 01 7117 02; + 1m", Unknown},
		"lock before the execute leaves":    {closeSBO, "> select/6; < select/7; lock; > select/8; < select/9", NotSent},
		"lock before the fresh time":        {Clock{Zone: time.UTC}, "repeated; > 67 01 06 01 0000 08CF1A090E031A; lock; < 67 01 07 01 0000 08CF1A090E031A", Unknown},
		"cancel after the whole upload":     {smallUpload, uploaded + "cancel", Unknown},
		"link lost after the whole upload":  {smallUpload, uploaded + "down; up", Unknown},
		"a segment confirms no deletion":    {Delete{file.Name}, "> 7A 01 0D 01 3075 0100 00 04; < SEGMENT; < 78 01 0D 01 3075 0100 000000 80", Refused},
		"cancel after a confirmed reset":    {Counters{FreezeAndReset, 0}, "> 65 01 06 01 0000 85; < 65 01 07 01 0000 85; cancel", Unterminated},
		"mirrors of an old counter read":    {Counters{FreezeAndReset, 0}, "> 65 01 06 01 0000 85; < 65 01 07 01 0000 05; < 65 01 0A 01 0000 05; < 65 01 47 01 0000 85", Refused},
	} {
		t.Run(name, func(t *testing.T) {
			if got := converse(t, testConfig(), false, c.request, c.script); got.Outcome != c.want {
				t.Errorf("got %s, want %s", got.Result(), c.want)
			}
		})
	}
}

func TestAnEarlyFileAcknowledgementIsIgnored(t *testing.T) {
	m, now := New(testConfig()), bench.Start
	m.SetLocked(false, now)
	m.Notify(1, link.Up, now)
	var last Report
	m.Start(Station{1, 1}, smallUpload, now, func(r Report) { last = r })
	var unsettled *link.Message
	for _, step := range strings.Fields("out CALL out FETCH out hold GOOD THANKS settle out THANKS") {
		switch step {
		case "out":
			m.Take(1, link.Class2, now).Done(link.Delivered, now)
		case "hold":
			unsettled = m.Take(1, link.Class2, now)
		case "settle":
			unsettled.Done(link.Repeated, now)
		default:
			m.Deliver(1, bench.Hex(words.Replace(step)), now)
		}
	}
	if last.Outcome != Done {
		t.Error(last.Result())
	}
}

func TestAnInterrogationAlwaysFollowsAnEndOfInitialization(t *testing.T) {
	const initialized = "< 46 01 04 01 0000 00"
	for _, script := range []string{
		"> gi/6; " + initialized + "; + 6s; > gi/6",
		"> gi/6; < gi/7; < gi/10; manual; > gi/6; < gi/7; " + initialized + "; > gi/6",
	} {
		cfg := testConfig()
		cfg.Interrogate = true
		m := New(cfg)
		manual := func(now time.Time) { m.Start(Station{1, 1}, Interrogation{}, now, nil) }
		bench.PlayASDUs(t, m, bench.Actions{"manual": manual}, words.Replace(script))
	}
}
