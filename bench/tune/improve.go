package tune

import (
	"cmp"
	"maps"
	"slices"

	"github.com/qrace/qrace/internal/base/option"
	"github.com/qrace/qrace/internal/race/plan"
	"github.com/qrace/qrace/internal/solver/preprocess"
)

// patience is how many mutants in a row may go unrun before the search ends.
const patience = 100

// improve races mutants of the mix's members against their parents.
func (s *search) improve(end float64) {
	s.limit = end
	seen := map[string]bool{}
	for _, c := range s.pool {
		seen[c.racer.String()+" "] = true
	}
	for idle := 0; idle < patience && s.failure == nil; idle++ {
		_, members := s.mix()
		if len(members) == 0 {
			return
		}
		parent, before := members[s.rng.IntN(len(members))], s.spent
		child := s.mutate(parent)
		if name := child.racer.String() + " " + child.preprocessing.String(); !seen[name] {
			seen[name] = true
			if s.beats(child, parent) {
				s.pool = append(s.pool, child)
				s.try("extending", child, slices.Concat(s.solved, head(s.unsolved, 3*s.Parallel)),
					func(instance string) float64 { return min(s.timeout/2, 2*s.best[instance]) })
			}
		}
		if s.spent > before {
			idle = 0
		}
	}
}

// beats drops a child as soon as it is behind, and asks for a margin that luck seldom gives.
func (s *search) beats(child, parent *candidate) bool {
	instances := slices.Sorted(maps.Keys(parent.times))
	slices.SortStableFunc(instances, func(a, b string) int { return cmp.Compare(parent.times[a], parent.times[b]) })
	var ours, theirs float64
	for group := range slices.Chunk(instances[max(len(instances)-5*s.Parallel, 0):], s.Parallel) {
		for _, instance := range group {
			theirs += parent.times[instance]
		}
		allowed := 1.2*theirs + trivial - ours
		s.try("trying", child, group, func(string) float64 { return allowed })
		for _, instance := range group {
			ours += child.time(instance)
		}
		if ours > 1.2*theirs+trivial {
			return false
		}
	}
	return ours < 0.8*theirs-trivial/2
}

func (s *search) mutate(parent *candidate) *candidate {
	child := newCandidate(parent.racer, parent.preprocessing, 0)
	switch draw := s.rng.IntN(6); {
	case draw == 0:
		child.racer.Form = plan.Forms()[s.rng.IntN(len(plan.Forms()))]
	case draw == 1 && child.racer.Form != plan.AsRead:
		// The form stands for the preprocessor's setting.
		table := slices.DeleteFunc(slices.Clone(preprocess.Options()), func(o option.Option) bool { return o.Name == "setting" })
		child.preprocessing = s.neighbour(table, child.preprocessing)
	default:
		child.racer.Settings = s.neighbour(s.optionsOf(child.racer.Engine), child.racer.Settings)
	}
	return child
}

func (s *search) neighbour(table option.Table, settings option.Settings) option.Settings {
	if len(table) == 0 {
		return settings
	}
	changed, o := option.Settings{}, table[s.rng.IntN(len(table))]
	maps.Copy(changed, settings)
	if changed[o.Name] = o.Near(s.rng, cmp.Or(settings[o.Name], o.Default)); changed[o.Name] == o.Default {
		delete(changed, o.Name)
	}
	return changed
}

func (s *search) optionsOf(name string) option.Table {
	for _, engine := range s.Engines {
		if engine.Name == name {
			return engine.Options
		}
	}
	return nil
}
