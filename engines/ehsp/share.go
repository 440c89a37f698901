package ehsp

import "github.com/qrace/qrace/internal/base/work"

// share holds a technique to a part of the search's work.
type share struct {
	meter          *work.Meter
	percent        int64
	started, spent int64
}

func newShare(meter *work.Meter, percent int) share {
	return share{meter: meter, percent: int64(percent), started: meter.Ticks()}
}

func (s *share) unlimited() bool { return s.percent == 100 }

func (s *share) available() bool {
	return s.percent > 0 && 100*s.spent <= s.percent*(s.meter.Ticks()-s.started)
}

func (s *share) chargeSince(tick int64) { s.spent += s.meter.Ticks() - tick }
