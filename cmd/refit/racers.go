package main

import (
	"strings"

	"github.com/qrace/qrace/internal/race/plan"
)

// candidates are the racers of the default plan. Every engine is among them.
const candidates = `
	expansion/read expansion/light expansion/heavy expansion/heavy/follow=true
	abstraction/read abstraction/light abstraction/heavy qcdcl/read qcdcl/light/dependencies=learned
	circuit/read aig/read skolem/read skolem/heavy ehsp/read unfold/read unfold/light
	qbdd/read qbdd/read/gates=only/layout=prefix/restart=0 qbdd/light
	qmres/read zqsat/read dynqbf/read partition/read retro/read
	preprocess/gentle preprocess/light preprocess/heavy`

// parseRacers reads names that are separated by spaces or commas.
func parseRacers(names string) ([]plan.Racer, error) {
	var racers []plan.Racer
	for name := range strings.FieldsSeq(strings.ReplaceAll(names, ",", " ")) {
		var r plan.Racer
		if err := r.UnmarshalText([]byte(name)); err != nil {
			return nil, err
		}
		racers = append(racers, r)
	}
	return racers, nil
}
