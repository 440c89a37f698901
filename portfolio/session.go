package portfolio

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/qrace/qrace/engines"
	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/internal/race/memory"
	"github.com/qrace/qrace/internal/race/session"
	"github.com/qrace/qrace/internal/structure/series"
	"github.com/qrace/qrace/qbf"
)

// Session answers one question after another about a formula that grows and shrinks. Engines keep what they have
// learnt, and the last winner starts first. Variables and literals are the caller's numbers, as in QDIMACS.
//
// A session belongs to one goroutine at a time, and runs none between calls. A call that fails changes nothing.
type Session struct {
	config config
	store  *session.Store
	quota  *memory.Quota

	standings

	// The last question that was decided, until the formula changes.
	question *session.Question
	answer   session.Answer
}

// Reply is a session's answer.
type Reply struct {
	Verdict qbf.Verdict
	// Move is set if the player wins whose turn it is: that of the first level which the assumptions do not fill.
	// It has a literal for each variable of that level, assumed or not, and the player still wins once they are true.
	Move []int32
	// Engine found the verdict, now or before. It is empty if the assumptions falsify a clause outright.
	Engine string
	// Source has the same name with its kind.
	Source Source
	// Reason says why the verdict is unknown.
	Reason error
}

// NewSession starts with a formula's prefix and clauses, or with none if it is nil. Its first block is level 0 if
// that is existential, and else level 1. A circuit's own variables go by [qbf.Formula.Number],
// and the numbers of those that its reader made up cannot be used. A DNF is refused.
//
// Of the options, Witness, Explain and OnResult are not used, and Assume, Certificate and Verify are refused.
func NewSession(f *qbf.Formula, options Options) (*Session, error) {
	switch {
	case options.Certificate || options.Verify || len(options.Assume) > 0:
		return nil, errors.New("a session takes its assumptions with each question, and gives no certificates")
	case f == nil:
		return newSession(session.New(), options)
	case f.Negated():
		return nil, errors.New("a session takes clauses, and this formula is a DNF")
	}
	return newSession(session.Load(f, true), options)
}

func newSession(store *session.Store, options Options) (*Session, error) {
	options.Witness, options.Explain, options.OnResult = true, false, nil
	c, err := options.resolve(Engines())
	if err != nil {
		return nil, err
	}
	s := &Session{config: c, store: store, quota: memory.NewQuota(c.Memory)}
	for _, engine := range Engines() {
		if engine.Resident == nil || len(c.Engines) > 0 && !slices.Contains(c.Engines, engine.Name) {
			continue
		}
		values, err := engine.Options.Resolve(c.settings[engine.Name])
		if err != nil {
			return nil, err
		}
		s.residents = append(s.residents, &resident{name: engine.Name, Resident: series.NewResident(func(meter *work.Meter) series.Solver {
			return engine.Resident(engines.Task{Options: values, Seed: c.Seed, Meter: meter})
		})})
	}
	return s, nil
}

// Quantify adds new variables to a level, of at most 2^20. Past [Options.Memory], the error matches [qbf.ErrMemory].
func (s *Session) Quantify(level qbf.Level, numbers ...int32) error {
	if err := s.checkRoom(len(numbers)); err != nil {
		return err
	}
	return s.changed(s.store.Quantify(level, numbers))
}

// Clause adds a disjunction of literals to the latest frame, or for good if there is none. New variables go to level 0.
// Past [Options.Memory], the error matches [qbf.ErrMemory].
func (s *Session) Clause(literals ...int32) error {
	if err := s.checkRoom(len(literals)); err != nil {
		return err
	}
	return s.changed(s.store.AddNumbered(literals))
}

// checkRoom gives up what the engines have learnt, before it refuses more literals.
func (s *Session) checkRoom(literals int) error {
	if !s.quota.Allows(s.store.Bytes(0), s.store.Bytes(literals), func() { s.evict() }) {
		return fmt.Errorf("%w: the session has no room for more", qbf.ErrMemory)
	}
	return nil
}

// Push starts a frame.
func (s *Session) Push() { s.store.Push() }

// Pop removes the latest frame with its clauses. Variables stay.
func (s *Session) Pop() error {
	err := s.changed(s.store.Pop())
	if err == nil && s.store.IsCluttered() {
		s.compact()
	}
	return err
}

// compact keeps the cost of a question in step with the clauses that still count.
func (s *Session) compact() {
	s.evict()
	s.question = nil
	s.store.Compact(func(bytes int64) { s.makeRoom(bytes) })
}

