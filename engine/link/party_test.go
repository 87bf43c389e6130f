package link_test

import (
	"testing"
	"time"

	"probe101/engine/ft12"
	"probe101/engine/internal/bench"
	"probe101/engine/link"
)

// manner gives a station's reply, in hex, to a link function. The empty text is silence.
type manner func(request ft12.Request) string

// neighbours are the stations of a party line, played in literal octets.
type neighbours struct {
	link.Endpoint
	manners map[ft12.Address]manner
	polls   map[ft12.Address]int
	reply   []byte
}

func (n *neighbours) Tick(time.Time) time.Time { return time.Time{} }

func (n *neighbours) Receive(f ft12.Frame, _ time.Time) {
	request := f.Control.Request()
	if request.IsPoll() {
		n.polls[f.Address]++
	}
	n.reply = bench.Hex(n.manners[f.Address](request))
}

func (n *neighbours) Next(time.Time) (*link.Transmission, time.Time) {
	reply := n.reply
	n.reply = nil
	if len(reply) == 0 {
		return nil, time.Time{}
	}
	return &link.Transmission{Build: func(time.Time) []byte { return reply }}, time.Time{}
}

// alwaysCyclic is station 1, which has data for every poll.
func alwaysCyclic(request ft12.Request) string {
	switch request {
	case ft12.RequestStatus:
		return "10 0B 01 0C 16"
	case ft12.ResetLink:
		return "E5"
	}
	return "68 0D 0D 68 08 01 0D 01 01 01 A1 0F 00 00 A4 41 00 AE 16"
}

// pollsBeside counts the polls of station 1 while station 2 behaves in some manner.
func pollsBeside(second manner, span time.Duration) int {
	stations := &neighbours{
		manners: map[ft12.Address]manner{1: alwaysCyclic, 2: second},
		polls:   map[ft12.Address]int{},
	}
	master := link.NewControlling(bench.Link, []ft12.Address{1, 2}, &user{})
	bench.New(1, master, stations).Run(span)
	return stations.polls[1]
}

func TestAStationThatSetsDFCAndACDGetsAllItsEventsFetched(t *testing.T) {
	waiting := 80
	pollsBeside(func(request ft12.Request) string {
		switch {
		case request == ft12.RequestStatus:
			return "10 3B 02 3D 16"
		case request == ft12.ResetLink:
			return "10 30 02 32 16"
		case request == ft12.RequestClass1 && waiting > 0:
			waiting--
			return "68 09 09 68 38 02 01 01 03 02 01 00 01 43 16"
		}
		return "10 39 02 3B 16"
	}, 12*time.Second)
	if waiting > 0 {
		t.Errorf("%d events were never fetched", waiting)
	}
}

func TestAHalfDeadStationCostsItsNeighbourLittleMoreThanADeadOne(t *testing.T) {
	answersOnly := func(replies map[ft12.Request]string) manner {
		return func(request ft12.Request) string { return replies[request] }
	}
	polls := 0
	manners := map[string]manner{
		"status and reset, but no poll": answersOnly(map[ft12.Request]string{ft12.RequestStatus: "10 0B 02 0D 16", ft12.ResetLink: "E5"}),
		"status, but no reset":          answersOnly(map[ft12.Request]string{ft12.RequestStatus: "10 0B 02 0D 16"}),
		"only the last repeat of a poll": func(request ft12.Request) string {
			if request == ft12.RequestStatus {
				return "10 0B 02 0D 16"
			}
			if request.IsPoll() {
				polls++
			}
			if polls%4 != 0 {
				return ""
			}
			return "E5"
		},
	}
	for name, second := range manners {
		for _, span := range []time.Duration{12 * time.Second, 5 * time.Minute} {
			polls = 0
			besideDead := pollsBeside(answersOnly(nil), span)
			if got := pollsBeside(second, span); got < besideDead*7/10 {
				t.Errorf("%s: %d polls in %s, and %d beside a dead one", name, got, span, besideDead)
			}
		}
	}
}

func TestAHalfDeadStationIsPolledAgainOnceItHasRecovered(t *testing.T) {
	calls := 0
	answered := 0
	pollsBeside(func(request ft12.Request) string {
		calls++
		switch {
		case request == ft12.RequestStatus:
			return "10 0B 02 0D 16"
		case request.IsPoll() && calls <= 6:
			return ""
		}
		answered++
		return "E5"
	}, time.Minute)
	if answered < 100 {
		t.Errorf("it answered only %d frames", answered)
	}
}
