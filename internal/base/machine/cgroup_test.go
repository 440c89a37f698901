package machine

import (
	"testing"
)

func TestCgroupLimits(t *testing.T) {
	for name, c := range map[string]struct {
		files              map[string]string
		memory, processors int64
	}{
		"no cgroups": {nil, unlimited, unlimited},
		"v2 without limits": {map[string]string{
			"proc/self/cgroup":           "0::/a\n",
			"sys/fs/cgroup/a/memory.max": "max\n",
			"sys/fs/cgroup/a/cpu.max":    "max 100000\n",
		}, unlimited, unlimited},
		"v2 with a stricter parent": {map[string]string{
			"proc/self/cgroup":             "0::/a/b\n",
			"sys/fs/cgroup/a/b/memory.max": "9000\n",
			"sys/fs/cgroup/a/memory.max":   "4000\n",
			"sys/fs/cgroup/a/b/cpu.max":    "250000 100000\n",
		}, 4000, 3},
		"v2 shared with others": {map[string]string{
			"proc/self/cgroup":               "0::/a\n",
			"sys/fs/cgroup/a/memory.max":     "9000\n",
			"sys/fs/cgroup/a/memory.current": "8000\n",
			"sys/fs/cgroup/a/memory.stat":    "anon 3100\nfile 4900\ninactive_file 4000\nactive_file 900\n",
		}, 6000, unlimited},
		"v1 in a container": {map[string]string{
			"proc/self/cgroup":                           "5:memory:/docker/x\n4:cpu,cpuacct:/docker/x\n3:cpuset:/\n",
			"sys/fs/cgroup/memory/memory.limit_in_bytes": "7000\n",
			"sys/fs/cgroup/cpu/cpu.cfs_quota_us":         "50000\n",
			"sys/fs/cgroup/cpu/cpu.cfs_period_us":        "100000\n",
		}, 7000, 1},
		"v1 beneath a hidden parent": {map[string]string{
			"proc/self/cgroup":                           "5:memory:/pod/x\n",
			"sys/fs/cgroup/memory/memory.limit_in_bytes": "9223372036854771712\n",
			"sys/fs/cgroup/memory/memory.stat":           "rss 100\nhierarchical_memory_limit 5000\nhierarchical_memsw_limit 300\n",
		}, 5000, unlimited},
		"v1 without a quota": {map[string]string{
			"proc/self/cgroup":                    "4:cpu,cpuacct:/\n",
			"sys/fs/cgroup/cpu/cpu.cfs_quota_us":  "-1\n",
			"sys/fs/cgroup/cpu/cpu.cfs_period_us": "100000\n",
		}, unlimited, unlimited},
	} {
		root := func(path string) ([]byte, error) { return []byte(c.files[path[1:]]), nil }
		if memory, processors := cgroupMemory(root, 100), cgroupProcessors(root); memory != c.memory || processors != c.processors {
			t.Errorf("%s: got %d bytes and %d processors, want %d and %d", name, memory, processors, c.memory, c.processors)
		}
	}
}
