package batch

import (
	"errors"
	"os"
	"slices"

	"github.com/qrace/qrace/bench/journal"
	"github.com/qrace/qrace/internal/bench/adapt"
)

// adaptFlag stands among a configuration's arguments, since it changes what the solver does. No child gets it.
const adaptFlag = "--adapt"

// teachers holds what each adapting solver has learnt, by the digest of its configuration.
type teachers map[string]*adapt.Lessons

func teachersOf(tasks []*task) teachers {
	all := teachers{}
	for _, t := range tasks {
		if all[t.Solver.Digest] == nil && slices.Contains(t.Solver.Arguments, adaptFlag) {
			all[t.Solver.Digest] = new(adapt.Lessons)
		}
	}
	return all
}

func (all teachers) learn(row journal.Row) {
	if lessons := all[row.Configuration.Digest]; lessons != nil {
		lessons.Learn(row)
	}
}

// arguments returns the flags for a task's child, and what to call when it has ended.
func (all teachers) arguments(t *task) (arguments []string, done func(), err error) {
	lessons := all[t.Solver.Digest]
	if lessons == nil {
		return t.Solver.Arguments, func() {}, nil
	}
	arguments = slices.DeleteFunc(slices.Clone(t.Solver.Arguments), func(argument string) bool { return argument == adaptFlag })
	opening := lessons.For(t.Instance)
	if opening == nil {
		return arguments, func() {}, nil
	}
	file, err := os.CreateTemp("", "qrace-*.toml")
	if err != nil {
		return nil, nil, err
	}
	done = func() { _ = os.Remove(file.Name()) }
	if err := errors.Join(opening.Write(file), file.Close()); err != nil {
		done()
		return nil, nil, err
	}
	return append(arguments, profileFlag+"="+file.Name()), done, nil
}
