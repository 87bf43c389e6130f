package link104

import (
	"fmt"
	"net/netip"
	"testing"
)

const serverStarted = "open 1 10.0.0.1; 1< STARTACT; up 1; 1> STARTCON;"

func serverRig(t *testing.T, groups ...[]netip.Prefix) (*rig, *Server) {
	r := newRig(t)
	cfg := ServerConfig{Parameters: Defaults(), Link: 1, Groups: groups}
	cfg.K = 2
	cfg.W = 2

	s := NewServer(cfg, r, r)
	r.endpoint = s
	r.more = map[string]func(){"drop": func() { s.DropConnections(r.now) }}
	return r, s
}

func TestServer(t *testing.T) {
	for name, script := range map[string]string{
		"is silent until started": `open 1 10.0.0.1; queue E0; wait 19s; 1< STARTACT; up 1; 1> STARTCON; 1> 68 05 00 00 00 00 E0`,
		"tests while stopped": `open 1 10.0.0.1; 1< TESTACT; 1> TESTCON; wait 20s; 1> TESTACT; 1< TESTCON
			wait 20s; 1> TESTACT; wait 15s; close 1 TESTFR act was not confirmed`,
		"confirms a stop while stopped":      `open 1 10.0.0.1; 1< STOPACT; 1> STOPCON`,
		"closes on an I frame while stopped": `open 1 10.0.0.1; 1< 68 05 00 00 00 00 C0; close 1 an I frame came while`,
		"closes on an S frame while stopped": `open 1 10.0.0.1; 1< 68 04 01 00 00 00; close 1 an S frame came while`,
		"closes on rubbish":                  `open 1 10.0.0.1; 1< 47 45 54; close 1 octets came that are no frame`,
		"confirms a second start":            serverStarted + `1< STARTACT; 1> STARTCON`,
		"passes over what is unasked":        serverStarted + `1< STARTCON; 1< STOPCON; 1< 68 04 C3 00 00 00; queue E0; 1> 68 05 00`,
		"keeps within k, and holds an event until it is acknowledged": serverStarted + `queue E0; 1> 68 05 00; queue E1; 1> 68 05 02; queue E2
			1< 68 04 01 00 02 00; done E0; 1> 68 05 04 00 00 00 E2; 1< 68 05 00 00 06 00 C0; done E1; done E2; got C0`,
		"hands back what t1 finds unacknowledged": serverStarted + `queue E0; 1> 68 05 00; queue E1; 1> 68 05 02
			wait 15s; close 1 frame 0 was not acknowledged; lost E1; lost E0; down 1`,
		"acknowledges by w and by t2": serverStarted + `1< 68 05 00 00 00 00 C0; got C0; 1< 68 05 02 00 00 00 C1; got C1; 1> 68 04 01 00 04 00
			1< 68 05 04 00 00 00 C2; got C2; wait 10s; 1> 68 04 01 00 06 00`,
		"runs no command with a wrong N(S)": serverStarted + `1< 68 05 02 00 00 00 C1; close 1 a frame came with N(S) 1, and 0 was due; down 1`,
		"runs no command with a wrong N(R)": serverStarted + `1< 68 05 00 00 2E 04 C0; close 1 a frame came with N(R) 535, and only 0 to 0; down 1`,
		"stops at once if all is acknowledged": serverStarted + `1< 68 05 00 00 00 00 C0; got C0
			1< STOPACT; 1> 68 04 01 00 02 00; 1> STOPCON; down 1; queue E0; 1< STARTACT; up 1; 1> STARTCON; 1> 68 05 00 00 02 00 E0`,
		"holds its STOPDT con back": serverStarted + `queue E0; 1> 68 05 00; 1< STOPACT; queue E1; wait 1s
			1< 68 04 01 00 02 00; done E0; 1> STOPCON; down 1`,
		"closes on an I frame while stopping": serverStarted + `queue E0; 1> 68 05 00; 1< STOPACT
			1< 68 05 00 00 00 00 C0; close 1 an I frame came while; lost E0; down 1`,
		"lets a member of the group take over": serverStarted + `queue E0; 1> 68 05 00; open 2 10.0.0.1
			2< STARTACT; close 1 another client of its redundancy group; lost E0; down 1; up 1; 2> STARTCON`,
		"gives another address its own group": serverStarted + `open 2 10.0.0.2; 2< STARTACT; up 2; 2> STARTCON`,
		"drops its connections on demand":     serverStarted + `open 2 10.0.0.2; drop; close 1 dropped on purpose; down 1; close 2`,
	} {
		t.Run(name, func(t *testing.T) {
			r, _ := serverRig(t)
			r.play(script)
		})
	}
}

func TestNamedClientsShareAGroup(t *testing.T) {
	r, _ := serverRig(t, []netip.Prefix{netip.MustParsePrefix("10.0.0.0/30")})
	r.play(`open 1 10.0.0.9; 1< STARTACT; up 2; 1> STARTCON; open 2 10.0.0.1; 2< STARTACT; up 1; 2> STARTCON
		open 3 10.0.0.2; 3< STARTACT; close 2 another client; down 1; up 1; 3> STARTCON`)
}

func TestAGroupThatIsUnusedGoesToANewClient(t *testing.T) {
	r, _ := serverRig(t)
	for n := 1; n <= MaxGroups; n++ {
		r.play(fmt.Sprintf("open %d 10.0.0.%[1]d; %[1]d< STARTACT; up %[1]d; %[1]d> STARTCON", n))
	}
	r.play(`open 17 10.0.0.17; 17< STARTACT; close 17 all 16 redundancy groups
		lose 5; down 5; open 18 10.0.0.17; 18< STARTACT; up 5; 18> STARTCON`)
}

func TestStalledClientsPushOutOnlyEachOther(t *testing.T) {
	r, _ := serverRig(t)
	r.play(serverStarted + "open 2 10.0.0.1; 2< TESTACT; 2> TESTCON")
	for n := 3; n <= MaxConnections; n++ {
		r.play(fmt.Sprintf("open %d 10.0.0.7", n))
	}
	r.play("open 33 10.0.0.7; close 3 more than 32; open 34 10.0.0.2; close 4 more than 32; 34< STARTACT; up 2; 34> STARTCON")
}

func TestFaultsOnDemand(t *testing.T) {
	for faults, script := range map[Faults]string{
		{WithholdAcks: true}: `1< 68 05 00 00 00 00 C0; got; 1< 68 05 02 00 00 00 C1; got; wait 12s; queue E0; 1> 68 05 00 00 00 00 E0`,
		{IgnoreTests: true}:  `1< TESTACT; wait 19s`,
		{WrongNumber: 2}:     `queue E0; 1> 68 05 00 00; queue E1; 1> 68 05 04 00 00 00 E1`,
		{DropAfter: 1}:       `queue E0; 1> 68 05 00 00; queue E1; wait 50ms; close 1 dropped on purpose; lost E0; down 1`,
	} {
		r, s := serverRig(t)
		s.Faults = faults
		r.play(serverStarted + script)
	}
}
