package link104

import (
	"fmt"
	"testing"
	"time"

	"probe101/engine/internal/iec104/apci"
)

const clientStarted = "dial 0; open 1 0; 1> STARTACT; 1< STARTCON; up 1;"

func clientRig(t *testing.T, change func(*ClientConfig)) (*rig, *Client) {
	r := newRig(t)
	cfg := ClientConfig{Parameters: Defaults(), Link: 1}
	cfg.K = 3
	cfg.W = 2
	if change != nil {
		change(&cfg)
	}

	c := NewClient(cfg, r, r)
	r.endpoint = c
	r.more = map[string]func(){
		"start":  func() { c.SetStarted(true) },
		"stop":   func() { c.SetStarted(false) },
		"finish": c.Finish,
		"switch": func() {
			if err := c.Switch(); err != nil {
				r.note("error %v", err)
			}
		},
	}
	return r, c
}

func TestAClientAcknowledgesAServerThatHasStalled(t *testing.T) {
	r, _ := clientRig(t, func(cfg *ClientConfig) { cfg.W = 8 })
	r.play(clientStarted + `1< 68 05 00 00 00 00 A0; got A0; 1< 68 05 02 00 00 00 A1; got A1
		wait 499ms; wait 1ms; 1> 68 04 01 00 04 00
		1< 68 05 04 00 00 00 A2; got A2; wait 20ms; 1> 68 04 01 00 06 00`)
}

func TestClient(t *testing.T) {
	for name, script := range map[string]string{
		"sends nothing before STARTDT con": `dial 0; open 1 0; 1> STARTACT; queue AA; wait 1s
			1< STARTCON; up 1; 1> 68 05 00 00 00 00 AA; done AA`,
		"closes when STARTDT is not confirmed": `dial 0; open 1 0; 1> STARTACT
			wait 15s; close 1 STARTDT act was not confirmed within t1; wait 1s; dial 0`,
		"acknowledges after w frames": clientStarted + `1< 68 05 00 00 00 00 A0; got A0
			1< 68 05 02 00 00 00 A1; got A1; 1> 68 04 01 00 04 00`,
		"acknowledges t2 after the first": clientStarted + `wait 3s; 1< 68 05 00 00 00 00 A0; got A0; wait 10s; 1> 68 04 01 00 02 00`,
		"acknowledges in an I frame, which stops t2": clientStarted + `1< 68 05 00 00 00 00 A0; got A0
			queue BB; 1> 68 05 00 00 02 00 BB; done BB; 1< 68 04 01 00 02 00; wait 20s; 1> TESTACT`,
		"acknowledges the rest when it finishes": clientStarted + `1< 68 05 00 00 00 00 A0; got A0; finish; 1> 68 04 01 00 02 00`,
		"keeps within k": clientStarted + `queue B0; 1> 68 05 00 00; done; queue B1; 1> 68 05 02 00; done; queue B2; 1> 68 05 04 00; done
			queue B3; wait 1s; 1< 68 04 01 00 00 00; 1< 68 04 01 00 02 00; 1> 68 05 06 00 00 00 B3; done`,
		"runs t1 for the oldest frame, and sends nothing again": clientStarted + `queue B0; 1> 68 05 00; done; wait 5s; queue B1; 1> 68 05 02; done
			wait 10s; close 1 frame 0 was not acknowledged within t1; down 1
			wait 1s; dial 0; open 2 0; 2> STARTACT; 2< STARTCON; up 1; queue B2; 2> 68 05 00 00 00 00 B2; done`,
		"stops t1 once all is acknowledged": clientStarted + `queue B0; 1> 68 05 00; done; queue B1; 1> 68 05 02; done
			wait 1s; 1< 68 04 01 00 02 00; wait 1s; 1< 68 04 01 00 04 00; wait 20s; 1> TESTACT; 1< TESTCON; wait 20s; 1> TESTACT`,
		"does not restart t3 by sending": clientStarted + `wait 19s; queue B0; 1> 68 05 00; done; wait 1s; 1> TESTACT`,
		"closes when a test is not confirmed": clientStarted + `wait 20s; 1> TESTACT
			wait 15s; close 1 TESTFR act was not confirmed; down 1`,
		"answers a test":              clientStarted + `1< TESTACT; 1> TESTCON`,
		"tests for its user":          clientStarted + `queue; 1> TESTACT; wait 1s; 1< TESTCON; done`,
		"passes over what is unasked": clientStarted + `1< STOPCON; 1< TESTCON; 1< STARTACT; 1< 68 04 0F 00 00 00; queue B0; 1> 68 05 00; done`,
		"closes on a wrong N(S)": clientStarted + `1< 68 05 00 00 00 00 A0; got A0
			1< 68 05 04 00 00 00 A2; close 1 a frame came with N(S) 2, and 1 was due; down 1`,
		"closes on a wrong N(R)": clientStarted + `queue B0; 1> 68 05 00; done
			1< 68 04 01 00 04 00; close 1 a frame came with N(R) 2, and only 0 to 1 were possible; down 1`,
		"closes on a wrong start octet":     clientStarted + `1< 69 04 43 00 00 00; close 1 octets came that are no frame; down 1`,
		"closes on an I frame with no ASDU": clientStarted + `1< 68 04 00 00 00 00; close 1 octets came that are no frame; down 1`,
		"adopts a first N(S) of 1": clientStarted + `1< 68 05 02 00 00 00 A1; got A1
			1< 68 05 04 00 00 00 A2; got A2; 1> 68 04 01 00 06 00`,
		"adopts no other first N(S)": clientStarted + `1< 68 05 04 00 00 00 A2; close 1 a frame came with N(S) 2; down 1`,
		"keeps data with a left-over N(R)": clientStarted + `1< 68 05 00 00 0E 00 A0; got A0
			queue B0; 1> 68 05 00 00 02 00; done; 1< 68 05 02 00 02 00 A1; got A1
			1< 68 05 04 00 0E 00 A2; close 1 a frame came with N(R) 7; down 1`,
		"acknowledges before and while it stops": clientStarted + `1< 68 05 00 00 00 00 A0; got A0
			stop; 1> 68 04 01 00 02 00; 1> STOPACT; 1< 68 05 02 00 00 00 A1; got A1; 1> 68 04 01 00 04 00
			1< STOPCON; down 1; stopped 1; start; 1> STARTACT; down 1; 1< STARTCON; up 1; queue B0; 1> 68 05 00 00 04 00; done`,
		"closes when STOPDT is not confirmed": clientStarted + `stop; 1> STOPACT; wait 15s; close 1 STOPDT act was not confirmed; down 1`,
		"keeps data after STOPDT con, unacknowledged": clientStarted + `stop; 1> STOPACT; 1< STOPCON; down 1; stopped 1
			1< 68 05 00 00 00 00 A0; got A0; 1< 68 05 02 00 00 00 A1; got A1; wait 20s; 1> TESTACT`,
		"backs off up to 30 s": `dial 0; refuse 0; wait 1s; dial 0; refuse 0; wait 2s; dial 0; refuse 0; wait 4s; dial 0; refuse 0
			wait 8s; dial 0; refuse 0; wait 16s; dial 0; refuse 0; wait 30s; dial 0; refuse 0; wait 30s; dial 0`,
		"backs off while it is displaced": clientStarted + `lose 1; down 1; wait 1s; dial 0; open 2 0; 2> STARTACT; 2< STARTCON; up 1
			wait 5s; lose 2; down 1; wait 2s; dial 0; open 3 0; 3> STARTACT; 3< STARTCON; up 1
			wait 20s; 3> TESTACT; 3< TESTCON; wait 20s; 3> TESTACT; 3< TESTCON; wait 20s; 3> TESTACT; lose 3; down 1; wait 1s; dial 0`,
		"has nothing to switch to": clientStarted + `switch; error there is no second address`,
	} {
		t.Run(name, func(t *testing.T) {
			r, _ := clientRig(t, nil)
			r.play(script)
		})
	}
}

