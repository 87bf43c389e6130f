package ui

import (
	"fmt"
	"testing"
	"time"

	"probe101/ui/internal/kit"

	"fyne.io/fyne/v2/test"

	"probe101/engine/asdu"
	"probe101/engine/point"
	"probe101/project"
)

// The simulated station changes 1,000 points a second, among them all that are in sight.
func BenchmarkScreenUpdateOf65000Points(b *testing.B) {
	b.Setenv("XDG_DATA_HOME", b.TempDir())
	w, points := New(test.NewTempApp(b)), make([]point.Point, 65_000)
	for i := range points {
		if points[i] = (point.Point{IOA: asdu.IOA(i + 1), Type: 13, Name: fmt.Sprint("Point ", i)}); i < 1000 {
			points[i].Simulate = "random 0 100 1s"
		}
	}
	s := project.DefaultSettings()
	s.Role, s.Port = project.Slave, project.DemoPort
	p, err := project.CreateUnnamed(project.ForDemo, s)
	if err != nil || p.Import(points, true) != nil || !w.adopt(p, nil) {
		b.Fatal("no project: ", err)
	}
	defer func() { _ = w.closeProject() }()
	for w.state.Connect(); w.state.live == nil; w.tick() {
		time.Sleep(kit.TickInterval)
	}
	var busy, worst time.Duration
	for b.Loop() {
		for range 50 {
			time.Sleep(kit.TickInterval)
			start := time.Now()
			w.tick()
			busy, worst = busy+time.Since(start), max(worst, time.Since(start))
		}
	}
	b.ReportMetric(busy.Seconds()*1000/float64(50*b.N), "ms-mean")
	b.ReportMetric(worst.Seconds()*1000, "ms-worst")
}
