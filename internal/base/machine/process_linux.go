package machine

import (
	"bytes"
	"os"
	"strconv"
	"strings"
	"time"
)

// Linux is asked directly, since gopsutil's packages for processes and processors read /proc/stat at every start.

// UsageOf returns a process's memory, or nothing if it is gone or hidden.
func UsageOf(pid int) (usage Usage) {
	text, _ := readSystemFile("/proc/" + strconv.Itoa(pid) + "/statm")
	if pages := bytes.Fields(text); len(pages) >= 6 {
		size := int64(os.Getpagesize())
		usage = Usage{Virtual: size * numberIn(pages[0]), Resident: size * numberIn(pages[1]), Data: size * numberIn(pages[5])}
	}
	return usage
}

func numberIn(field []byte) int64 {
	number, _ := strconv.ParseInt(string(field), 10, 64)
	return number
}

// statusOf returns the fields that follow the program's name, which may hold anything.
func statusOf(pid int) [][]byte {
	text, _ := readSystemFile("/proc/" + strconv.Itoa(pid) + "/stat")
	return bytes.Fields(text[bytes.LastIndexByte(text, ')')+1:])
}

// ProcessorTimeOf returns that of a process, and of the children that it has waited for.
func ProcessorTimeOf(pid int) (used time.Duration) {
	// The fields are utime, stime, cutime and cstime, in units of USER_HZ.
	const first, end, tick = 11, 15, 10 * time.Millisecond
	if fields := statusOf(pid); len(fields) >= end {
		for _, ticks := range fields[first:end] {
			used += tick * time.Duration(numberIn(ticks))
		}
	}
	return used
}

// ChildrenByParent returns the whole table of processes.
func ChildrenByParent() map[int][]int {
	table := map[int][]int{}
	folders, _ := os.ReadDir("/proc")
	for _, folder := range folders {
		pid, err := strconv.Atoi(folder.Name())
		if err != nil {
			continue
		}
		if fields := statusOf(pid); len(fields) > 1 {
			parent := int(numberIn(fields[1]))
			table[parent] = append(table[parent], pid)
		}
	}
	return table
}

// Hardware returns the processors' model, if it is known, and how many the machine has.
func Hardware() (model string, processors int) {
	text, _ := os.ReadFile("/proc/cpuinfo")
	for line := range strings.Lines(string(text)) {
		switch key, value, _ := strings.Cut(line, ":"); strings.TrimSpace(key) {
		case "processor":
			processors++
		case "model name":
			model = value
		}
	}
	return model, processors
}
