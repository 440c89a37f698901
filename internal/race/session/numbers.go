package session

import (
	"fmt"
	"math"
	"slices"

	"github.com/qrace/qrace/qbf"
)

// MaxLevel is the last level that a variable can be added to.
const MaxLevel = 1 << 20

// Quantify adds variables to a level. After an error, nothing has changed.
func (s *Store) Quantify(level qbf.Level, numbers []int32) error {
	if level > MaxLevel {
		return fmt.Errorf("level %d is past the limit of %d", level, MaxLevel)
	}
	sorted := slices.Sorted(slices.Values(numbers))
	for i, number := range sorted {
		name, known := s.find(number)
		switch {
		case number <= 0:
			return fmt.Errorf("cannot bind %d: a variable is a positive number", number)
		case known && s.roles[name] != numbered:
			return s.madeUp(name)
		case known:
			return fmt.Errorf("variable %d is on level %d already", number, s.levels[name])
		case i > 0 && number == sorted[i-1]:
			return fmt.Errorf("variable %d is bound twice", number)
		}
	}
	if err := s.checkRoom(len(numbers)); err != nil {
		return err
	}
	for _, number := range numbers {
		s.Declare(level, number)
	}
	s.waste += len(numbers) // unless clauses take them up
	return nil
}

func (s *Store) madeUp(name qbf.Var) error {
	return fmt.Errorf("%d is the number of one of the circuit's gates, or of a variable that a gate quantifies", s.numbers[name])
}

func (s *Store) checkRoom(items int) error {
	if len(s.levels)+len(s.dormant.places)+items > qbf.MaxVars || s.literals+items >= qbf.MaxLiterals || s.base.NumClauses()+len(s.clauses) >= qbf.MaxClauses {
		return fmt.Errorf("the session is past the limit of %d variables, %d clauses or %d literals", qbf.MaxVars, qbf.MaxClauses, qbf.MaxLiterals)
	}
	return nil
}

// AddNumbered adds a clause, and its new variables to level 0. After an error, nothing has changed.
func (s *Store) AddNumbered(literals []int32) error {
	if at := slices.IndexFunc(literals, func(l int32) bool { return l == 0 || l == math.MinInt32 }); at >= 0 {
		return fmt.Errorf("%d is not a literal", literals[at])
	}
	if err := s.checkRoom(len(literals)); err != nil {
		return err
	}
	for _, literal := range literals {
		if name, known := s.names[max(literal, -literal)]; known && s.roles[name] != numbered {
			return s.madeUp(name)
		}
	}
	clause := make([]qbf.Lit, len(literals))
	for i, literal := range literals {
		name, known := s.find(max(literal, -literal))
		if !known {
			name = s.Declare(0, max(literal, -literal))
		}
		clause[i] = name.Lit(literal > 0)
	}
	s.Add(clause...)
	return nil
}

// Named translates literals of known variables.
func (s *Store) Named(literals []int32) (lits []qbf.Lit, _ error) {
	for _, literal := range literals {
		name, known := s.find(max(literal, -literal))
		if !known {
			return nil, fmt.Errorf("%d is no literal of a variable that the session has", literal)
		} else if s.roles[name] != numbered {
			return nil, s.madeUp(name)
		}
		lits = append(lits, name.Lit(literal > 0))
	}
	return lits, nil
}

// Numbered translates literals back, and leaves out those that are not the caller's.
func (s *Store) Numbered(lits []qbf.Lit) (literals []int32) {
	for _, l := range lits {
		if s.roles[l.Var()] == numbered {
			literals = append(literals, s.numberOf(l))
		}
	}
	return literals
}

func (s *Store) numberOf(l qbf.Lit) int32 { return s.numbers[l.Var()] * (1 - 2*int32(l&1)) }
