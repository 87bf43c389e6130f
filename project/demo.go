package project

import (
	"errors"

	"probe101/engine/point"
	"probe101/engine/trace"
	"probe101/project/internal/demo"
	"probe101/project/internal/settings"
)

// DemoPort is the port name of the built-in substation.
const DemoPort = settings.DemoPort

// CreateDemo makes an unnamed project that is set up for the built-in substation.
func CreateDemo() (*Project, error) { return CreateDemoOver(DefaultSettings().Protocol) }

// CreateDemoOver is CreateDemo with a choice of protocol.
func CreateDemoOver(protocol trace.Protocol) (*Project, error) {
	s := demo.Settings()
	s.Protocol = protocol
	p, err := CreateUnnamed(ForDemo, s)
	if err != nil {
		return nil, err
	}
	err = p.Import(demo.PointsFor(s), true)
	if err == nil {
		name, text := demo.SequenceFor(s)
		_, err = p.SaveSequence(Sequence{Name: name, Text: text})
	}
	if err != nil {
		return nil, errors.Join(err, p.Close())
	}
	p.workspace.Points.ForgetChanges()
	return p, nil
}

// DemoPoints returns the point list of the built-in substation.
func DemoPoints() []point.Point { return demo.Points() }

// DemoPointsFor returns the point list of the demo that some settings reach: the substation's, or its relay's.
func DemoPointsFor(s Settings) []point.Point { return demo.PointsFor(s) }

// SimulateFault puts an earth fault on feeder 1 of the built-in substation.
func (p *Project) SimulateFault() error { return p.workspace.Demos[0].AtStation(demo.Station.Fault) }
