package machine

import (
	"io/fs"
	"path"
	"slices"
	"strconv"
	"strings"
)

const cgroupMount = "sys/fs/cgroup"

func cgroupMemory(root fs.FS) int64 {
	bytes := int64(unlimited)
	for _, folder := range cgroupFolders(root, "memory") {
		for _, limit := range readLimits(root, folder, "memory.max", "memory.high", "memory.limit_in_bytes") {
			bytes = min(bytes, limit)
		}
	}
	return bytes
}

func cgroupProcessors(root fs.FS) int64 {
	processors := int64(unlimited)
	for _, folder := range cgroupFolders(root, "cpu") {
		// Without a quota, only the period is a positive number.
		if limits := readLimits(root, folder, "cpu.max", "cpu.cfs_quota_us", "cpu.cfs_period_us"); len(limits) == 2 {
			quota, period := limits[0], limits[1]
			processors = min(processors, (quota+period-1)/period)
		}
	}
	return processors
}

// cgroupFolders lists the process's groups and their ancestors, whose limits bind it too.
// In a container only the topmost may exist.
func cgroupFolders(root fs.FS, controller string) []string {
	membership, err := fs.ReadFile(root, "proc/self/cgroup")
	if err != nil {
		return nil
	}
	var folders []string
	for line := range strings.Lines(string(membership)) {
		fields := strings.SplitN(strings.TrimSpace(line), ":", 3)
		if len(fields) < 3 {
			continue
		}
		mount := cgroupMount
		if slices.Contains(strings.Split(fields[1], ","), controller) {
			mount = path.Join(cgroupMount, controller)
		} else if fields[1] != "" {
			continue
		}
		for group := path.Clean("/" + fields[2]); group != "/"; group = path.Dir(group) {
			folders = append(folders, path.Join(mount, group))
		}
		folders = append(folders, mount)
	}
	return folders
}

// readLimits returns the positive numbers in those of the files that exist.
func readLimits(root fs.FS, folder string, files ...string) []int64 {
	var limits []int64
	for _, file := range files {
		content, err := fs.ReadFile(root, path.Join(folder, file))
		if err != nil {
			continue
		}
		for word := range strings.FieldsSeq(string(content)) {
			if limit, err := strconv.ParseInt(word, 10, 64); err == nil && limit > 0 {
				limits = append(limits, limit)
			}
		}
	}
	return limits
}