func TestClientThatDoesNotStart(t *testing.T) {
	r, _ := clientRig(t, func(c *ClientConfig) { c.NoStart = true })
	r.play(`dial 0; open 1 0; stopped 1; wait 20s; 1> TESTACT; 1< TESTCON; queue; 1> TESTACT; 1< TESTCON; done
		1< 68 05 00 00 00 00 A0; close 1 an I frame came while data transfer was stopped; down 1`)
}

func TestClientWithAStandby(t *testing.T) {
	const both = "dial 0; dial 1; open 1 0; 1> STARTACT; 1< STARTCON; up 1; open 2 1;"
	for name, script := range map[string]string{
		"keeps it stopped and tested": both + `wait 20s; 1> TESTACT; 2> TESTACT`,
		"switches on failure, and stays": both + `lose 1; down 1; 2> STARTACT; 2< STARTCON; up 1
			wait 1s; dial 0; open 3 0; queue B0; 2> 68 05 00 00 00 00 B0; done`,
		"stops the old one first on request": both + `switch; 1> STOPACT; queue B0; wait 1s
			1< STOPCON; down 1; 2> STARTACT; 2< STARTCON; up 1; 2> 68 05 00 00 00 00 B0; done`,
		"does not switch to none": `dial 0; dial 1; open 1 0; 1> STARTACT; 1< STARTCON; up 1; switch; error the standby connection is not open`,
		"loses it without harm":   both + `lose 2; wait 1s; dial 1`,
		"prefers the first":       `dial 0; dial 1; open 1 1; wait 1s; open 2 0; 2> STARTACT`,
		"waits only a little":     `dial 0; dial 1; open 1 1; wait 2s; 1> STARTACT`,
	} {
		t.Run(name, func(t *testing.T) {
			r, _ := clientRig(t, func(c *ClientConfig) { c.Standby = true })
			r.play(script)
		})
	}
}

func TestNumbersWrapInBothDirections(t *testing.T) {
	r, _ := clientRig(t, nil)
	r.play(clientStarted)
	for n := range apci.Number(32767) {
		r.play(fmt.Sprintf("queue BB; 1> 68; done; 1< % X; got", apci.Data(n, n+1, []byte{0xAA})))
	}
	r.play(`queue B0; 1> 68 05 FE FF FE FF B0; done; queue B1; 1> 68 05 00 00 FE FF B1; done
		1< 68 05 FE FF 00 00 A0; got A0; 1< 68 05 00 00 02 00 A1; got A1; 1> 68 04 01 00 02 00`)
}

func TestAStampIsMadeAsItsFrameLeaves(t *testing.T) {
	r, _ := clientRig(t, nil)
	r.play("dial 0; open 1 0; 1> STARTACT; queue")
	r.queue[0].Stamp = func(at time.Time) []byte { return []byte{byte(at.Second())} }
	r.play("wait 7s; 1< STARTCON; up 1; 1> 68 05 00 00 00 00 07; done")
}
