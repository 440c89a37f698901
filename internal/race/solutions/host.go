package solutions

import (
	"context"
	"errors"
	"fmt"
	"sync"

	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/internal/race/memory"
	"github.com/qrace/qrace/internal/race/schedule"
)

// host holds one method to its turns and its memory.
type host struct {
	*memory.Account
	ctx        context.Context
	runner     *schedule.Runner
	supervisor *memory.Supervisor
	drop       context.CancelCauseFunc
	started    bool
	err        error // why the last run ended early
}

func newHost(ctx context.Context, slots *schedule.Scheduler, limit int64) *host {
	h := &host{runner: slots.Join(1, 0), supervisor: memory.NewSupervisor(limit)}
	h.ctx, h.drop = context.WithCancelCause(ctx)
	h.Account = h.supervisor.Open(1, h.drop)
	return h
}

// Checkpoint implements work.Host.
func (h *host) Checkpoint() error { return h.runner.Checkpoint(h.ctx) }

// Reserve implements work.Host.
func (h *host) Reserve(bytes int64) error { return h.Account.Reserve(h.ctx, bytes) }

func (h *host) run(compute func(*work.Meter)) {
	h.err = work.Run(func() {
		if !h.started {
			h.started = true
			work.Check(h.runner.Wait(h.ctx))
		}
		compute(work.NewMeter(h))
	})
}

// runWatched also ends the computation when others fill the memory, and survives a panic in it.
func (h *host) runWatched(compute func(*work.Meter)) {
	var watcher sync.WaitGroup
	watching, stop := context.WithCancel(h.ctx)
	watcher.Go(func() { h.supervisor.Watch(watching) })
	defer func() {
		stop()
		watcher.Wait()
		if cause := recover(); cause != nil {
			h.err = fmt.Errorf("panic: %v", cause)
		} else if h.err == nil {
			h.err = context.Cause(h.ctx)
		}
	}()
	h.run(compute)
}

func (h *host) effort(method Method) Effort {
	effort := Effort{Method: method, Time: h.runner.Used(), Memory: h.Peak()}
	if errors.Is(h.err, work.ErrMemory) || h.ctx.Err() == nil && !errors.Is(h.err, ErrStopped) {
		effort.Failure = h.err
	}
	return effort
}
