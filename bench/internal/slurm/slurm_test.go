package slurm

import (
	"maps"
	"slices"
	"testing"
	"time"
)

func TestCapacity(t *testing.T) {
	for text, want := range map[string]Capacity{
		"MaxArraySize = 1001\nMaxJobCount   = 10000\nSelectTypeParameters = CR_CORE_MEMORY\n": {1001, 10000, true},
		"MaxArraySize = 100001\nSchedulerParameters = bf_continue,max_array_tasks=50\n":       {ArraySize: 50},
		"MaxArraySize = 0\n": {},
	} {
		if got, err := parseCapacity(text); got != want || (err != nil) != (want.ArraySize == 0) {
			t.Errorf("%q: got %+v (%v)", text, got, err)
		}
	}
}

func TestUnfamiliarStatesAreActive(t *testing.T) {
	got := parseQueue("CLUSTER: a\ntask|PENDING|JobHeldUser\ntask|SUSPENDED|None\ntask|COMPLETING|None\ntask|TIMEOUT|TimeLimit\ntask|NEW|None\n")
	want := map[string]int{"pending (JobHeldUser)": 1, "suspended": 1, "completing": 1, "timeout": 1, "new": 1}
	if got.Active != 4 || got.Stuck != "JobHeldUser" || !maps.Equal(got.States, want) {
		t.Errorf("got %+v", got)
	}
}

func TestRequestLeavesMemoryWhereItWouldBeRefused(t *testing.T) {
	needs, base := Needs{2, 1<<30 + 1, 61 * time.Second}, []string{"--cpus-per-task=2", "--time=2"}
	if got := (Cluster{}).request(Capacity{SchedulesMemory: true}, needs); !slices.Equal(got, append(base, "--mem=1025M")) {
		t.Errorf("got %q", got)
	}
	if got := (Cluster{}).request(Capacity{}, needs); !slices.Equal(got, base) {
		t.Errorf("memory is no resource: got %q", got)
	}
	if got := (Cluster{[]string{"--mem-per-cpu=1G"}}).request(Capacity{SchedulesMemory: true}, needs); !slices.Equal(got, base) {
		t.Errorf("memory by processor: got %q", got)
	}
}

func TestReservedOptions(t *testing.T) {
	for option, allowed := range map[string]bool{
		"--qos=long": true, "-plong": true, "--wait-all-nodes=1": true, "--array=1-3": false, "-Jx": false, "--wait": false, "long": false, "-": false,
	} {
		if err := (Cluster{[]string{option}}).Validate(); (err == nil) != allowed {
			t.Errorf("%s: got %v", option, err)
		}
	}
}
