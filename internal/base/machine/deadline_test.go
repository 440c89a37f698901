package machine

import (
	"context"
	"runtime"
	"testing"
	"time"
)

func TestTheFirstLimitToEndHolds(t *testing.T) {
	for _, c := range []struct {
		wall, processor, want time.Duration
		busy                  int
	}{
		{wall: 100 * time.Hour, processor: 1000 * time.Hour, busy: 1, want: 100 * time.Hour},
		{wall: 100 * time.Hour, processor: 60 * time.Hour, busy: 1, want: 60 * time.Hour},
		{wall: 100 * time.Hour, processor: 60 * time.Hour, busy: 2, want: 60 * time.Hour / time.Duration(min(2, runtime.NumCPU()))},
		{wall: 100 * time.Hour, busy: 2, want: 100 * time.Hour},
	} {
		ctx, cancel := context.WithTimeout(t.Context(), c.wall)
		ctx, stop := WithProcessorTime(ctx, c.processor)
		if left, limited := TimeLeft(ctx, c.busy); !limited || left.Round(time.Hour) != c.want {
			t.Errorf("%+v: got %v", c, left)
		}
		stop()
		cancel()
	}
}
