package learn

import (
	"context"

	"probe101/project/internal/traffic"
	"probe101/project/internal/traffic/session"
	"probe101/storage"
)

// Read goes through a stored session, and returns it analysed. each and progress may be nil.
// The project's point list plays no part, so that only the traffic speaks.
func (s *Station) Read(ctx context.Context, from session.Source, info session.Info, each func(traffic.Frame), progress func(done, total int)) (*session.Session, error) {
	from.Points = nil
	opened, err := session.Open(from, info)
	if err != nil {
		return nil, err
	}

	s.global = opened.Format.ASDU.Global()
	err = session.Walk(ctx, opened, func(f traffic.Frame) error {
		s.takeValues(f)
		if each != nil {
			each(f)
		}
		if progress != nil && f.Index%storage.BlockSize == 0 {
			progress(f.Index-info.First, info.Frames())
		}
		return nil
	})

	for _, x := range session.ExchangesAfter(opened, 0) {
		s.takeExchange(&x)
	}
	return opened, err
}
