package master

import (
	"strings"
	"testing"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/internal/bench"
	"probe101/engine/point"
	"probe101/engine/transfer"
)

func setPoint(t asdu.Type, value float64) Command {
	return Command{Point: point.Point{IOA: 1, Type: t}, Value: value}
}

type dialogue struct {
	request Request
	script  string
	result  string
}

func playAll(t *testing.T, cfg Config, all map[string]dialogue) {
	for name, d := range all {
		t.Run(name, func(t *testing.T) {
			if got := converse(t, cfg, false, d.request, d.script).Result(); !strings.HasPrefix(got, d.result) {
				t.Errorf("got  %s\nwant %s", got, d.result)
			}
		})
	}
}

// In these the earlier command came from another run of the program.
func TestTheEndOfAnEarlierCommandIsNotTakenForOurs(t *testing.T) {
	playAll(t, testConfig(), map[string]dialogue{
		"negative, before our confirmation": {closeNow, "> exec/6; < exec/-10; < exec/7; < closed/11; < exec/10", "Done"},
		"negative, after our confirmation":  {closeNow, "> exec/6; < exec/7; < exec/-10; + 3s; < closed/11; < exec/10", "Outcome unknown"},
		"negative, and the breaker moves":   {closeNow, "> exec/6; < exec/7; < exec/-10; < closed/11; + 10s", "Outcome unknown"},
		"negative, and ours is ignored":     {closeNow, "> exec/6; < exec/-10; + 5s", "Outcome unknown"},
		"positive, and ours is ignored":     {closeNow, "> exec/6; < closed/11; < exec/10; + 5s", "Outcome unknown: no confirmation came"},
		"positive, and ours is refused":     {closeNow, "> exec/6; < exec/10; < exec/-7; + 1s", "Refused"},
		"negative, before our select":       {closeSBO, "> select/6; < exec/-10; < select/7; > exec/6; < exec/7; < exec/10", "Done"},
		"of a freeze": {Counters{Action: FreezeCounters},
			"> 65 01 06 01 0000 45; < 65 01 4A 01 0000 45; < 65 01 07 01 0000 45; < 65 01 0A 01 0000 45", "Done"},
		"of an interrogation, with its last values": {Interrogation{}, "> gi/6; < 01 01 14 01 E903 00; < gi/10; + 1s; < gi/7; all/20; < gi/10", "Done: 4 points"},
		"of an interrogation, and ours is ignored":  {Interrogation{}, "> gi/6; < 01 01 14 01 E903 00; < gi/10; + 5s", "Outcome unknown: incomplete"},
		"of a raw command":                          {Raw{Octets: bench.Hex("2E 01 06 01 7117 02")}, "> exec/6; < exec/10; + 5s", "Outcome unknown"},
	})
}

func TestAMirrorOfAnotherValueIsNotOurs(t *testing.T) {
	const (
		sent      = "> 32 01 06 01 0100 0000AC41 00;" // 21.5
		confirmed = "< 32 01 07 01 0100 0000A441 00;" // 20.5
		fine      = "> 32 01 06 01 0100 713DA441 00;" // 20.53
	)
	playAll(t, testConfig(), map[string]dialogue{
		"and ours is refused": {setPoint(50, 21.5), sent + confirmed + "< 32 01 47 01 0100 0000AC41 00", "Refused"},
		"and ours is ignored": {setPoint(50, 21.5), sent + confirmed + "+ 5s", "Outcome unknown: the station confirmed only another value, 20.5"},
		"a rounded one is":    {setPoint(50, 20.53), fine + confirmed + "< 32 01 0A 01 0100 0000A441 00; + 5s", "Done"},
		"unless the exact one follows": {setPoint(50, 20.53),
			fine + confirmed + "< 32 01 0A 01 0100 0000A441 00; + 2s; < 32 01 47 01 0100 713DA441 00", "Refused"},
		"scaled": {setPoint(49, 21), "> 31 01 06 01 0100 1500 00; < 31 01 07 01 0100 1400 00; + 5s", "Outcome unknown"},
		"of a parameter": {Parameter{point.Point{IOA: 1, Type: 111}, HighLimit, 300},
			"> 6F 01 06 01 0100 2C01 04; < 6F 01 07 01 0100 0A00 04; < 6F 01 07 01 0100 2C01 03; + 5s", "Outcome unknown"},
		"of the other reset":      {Reset{}, "> 69 01 06 01 0000 01; < 69 01 07 01 0000 02; + 5s", "Outcome unknown"},
		"of the other activation": {Activate{1, false}, "> 71 01 08 01 0100 03; < 71 01 07 01 0100 03; + 5s", "Outcome unknown"},
	})
}

func TestACommandThatWasLeftUnansweredCastsDoubtOnItsTwin(t *testing.T) {
	const (
		unconfirmed  = "> exec/6; + 5s;"
		unterminated = "> exec/6; < exec/7; + 10s;"
		answered     = "start; > exec/6; < exec/7; < exec/10;"
	)
	playAll(t, testConfig(), map[string]dialogue{
		"either may have been confirmed":  {closeNow, unconfirmed + answered, "Outcome unknown: a confirmation came, but"},
		"either may have been refused":    {closeNow, unconfirmed + "start; > exec/6; < exec/-7", "Outcome unknown: a refusal came, but"},
		"either may have been terminated": {closeNow, unterminated + answered + "+ 10s", "Confirmed without termination: a termination came"},
		"the second fails after all":      {closeNow, unterminated + answered + "< exec/-10; + 10s", "Outcome unknown"},
		"not once it has been answered":   {closeNow, unconfirmed + "< exec/7; < exec/10;" + answered, "Done"},
		"nor after half a minute":         {closeNow, unconfirmed + "+ 30s;" + answered, "Done"},
		"unless the link was down":        {closeNow, unconfirmed + "down; + 1m; up;" + answered, "Outcome unknown"},
		"nor once a later select has been confirmed": {closeSBO,
			"> select/6; < select/7;" + unconfirmed + "start; > select/6; < select/7; > exec/6; < exec/-7; + 1s", "Refused"},
	})
}

