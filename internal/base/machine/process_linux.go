package machine

import (
	"bytes"
	"fmt"
	"os"
	"strconv"
	"strings"
)

// Linux is asked directly, since gopsutil's packages for processes and processors read /proc/stat at every start.

// UsageOf returns a process's memory, or nothing if it is gone or hidden.
func UsageOf(pid int) (usage Usage) {
	text, _ := readSystemFile("/proc/" + strconv.Itoa(pid) + "/statm")
	if pages := bytes.Fields(text); len(pages) >= 2 {
		virtual, _ := strconv.ParseInt(string(pages[0]), 10, 64)
		resident, _ := strconv.ParseInt(string(pages[1]), 10, 64)
		usage = Usage{resident * int64(os.Getpagesize()), virtual * int64(os.Getpagesize())}
	}
	return usage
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
		// The program's name, in brackets, may hold anything.
		status, _ := os.ReadFile("/proc/" + folder.Name() + "/stat")
		var state string
		var parent int
		if _, err := fmt.Sscan(string(status[bytes.LastIndexByte(status, ')')+1:]), &state, &parent); err == nil {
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
