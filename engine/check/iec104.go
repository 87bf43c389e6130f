package check

import (
	"time"

	"probe101/engine/internal/iec104/link104"
	"probe101/engine/internal/iec104/stationcheck104"
	"probe101/engine/internal/stationcheck"
)

// Network is what the check of an IEC 104 station needs besides a Config, of which it takes nothing about the serial link.
type Network struct {
	Parameters link104.Parameters
	NoStart    bool
	Zone       *time.Location // of the time tags that are sent
}

// Endpoint returns the check as the end of a line. ended is told whether the station answered at all.
func (n Network) Endpoint(line link104.Network, cfg Config, ended func(answered bool)) link104.Endpoint {
	whole := stationcheck104.Config{Parameters: n.Parameters, NoStart: n.NoStart}
	whole.Config = stationcheck.Config{
		Profile:  cfg.Profile,
		CA:       cfg.CA,
		OtherCAs: cfg.OtherCAs,
		Points:   cfg.Points,
		Unlocked: cfg.Unlocked,
		Zone:     n.Zone,
		OnResult: cfg.OnResult,
	}
	return link104.NewScript(line, func(s *link104.Script) { ended(stationcheck104.Run(s, whole)) })
}
