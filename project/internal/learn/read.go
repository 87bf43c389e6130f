package learn

import (
	"context"

	"probe101/engine/diagnose"
	"probe101/engine/trace"
	"probe101/project/internal/session"
	"probe101/storage"
)

// Read goes through a stored session, and returns it analysed. each and progress may be nil.
// The project's point list plays no part, so that only the traffic speaks.
func (s *Station) Read(ctx context.Context, from session.Source, info session.Info, each func(*trace.Entry), progress func(done, total int)) (*session.Session, error) {
	from.Points = nil
	opened, err := session.Open(from, info)
	if err != nil {
		return nil, err
	}

	s.begin(info.Settings, opened.Format)
	defer s.end()
	return opened, opened.Replay(ctx, func(e *trace.Entry, findings []diagnose.Finding) error {
		s.see(e, findings)
		if each != nil {
			each(e)
		}
		if progress != nil && e.Index%storage.BlockSize == 0 {
			progress(e.Index-info.First, info.Frames())
		}
		return nil
	})
}
