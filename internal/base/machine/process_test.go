package machine

import (
	"os"
	"runtime"
	"testing"
	"time"
)

func TestThisProcessIsSeen(t *testing.T) {
	if usage := UsageOf(os.Getpid()); usage.Resident < 1<<20 || runtime.GOOS == "linux" && usage.Virtual < usage.Resident {
		t.Errorf("got %+v", usage)
	}
	const spent, slack = 100 * time.Millisecond, 30 * time.Millisecond
	for ProcessorTime() < spent {
		runtime.Gosched()
	}
	if seen := ProcessorTimeOf(os.Getpid()); seen < spent-slack || seen > ProcessorTime()+slack {
		t.Errorf("it has used %v, and is seen to have used %v", ProcessorTime(), seen)
	}
}
