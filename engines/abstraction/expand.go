package abstraction

import (
	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/qbf"
)

// scopeCopy is an inner existential scope's variables in an outer scope's SAT solver, for one
// sequence of universal values between the two.
type scopeCopy struct {
	vars []qbf.Var // 0 until used: that is the outer scope's own first variable
}

type copyKey struct {
	parent *scopeCopy
	scope  *scope
	played string
}

// refineByExpansion gives an existential scope the clauses below a child, under the universal values
// that were last played there. Its choice must win against any values, so against these too.
func (s *solver) refineByExpansion(sc, child *scope) {
	if s.expand == "none" || s.expand == "innermost" && child.height > 1 || sc.copied >= s.maxCopies*len(sc.children) {
		return
	}
	if sc.copies == nil {
		sc.copies = map[copyKey]*scopeCopy{}
	}
	sc.copied++
	s.copies++
	s.expandBelow(sc, child, child, nil)
}

func (s *solver) expandBelow(sc, child, universal *scope, parent *scopeCopy) {
	if len(universal.played) == 0 {
		return
	}
	for i, v := range universal.vars {
		s.setTrue(v.Lit(universal.played[i] == 0))
	}
	inner := universal.children[0]
	key := copyKey{parent, inner, string(universal.played)}
	instance, known := sc.copies[key]
	if !known {
		work.Check(s.meter.Reserve(int64(4*work.EntryBytes + len(key.played))))
		instance = &scopeCopy{work.Make[qbf.Var](s.meter, len(inner.vars))}
		sc.copies[key] = instance
	}
	s.meter.Tick(len(universal.vars) + len(inner.vars))
	for i, v := range inner.vars {
		s.copyOf[v] = &instance.vars[i]
	}
	if !known {
		for _, c := range inner.clauses {
			s.copyClause(sc, child, c)
		}
	}
	for _, next := range inner.children {
		s.expandBelow(sc, child, next, instance)
	}
}

func (s *solver) copyClause(sc, child *scope, c clauseID) {
	h := s.outside(child, s.whole(c))
	inner := s.Literals(c)[h.length:]
	s.meter.Tick(len(inner))
	for _, l := range inner {
		if s.isTrue[l] && s.formula.Quantifier(l.Var()) == qbf.ForAll {
			return
		}
	}
	s.clause = s.appendSatisfying(s.clause[:0], sc, h)
	for _, l := range inner {
		if s.formula.Quantifier(l.Var()) == qbf.ForAll {
			continue
		}
		copied := s.copyOf[l.Var()]
		if *copied == 0 {
			*copied = sc.sat.NewVar()
		}
		s.clause = append(s.clause, copied.Lit(l.Positive()))
	}
	sc.sat.AddClause(s.clause...)
}
