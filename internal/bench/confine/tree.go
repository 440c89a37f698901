package confine

import (
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/qrace/qrace/internal/base/machine"
)

// descendants lists the processes below this one.
func descendants() []int { return descendantsOf(os.Getpid()) }

func descendantsOf(root int) []int {
	children := listedChildren
	if _, err := os.Stat(fmt.Sprintf("/proc/%d/task/%[1]d/children", os.Getpid())); err != nil {
		table := machine.ChildrenByParent()
		children = func(pid int) []int { return table[pid] }
	}
	tree, seen := []int{root}, map[int]bool{root: true}
	for i := 0; i < len(tree); i++ {
		for _, child := range children(tree[i]) {
			// A process that is adopted during the walk shows twice.
			if !seen[child] {
				tree, seen[child] = append(tree, child), true
			}
		}
	}
	return tree[1:]
}

// listedChildren asks Linux, which is far cheaper than reading the whole process table.
func listedChildren(pid int) (children []int) {
	lists, _ := filepath.Glob(fmt.Sprintf("/proc/%d/task/*/children", pid))
	for _, list := range lists {
		text, _ := os.ReadFile(list)
		for word := range strings.FieldsSeq(string(text)) {
			if child, err := strconv.Atoi(word); err == nil {
				children = append(children, child)
			}
		}
	}
	return children
}

func resident(pids []int) (bytes int64) {
	for _, pid := range pids {
		bytes += machine.UsageOf(pid).Resident
	}
	return bytes
}
