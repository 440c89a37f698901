package confine

import (
	"fmt"
	"os"
	"slices"
	"syscall"
	"time"
	"unsafe"

	"golang.org/x/sys/windows"

	"github.com/qrace/qrace/internal/base/machine"
)

const diesWithParent = false

// descendants is a job object, less the keeper. Every process that the keeper starts is born into it. Parents'
// ids would not do, since Windows leaves them stale and gives them out again.
type descendants struct{ job windows.Handle }

func becomeKeeper() (*descendants, error) {
	// The only handle is the keeper's, so its end is that of all members.
	var limits windows.JOBOBJECT_EXTENDED_LIMIT_INFORMATION
	limits.BasicLimitInformation.LimitFlags = windows.JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE
	job, err := windows.CreateJobObject(nil, nil)
	if err == nil {
		_, err = windows.SetInformationJobObject(job, windows.JobObjectExtendedLimitInformation, uintptr(unsafe.Pointer(&limits)), uint32(unsafe.Sizeof(limits)))
	}
	if err == nil {
		err = windows.AssignProcessToJobObject(job, windows.CurrentProcess())
	}
	if err != nil {
		return nil, fmt.Errorf("cannot make a job object for the solver: %w", err)
	}
	return &descendants{job}, nil
}

// queries are not local, since their addresses travel as numbers and a stack may move.
var queries struct {
	// list is JOBOBJECT_BASIC_PROCESS_ID_LIST.
	list struct {
		_, length uint32
		ids       [4096]uintptr
	}
	// accounts is JOBOBJECT_BASIC_ACCOUNTING_INFORMATION. Its times are in units of 100 ns.
	accounts struct {
		user, kernel, _, _ int64
		_                  [4]uint32
	}
}

func (d *descendants) members() (pids []int) {
	list := &queries.list
	list.length = 0
	// If there are more than fit, the list has the first.
	_ = windows.QueryInformationJobObject(d.job, windows.JobObjectBasicProcessIdList, uintptr(unsafe.Pointer(list)), uint32(unsafe.Sizeof(*list)), nil)
	for _, id := range list.ids[:list.length] {
		if int(id) != os.Getpid() {
			pids = append(pids, int(id))
		}
	}
	return pids
}

// processorTime takes the job's own account, which has the members that have ended too.
func (d *descendants) processorTime([]int) time.Duration {
	accounts := &queries.accounts
	_ = windows.QueryInformationJobObject(d.job, windows.JobObjectBasicAccountingInformation, uintptr(unsafe.Pointer(accounts)), uint32(unsafe.Sizeof(*accounts)), nil)
	return 100*time.Duration(accounts.user+accounts.kernel) - machine.ProcessorTime()
}

// kill spares the keeper, which has yet to answer, so it cannot end the job as a whole.
func (d *descendants) kill() {
	for deadline := time.Now().Add(killPatience); time.Now().Before(deadline); time.Sleep(time.Millisecond) {
		members := d.members()
		if len(members) == 0 {
			return
		}
		for _, pid := range members {
			d.terminate(pid)
		}
	}
}

// terminate asks again once it has a handle, which keeps the id from going to another process.
func (d *descendants) terminate(pid int) {
	process, err := windows.OpenProcess(windows.PROCESS_TERMINATE, false, uint32(pid))
	if err != nil {
		return
	}
	if slices.Contains(d.members(), pid) {
		_ = windows.TerminateProcess(process, 1)
	}
	_ = windows.CloseHandle(process)
}

// park cannot stop a process here, so the program runs on.
func (*descendants) park(bool) {}

func (d *descendants) reap() time.Duration { return d.processorTime(nil) }

func killGroup(int) {}

func attributes(_, _ bool) *syscall.SysProcAttr { return nil }

func kernelPeak(*os.ProcessState) (bytes int64, isOwn bool) { return 0, false }
