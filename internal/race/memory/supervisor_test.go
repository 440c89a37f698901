package memory

import (
	"context"
	"errors"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/qrace/qrace/internal/base/work"
)

const mib = 1 << 20

type fakeProcess struct {
	live, garbage  atomic.Int64
	outOfAddresses bool
}

func (p *fakeProcess) CanMap(int64) bool { return !p.outOfAddresses }
func (p *fakeProcess) Resident() int64   { return p.live.Load() + p.garbage.Load() }
func (p *fakeProcess) Reclaim()          { p.garbage.Store(0) }

// hold opens an account that declares and uses memory until it is dropped or the test ends.
func hold(t *testing.T, s *Supervisor, p *fakeProcess, promise float64, declared, used int64) context.Context {
	t.Helper()
	ctx, drop := context.WithCancelCause(t.Context())
	account := s.Open(promise, drop)
	if err := account.Reserve(ctx, declared); err != nil {
		t.Fatal(err)
	}
	p.live.Add(used)
	context.AfterFunc(ctx, func() {
		p.live.Add(-used)
		p.garbage.Add(used)
		account.Close()
	})
	return ctx
}

func TestWhoIsDropped(t *testing.T) {
	for name, c := range map[string]struct {
		request, garbage      int64
		granted, hogIsDropped bool
	}{
		"nobody while there is room":    {request: 10 * mib, granted: true},
		"nobody for garbage":            {request: 10 * mib, garbage: 15 * mib, granted: true},
		"the most for the least":        {request: 25 * mib, granted: true, hogIsDropped: true},
		"the asker if it wants more":    {request: 45 * mib},
		"the asker if nothing can help": {request: 500 * mib},
	} {
		t.Run(name, func(t *testing.T) {
			process := new(fakeProcess)
			s := supervise(100*mib, process)
			hog, favourite := hold(t, s, process, 1, 30*mib, 30*mib), hold(t, s, process, 4, 50*mib, 50*mib)
			process.garbage.Store(c.garbage)
			s.sample()
			err := s.Open(1, nil).Reserve(t.Context(), c.request)
			if (err == nil) != c.granted || (err != nil && !errors.Is(err, work.ErrMemory)) {
				t.Errorf("got %v", err)
			}
			if errors.Is(context.Cause(hog), work.ErrMemory) != c.hogIsDropped || favourite.Err() != nil {
				t.Errorf("hog: %v, favourite: %v", context.Cause(hog), favourite.Err())
			}
		})
	}
}

func TestSamplingCatchesUndeclaredMemory(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		process := new(fakeProcess)
		s := supervise(100*mib, process)
		go s.Watch(t.Context())
		honest, hog := hold(t, s, process, 1, mib, mib), hold(t, s, process, 1, 10*mib, 120*mib)
		time.Sleep(3 * samplePeriod)
		if !errors.Is(context.Cause(hog), work.ErrMemory) || honest.Err() != nil {
			t.Errorf("hog: %v, honest: %v", context.Cause(hog), honest.Err())
		}
	})
}

func TestReleasedMemoryIsGrantedAgain(t *testing.T) {
	account := supervise(100*mib, new(fakeProcess)).Open(1, nil)
	for range 10 {
		if err := account.Reserve(t.Context(), 60*mib); err != nil {
			t.Fatal(err)
		}
		account.Release(60 * mib)
	}
	if peak := account.Peak(); peak < 60*mib || peak > 61*mib {
		t.Errorf("peak %d, want 60 MiB", peak)
	}
}

func TestLargeTablesNeedAddresses(t *testing.T) {
	account := supervise(100*mib, &fakeProcess{outOfAddresses: true}).Open(1, nil)
	if large, small := account.Reserve(t.Context(), 10*mib), account.Reserve(t.Context(), mib); !errors.Is(large, work.ErrMemory) || small != nil {
		t.Errorf("got %v and %v", large, small)
	}
}

func TestOnlyThoseThatFitAreAdmitted(t *testing.T) {
	s := supervise(100*mib, new(fakeProcess))
	huge, first, second, third := s.Open(1, nil), s.Open(1, nil), s.Open(1, nil), s.Open(1, nil)
	if huge.Admit(500*mib) != nil {
		t.Fatal("the first must have its try")
	}
	vacancy := first.Admit(40 * mib)
	if vacancy == nil {
		t.Fatal("there was no room")
	}
	huge.Close()
	<-vacancy
	if first.Admit(40*mib) != nil || second.Admit(40*mib) != nil || third.Admit(40*mib) == nil {
		t.Error("want two of three admitted")
	}
}

func TestInheritedMemoryCountsOnce(t *testing.T) {
	process := new(fakeProcess)
	process.live.Store(70 * mib)
	heir := supervise(100*mib, process).Open(1, nil)
	heir.Inherit(60 * mib)
	if err := heir.Reserve(t.Context(), 20*mib); err != nil || heir.Peak() < 80*mib {
		t.Errorf("20 MiB more: %v, with a peak of %d", err, heir.Peak())
	}
	if err := heir.Reserve(t.Context(), 20*mib); !errors.Is(err, work.ErrMemory) {
		t.Errorf("past the limit: %v", err)
	}
}

func TestGarbageIsCollectedOnlyOnceItKeepsARacerOut(t *testing.T) {
	process := new(fakeProcess)
	process.garbage.Store(60 * mib)
	s := supervise(100*mib, process)
	if s.Open(1, nil).Admit(30*mib) != nil || process.garbage.Load() == 0 {
		t.Error("the first had to wait, or for a collection")
	}
	if s.Open(1, nil).Admit(30*mib) != nil {
		t.Error("the second had to wait, for garbage")
	}
}
