package machine

import (
	"io/fs"
	"path"
	"slices"
	"strconv"
	"strings"
)

const cgroupMount = "sys/fs/cgroup"

// cgroupMemory returns what the groups' limits leave to a process that holds own bytes.
func cgroupMemory(root fs.FS, own int64) int64 {
	bytes := int64(unlimited)
	for _, folder := range cgroupFolders(root, "memory") {
		// Version 1 writes "no limit" as a huge number.
		if limits := readLimits(root, folder, "memory.max", "memory.high", "memory.limit_in_bytes"); len(limits) > 0 && slices.Min(limits) < unlimited/2 {
			limit := slices.Min(limits)
			// What others hold may be let go, so a full group still leaves a little to try with.
			bytes = min(bytes, max(limit-max(cgroupUsage(root, folder)-own, 0), limit/16))
		}
	}
	return bytes
}

// cgroupUsage returns what a group holds, less the cached files that the kernel would give up.
func cgroupUsage(root fs.FS, folder string) int64 {
	usage := readLimits(root, folder, "memory.current", "memory.usage_in_bytes")
	statistics, err := fs.ReadFile(root, path.Join(folder, "memory.stat"))
	if len(usage) == 0 || err != nil {
		return 0
	}
	bytes := map[string]int64{}
	for line := range strings.Lines(string(statistics)) {
		name, value, _ := strings.Cut(strings.TrimSpace(line), " ")
		bytes[name], _ = strconv.ParseInt(value, 10, 64)
	}
	// Version 1 counts the groups beneath only in the totals.
	return usage[0] - max(bytes["active_file"]+bytes["inactive_file"], bytes["total_active_file"]+bytes["total_inactive_file"]) - bytes["slab_reclaimable"]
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
