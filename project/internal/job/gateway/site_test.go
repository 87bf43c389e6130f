package gateway

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/check"
	"probe101/engine/point"
	"probe101/engine/trace"
	"probe101/project/internal/demo/bridge"
	"probe101/project/internal/line/live"
	"probe101/project/internal/settings"
	"probe101/project/internal/testing/fixture"
	"probe101/project/internal/workspace"
	"probe101/project/pointlist"
)

// site is a map, and the gateway that is meant to do what it says.
type site struct {
	upper   settings.Settings
	setup   Setup
	gateway bridge.Config
}

func newSite(field, upper trace.Protocol) *site {
	s := &site{upper: settings.Default(), setup: NewSetup()}
	s.upper.Protocol = upper
	s.upper.Port = settings.DemoPort
	s.upper.CA = 7
	s.setup.Field.Protocol = field
	s.setup.Field.Port = settings.DemoPort
	s.setup.Within = time.Second
	s.setup.LossWithin = 20 * time.Second
	s.gateway.Delay = 20 * time.Millisecond
	return s
}

// add puts a row into the map and into the gateway, and returns the gateway's.
func (s *site) add(field, upper point.Point) *bridge.Route {
	n := len(s.setup.Map)
	upper.CA = asdu.CA(s.upper.CA)
	upper.IOA = asdu.IOA(10100 + n)
	field.CA = 1
	field.IOA = asdu.IOA(100 + n)
	if field.Type.IsOfRelay() {
		field.IOA = asdu.RelayAddress(32, uint8(n), 0)
	}
	if field.Type == asdu.MeasurandsII {
		field.IOA = asdu.RelayAddress(32, uint8(n), 1)
	}

	m := pointlist.Mapping{Upper: upper, Field: field, Row: n + 2}
	s.setup.Map = append(s.setup.Map, m)
	s.gateway.Routes = append(s.gateway.Routes, bridge.Route{Mapping: m})
	return &s.gateway.Routes[len(s.gateway.Routes)-1]
}

func of(t asdu.Type) point.Point { return point.Point{Type: t} }

func scaled(t asdu.Type, scale, offset float64) point.Point {
	return point.Point{Type: t, Scale: scale, Offset: offset}
}

// pairs are sound rows, each as the station's side and the control centre's.
var (
	stationPairs = [][2]point.Point{
		{of(30), of(30)}, {of(31), of(31)}, {of(1), of(1)}, {of(2), of(30)}, {of(31), of(30)}, {of(30), of(31)},
		{scaled(11, 0.1, 0), of(13)}, {scaled(34, 400, 0), scaled(35, 0.02, 0)}, {of(36), scaled(34, 150, 20)}, {of(36), of(36)},
		{of(32), of(32)}, {of(7), of(33)}, {of(37), of(37)}, {of(38), of(38)},
	}
	relayPairs = [][2]point.Point{
		{of(asdu.RelayEvent), of(31)}, {of(asdu.FaultEvent), of(30)},
		{scaled(asdu.MeasurandsII, 960, 0), of(13)}, {scaled(asdu.FaultLocation, 1, 0), of(36)},
	}
)

func (s *site) isOfRelay() bool { return s.setup.Field.Descriptor().Relays }

func (s *site) addSound(random *rand.Rand, count int) {
	pairs := stationPairs
	if s.isOfRelay() {
		pairs = relayPairs
	}
	for range count {
		pair := pairs[random.IntN(len(pairs))]
		route := s.add(pair[0], pair[1])
		route.Invert = kindOf(pair[0].Type) == switching && random.IntN(4) == 0
		s.setup.Map[len(s.setup.Map)-1].Invert = route.Invert
	}
}

func (s *site) addStatus() *bridge.Route {
	if s.isOfRelay() {
		return s.add(of(asdu.RelayEvent), of(30))
	}
	return s.add(of(30), of(30))
}

func (s *site) addCommand() *bridge.Route {
	upper := point.Point{Type: asdu.DoubleCommand, Select: len(s.setup.Map)%2 == 0}
	if s.isOfRelay() {
		return s.add(of(asdu.GeneralCommand), upper)
	}
	return s.add(of(asdu.SingleCommand), upper)
}

// connect needs virtual time.
func (s *site) connect(t testing.TB) (*Lines, *workspace.Workspace) {
	t.Helper()
	time.Sleep(time.Hour) // virtual time begins with the year 2000, and our time tags lie further back
	at, err := workspace.Open(fixture.Store(t))
	fixture.Must(t, err)
	l, err := Connect(&live.Connections{Workspace: at}, s.upper, s.setup, Options{Simulated: &s.gateway})
	fixture.Must(t, err)
	t.Cleanup(func() { fixture.Must(t, l.Upper.Close()) })
	l.Upper.SetUnlocked(true)
	return l, at
}

func (s *site) test(t testing.TB) Result {
	t.Helper()
	l, at := s.connect(t)
	result, err := NewJob(at.Store, l).Test(t.Context(), Choice{Commands: true})
	fixture.Must(t, err)
	return result
}

// expectProblems demands just these problems, by the rows' positions, and a pass for each other row.
func expectProblems(t *testing.T, r Result, want map[int]Problem) {
	t.Helper()
	for i, item := range r.Rows {
		problem, isFaulty := want[i]
		if (isFaulty && !slices.Equal(item.Problems, []Problem{problem})) || (!isFaulty && item.Verdict != check.Pass) {
			t.Errorf("row %d, %d to %d: %s %v, want %q. %s", i, item.Mapping.Field.Type, item.Mapping.Upper.Type, item.Verdict, item.Problems, problem, item.Evidence)
		}
	}
}

// expectCases takes the verdicts with spaces between them.
func expectCases(t *testing.T, r Result, want string) {
	t.Helper()
	for i, verdict := range strings.Fields(want) {
		if got := r.Cases[i]; string(got.Verdict) != verdict {
			t.Errorf("%s: %s, want %s. %s", got.Case, got.Verdict, verdict, got.Evidence)
		}
	}
}

func (s *site) String() string {
	g := s.gateway
	return fmt.Sprintf("%s to %s, delay %s, batch %s, period %s", s.setup.Field.Protocol, s.upper.Protocol, g.Delay, g.Batch, g.Period)
}

// learn forgets the control centre's side of the map, and finds it again.
func (s *site) learn(t *testing.T) Lesson {
	t.Helper()
	var station []point.Point
	for _, m := range s.setup.Map {
		station = append(station, m.Field)
	}
	s.setup.Map = ToLearn(station)

	l, at := s.connect(t)
	lesson, err := NewJob(at.Store, l).Learn(t.Context())
	fixture.Must(t, err)
	fixture.Must(t, l.Upper.Close())
	return lesson
}
