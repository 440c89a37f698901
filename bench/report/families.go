package report

import (
	"cmp"
	"fmt"
	"maps"
	"path"
	"slices"
	"strings"

	"github.com/qrace/qrace/bench/journal"
)

// folderOf returns the folder that makes a row's family, with forward slashes. A journal from
// another program may name a family that is no folder.
func folderOf(row *journal.Row) string {
	name := row.Instance
	if !strings.HasPrefix(name, "/") {
		name = strings.ReplaceAll(name, `\`, "/")
	}
	// The conversion replaces bytes that are not UTF-8, as storing the family did.
	if folder := path.Dir(name); string([]rune(path.Base(folder))) == row.Family {
		return folder
	}
	return row.Family
}

// ending returns the last parts of a folder's path.
func ending(folder string, parts int) string {
	all := strings.Split(folder, "/")
	return strings.Join(all[max(len(all)-parts, 0):], "/")
}

// nameFamilies names each folder by as much of its path as tells it from the others.
func (r *Report) nameFamilies() {
	homes := r.homes()
	depths := map[string]int{}
	for _, x := range r.instances {
		x.family = homes.of(folderOf(x.first))
		depths[x.family] = 1
	}
	for clash := true; clash; {
		bearers := map[string]int{}
		for folder, depth := range depths {
			bearers[ending(folder, depth)]++
		}
		// Folders side by side are named alike: mult/unsat beside mult/sat.
		deeper := map[string]bool{}
		for folder, depth := range depths {
			if bearers[ending(folder, depth)] > 1 {
				deeper[path.Dir(folder)] = true
			}
		}
		for folder := range depths {
			if deeper[path.Dir(folder)] {
				depths[folder]++
			}
		}
		clash = len(deeper) > 0
	}
	for _, x := range r.instances {
		x.family = ending(x.family, depths[x.family])
	}
}

// homes leads from a folder to the one of which it is a copy.
type homes map[string]string

func (h homes) of(folder string) string {
	for h[folder] != "" {
		folder = h[folder]
	}
	return folder
}

// homes takes folders of one name for one family if they hold the same file, as on two machines.
func (r *Report) homes() homes {
	h := homes{}
	for _, x := range r.instances {
		for _, run := range r.runs {
			if row := x.rows[run]; row != nil && row.Instance != x.path && row.Family == x.first.Family {
				if other, home := h.of(folderOf(row)), h.of(folderOf(x.first)); other != home {
					h[other] = home
				}
			}
		}
	}
	return h
}

// families returns the families' names in order, and their instances.
func (r *Report) families() ([]string, map[string][]*instance) {
	members := map[string][]*instance{}
	for _, x := range r.instances {
		members[x.family] = append(members[x.family], x)
	}
	return slices.Sorted(maps.Keys(members)), members
}

// keepFamilies drops the instances that were not asked for, and the runs that have no others.
func (r *Report) keepFamilies() error {
	if len(r.options.Families) == 0 {
		return nil
	}
	names, _ := r.families()
	wanted := map[string]bool{}
	for _, pattern := range r.options.Families {
		fits := func(name string) bool {
			matched, _ := path.Match(pattern, name)
			return matched || name == cmp.Or(strings.TrimSuffix(pattern, "/"), pattern)
		}
		found := false
		for _, name := range names {
			if fits(name) || slices.ContainsFunc(strings.Split(name, "/"), fits) {
				wanted[name], found = true, true
			}
		}
		if !found {
			return fmt.Errorf("no family is named %q; there are %q", pattern, names)
		}
	}
	r.instances = slices.DeleteFunc(r.instances, func(x *instance) bool { return !wanted[x.family] })
	r.runs = slices.DeleteFunc(r.runs, func(run string) bool { return len(r.rowsOf(run)) == 0 })
	return nil
}