// makeRoom reports whether so many more bytes fit, if need be without what the engines have learnt.
func (s *Session) makeRoom(bytes int64) bool {
	const negligible = 1 << 20
	return bytes < negligible || s.quota.Fits(bytes, func() { s.evict() })
}

func (s *Session) changed(err error) error {
	if err == nil {
		s.question = nil
	}
	return err
}

// Solve decides the formula with some literals made true, for this call only. They may be either player's. A variable
// can be assumed if all those of the earlier levels are, so a game is played by assuming the moves so far.
// Limits act as in [Solve], and the session goes on after them.
func (s *Session) Solve(ctx context.Context, assumptions ...int32) (Reply, error) {
	// A call that fails must leave the last verdict to be explained.
	if s.question == nil && s.store.IsCluttered() {
		s.compact()
	}
	assumed, err := s.store.Named(assumptions)
	if err != nil {
		return Reply{}, err
	}
	reason, err := s.solve(ctx, assumed)
	if reason != nil || err != nil {
		return Reply{Reason: reason}, err
	}
	return Reply{Verdict: s.answer.Verdict, Move: s.store.NumberedMove(s.answer.Move), Engine: s.answer.Source.Name, Source: s.source()}, nil
}

// source returns that of the last answer.
func (s *Session) source() Source {
	if s.answer.Source.IsIncremental {
		return Source{FromIncremental, s.answer.Source.Name}
	}
	return s.config.sourceOf(s.answer.Source.Name)
}

func (s *Session) settle(q *session.Question, r *race, by Source) session.Answer {
	return q.Settle(session.Source{Name: by.Name, IsIncremental: by.Kind == FromIncremental}, r.reply())
}

// Relevant returns the assumptions that mattered to the last verdict: with them it stays the same, whatever values the
// other assumed variables get. They need not be the fewest. Finding them may take a search of its own, by the
// engines that can; if the context ends first, or none can, all assumptions are returned.
func (s *Session) Relevant(ctx context.Context) ([]int32, error) {
	if s.question == nil {
		return nil, errors.New("there is no verdict to explain: solve first, and change nothing since")
	}
	if !s.answer.Explained && len(s.answer.Relevant) > 0 && len(s.residents) > 0 {
		q, err := s.question.Again()
		if err != nil {
			return nil, err
		}
		r, result, err := s.race(ctx, &inquiry{Question: q, standings: standings{residents: s.residents}, explains: true})
		switch {
		case err != nil:
			return nil, err
		case result.Verdict == s.answer.Verdict:
			s.answer = s.settle(q, r, result.Source)
		case result.Verdict != qbf.Unknown:
			return nil, fmt.Errorf("%w: %s says %s, but %s says %s", ErrDisagreement, s.answer.Source.Name, s.answer.Verdict, result.Engine, result.Verdict)
		}
	}
	return s.store.Numbered(s.answer.Relevant), nil
}

// solve leaves the answer in the session, or returns the reason why there is none.
func (s *Session) solve(ctx context.Context, assumed []qbf.Lit) (reason, _ error) {
	q, err := s.store.Pose(assumed)
	if err != nil {
		return nil, err
	}
	s.question = nil
	answer, known := q.Recall()
	if !known {
		r, result, err := s.race(ctx, &inquiry{Question: q, standings: s.standings})
		// A resident that has not joined the race cannot be dropped by it.
		if errors.Is(result.Reason, work.ErrMemory) && s.evict() > 0 {
			r, result, err = s.race(ctx, &inquiry{Question: q, standings: s.standings})
		}
		if result.Reason != nil || err != nil {
			return result.Reason, err
		}
		s.remember(r, result)
		answer = s.settle(q, r, result.Source)
	}
	s.question, s.answer = q, answer
	return nil, nil
}

func (s *Session) race(ctx context.Context, asked *inquiry) (*race, Result, error) {
	meter := work.NewMeter(&versionHost{work.Allowance{Stop: func() error { return context.Cause(ctx) }}, s})
	if reason := work.Run(func() { asked.version = asked.Version(meter) }); reason != nil {
		return nil, Result{Reason: reason}, nil
	}
	s.quota.Forget()
	c := s.config
	c.inquiry = asked
	r := newRace(ctx, asked.version.Formula, c)
	result, err := r.run(ctx)
	return r, result, err
}

func (s *Session) evict() (freed int64) {
	for _, r := range s.residents {
		freed += r.Held()
		r.Evict()
	}
	return freed
}

// versionHost holds the making of a question's formula to the room that the session leaves.
type versionHost struct {
	work.Allowance
	session *Session
}

func (h *versionHost) Reserve(bytes int64) error {
	if !h.session.makeRoom(bytes) {
		return work.ErrMemory
	}
	return nil
}
