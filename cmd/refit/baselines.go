package main

import "github.com/qrace/qrace/internal/race/plan"

// equalShares gives every racer the same weight.
func equalShares(m plan.Model) policy {
	return func(form plan.Form, probe plan.Probe) []plan.Entry {
		entries := m.Entries(form, probe)
		for i := range entries {
			entries[i].Weight = 1
		}
		return entries
	}
}

// handSet weighs racers by rules of thumb: elimination by the width, search by the prefix, and 1 for the rest.
func handSet(m plan.Model) policy {
	return func(form plan.Form, probe plan.Probe) []plan.Entry {
		search, elimination := 1.5, 0.5
		if probe.Alternations > 2 {
			search = 2.5
		}
		if probe.InsideOutWidth <= 60 {
			elimination = 3
		} else if probe.InsideOutWidth <= 300 {
			elimination = 1.5
		}
		weights := map[string]float64{
			"expansion/read": 2, "expansion/gentle": 4, "expansion/light": 2, "expansion/heavy": 4,
			"abstraction/read": search, "abstraction/light": search / 2, "abstraction/heavy": 4,
			"qcdcl/read": search, "qcdcl/light/dependencies=learned": search / 2, "qcdcl/heavy": search / 2,
			"qbdd/read": elimination, "qbdd/light": elimination / 2, "qmres/read": elimination / 2, "zqsat/read": elimination / 4,
		}
		entries := m.Entries(form, probe)
		for i, e := range entries {
			if entries[i].Weight = weights[e.String()]; entries[i].Weight == 0 {
				entries[i].Weight = 1
			}
		}
		return entries
	}
}
