package machine

import (
	"os"
	"slices"
	"testing"
)

func TestThisProcessIsSeen(t *testing.T) {
	if usage := UsageOf(os.Getpid()); usage.Resident < 1<<20 || usage.Virtual < usage.Resident {
		t.Errorf("got %+v", usage)
	}
	if !slices.Contains(ChildrenByParent()[os.Getppid()], os.Getpid()) {
		t.Error("it is not among its parent's children")
	}
}