func TestAFileRequestIsRefusedInEachOfTheWays(t *testing.T) {
	const deletion = "> 7A 01 0D 01 3075 0100 00 04;"
	playAll(t, testConfig(), map[string]dialogue{
		"deletion, by F_AF":          {Delete{file.Name}, deletion + "< 7C 01 0D 01 3075 0100 00 42", "Refused: negative acknowledgement of the file: unexpected name of file"},
		"deletion, by F_SC":          {Delete{file.Name}, deletion + "< 7A 01 0D 01 3075 0100 00 34", "Refused: the other end stopped the transfer: unexpected service"},
		"deletion, accepted by F_AF": {Delete{file.Name}, deletion + "< THANKS", "Done"},
		"deletion, an upload's tail": {Delete{file.Name}, deletion + "< GOOD; < FETCH; + 5s", "Outcome unknown"},
		"download, by F_AF":          {Download{file, keep}, "> SELECT; < 7C 01 0D 01 3075 0100 00 02", "Refused"},
		"upload, by a negative F_FR": {smallUpload, "> READY; < 78 01 0D 01 3075 0100 020000 80", "Refused"},
		"directory, by F_AF":         {List{}, "> 7A 01 05 01 0000 0000 00 00; < 7C 01 0D 01 0000 0000 00 32", "Refused"},
	})
}

func TestARestartInTheMiddleLeavesTheOutcomeUnknown(t *testing.T) {
	const begun = "> gi/6; < gi/7; < 01 01 14 01 E903 00;"
	playAll(t, testConfig(), map[string]dialogue{
		"interrogation":                 {Interrogation{}, begun + "< restarted", "Outcome unknown: incomplete: the station restarted"},
		"with no end of initialization": {Interrogation{}, begun + "+ 10s", "Outcome unknown: incomplete: the answer stopped"},
		"seen only as a link reset":     {Interrogation{}, begun + "reset; all/20; + 10s", "Outcome unknown: incomplete: the link was reset"},
		"of another station":            {Interrogation{}, begun + "< 46 01 04 02 0000 00; all/20; < gi/10", "Done"},
		"before the answer began":       {Interrogation{}, "> gi/6; < restarted; < gi/7; all/20; < gi/10", "Done"},
		"command":                       {closeNow, "> exec/6; < exec/7; < restarted", "Outcome unknown"},
		"selection":                     {closeStep, "> select/6; < select/7; < restarted", "Not sent: the station restarted"},
		"freeze":                        {Counters{Action: FreezeCounters}, "> 65 01 06 01 0000 45; < 65 01 07 01 0000 45; < restarted", "Outcome unknown"},
		"download":                      {Download{file, keep}, offered + "< restarted; > STOP", "Failed: the station restarted"},
	})
}

func TestTheWaitLastsWhileABacklogDrains(t *testing.T) {
	const event = "< 1E 01 03 01 E903 01 08CF1A090E031A;"
	backlog := strings.Repeat("+ 40ms;"+event, 350)
	for _, balanced := range []bool{false, true} {
		cfg := testConfig()
		cfg.Balanced = balanced
		cfg.CharTime = bench.CharTime
		playAll(t, cfg, map[string]dialogue{
			"command":                                {closeSBO, "> select/6;" + backlog + "< select/7; > exec/6;" + backlog + "< exec/7;" + backlog + "< exec/10", "Done"},
			"interrogation":                          {Interrogation{}, "> gi/6;" + backlog + "< gi/7; all/20;" + backlog + "< gi/10", "Done"},
			"and no longer":                          {closeNow, "> exec/6;" + backlog + "drained; + 5s", "Outcome unknown"},
			"events that merely pass are no backlog": {closeNow, "> exec/6;" + strings.Repeat("+ 1s; drained;"+event, 6), "Outcome unknown"},
		})
	}
}

func TestFeedbackOfTheWrongStateIsToldButNotCounted(t *testing.T) {
	r := converse(t, testConfig(), false, closeNow, "> exec/6; < exec/7; < 03 01 0B 01 B90B 01; < exec/10")
	if r.Has(FeedbackSeen) || r.Detail != "Breaker is OPEN" {
		t.Errorf("%+v", r)
	}
}

func TestNoFrameIsLongerThanTheMaximum(t *testing.T) {
	cfg := testConfig()
	cfg.MaxLength = 15
	five := Upload{transfer.File{Entry: file, Sections: [][]byte{{1, 2, 3, 4, 5}}}}
	playAll(t, cfg, map[string]dialogue{
		"segments": {five, "> 78 01 0D 01 3075 0100 050000 00; < CALL; > 79 01 0D 01 3075 0100 01 050000 00; < FETCH;" +
			"> 7D 01 0D 01 3075 0100 01 03 010203; > 7D 01 0D 01 3075 0100 01 02 0405; down", "Failed"},
		"raw": {Raw{Octets: make([]byte, 14)}, "", "Not sent: give 1 to 13 octets"},
	})
}

func TestALinkResetIsFollowedByAnInterrogation(t *testing.T) {
	cfg := testConfig()
	cfg.Interrogate = true
	m := New(cfg)
	interrupt := func(now time.Time) { m.Interrupted(1, now) }
	bench.PlayASDUs(t, m, bench.Actions{"interrupt": interrupt}, words.Replace("> gi/6; < gi/7; < gi/10; > -; interrupt; > gi/6"))
}
