//go:build !portable

package confine

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"time"

	"golang.org/x/sys/unix"

	"github.com/qrace/qrace/internal/base/machine"
)

const diesWithParent = true

func dieWithParent(attributes *syscall.SysProcAttr) { attributes.Pdeathsig = syscall.SIGKILL }

// descendants is all the processes below a keeper.
type descendants struct{}

func becomeKeeper() (*descendants, error) {
	// Orphans below come to this process and not to init, so none can leave the tree.
	_ = unix.Prctl(unix.PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)
	// Under another name it outlives "killall -9 qrace", and can clear up after it.
	_ = os.WriteFile("/proc/self/comm", []byte("solver-keeper"), 0)
	return new(descendants), nil
}

func (*descendants) members() []int {
	children := listedChildren
	if _, err := os.Stat(fmt.Sprintf("/proc/%d/task/%[1]d/children", os.Getpid())); err != nil {
		table := machine.ChildrenByParent()
		children = func(pid int) []int { return table[pid] }
	}
	return below(os.Getpid(), children)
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

// reap leaves this process without descendants, and returns the processor time that they all took.
func (d *descendants) reap() time.Duration {
	for deadline := time.Now().Add(killPatience); time.Now().Before(deadline); {
		reaped, err := syscall.Wait4(-1, nil, syscall.WNOHANG, nil)
		if errors.Is(err, syscall.ECHILD) {
			break
		}
		if reaped <= 0 {
			d.kill()
			time.Sleep(time.Millisecond)
		}
	}
	var usage syscall.Rusage
	_ = syscall.Getrusage(syscall.RUSAGE_CHILDREN, &usage)
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}
