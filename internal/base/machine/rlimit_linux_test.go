package machine

import (
	"os"
	"regexp"
	"strconv"
	"testing"

	"golang.org/x/sys/unix"
)

func TestTheDataLimitCountsWhatIsMappedAlready(t *testing.T) {
	const untouched, room = 256 << 20, 400 << 20
	mapping, err := unix.Mmap(-1, 0, untouched, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_PRIVATE|unix.MAP_ANON)
	if err != nil {
		t.Fatal(err)
	}
	defer unix.Munmap(mapping) //nolint:errcheck // the test is over
	status, _ := os.ReadFile("/proc/self/status")
	data, _ := strconv.ParseUint(regexp.MustCompile(`VmData:\s*(\d+)`).FindStringSubmatch(string(status))[1], 10, 64)
	var before unix.Rlimit
	if unix.Getrlimit(unix.RLIMIT_DATA, &before) != nil || unix.Setrlimit(unix.RLIMIT_DATA, &unix.Rlimit{Cur: data<<10 + room, Max: before.Max}) != nil {
		t.Skip("the limit cannot be set")
	}
	defer unix.Setrlimit(unix.RLIMIT_DATA, &before) //nolint:errcheck // the test is over
	if more := MemoryUpTo(unlimited) - ownUsage().Resident; more > room/2 {
		t.Errorf("with room for %d MiB, it would take %d more", room>>20, more>>20)
	}
	if !CanMap(room/2) || CanMap(room) {
		t.Errorf("half the room fits: %v; all of it: %v", CanMap(room/2), CanMap(room))
	}
}
