package machine

import (
	"os"
	"slices"
	"testing"
)

func TestThisProcessIsAmongItsParentsChildren(t *testing.T) {
	if children := ChildrenByParent()[os.Getppid()]; !slices.Contains(children, os.Getpid()) {
		t.Errorf("they are %v", children)
	}
}
