package slurm

import (
	"errors"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"
)

func TestCapacity(t *testing.T) {
	for text, want := range map[string]Capacity{
		"MaxArraySize = 1001\nMaxJobCount   = 10000\nSelectTypeParameters = CR_CPU_MEMORY\n": {1001, 10000, true},
		"MaxArraySize = 100001\nSchedulerParameters = bf_continue,max_array_tasks=50\n":      {ArraySize: 50},
		"MaxArraySize = 0\n": {},
	} {
		got, err := parseConfiguration(strings.Split(text, "\n")).capacity(t.Context(), defaultCluster, nil)
		if got != want || (err != nil) != (want.ArraySize == 0) {
			t.Errorf("%q: got %+v (%v)", text, got, err)
		}
	}
}

// The partitions are as Slurm 22.05 printed them, less most keys.
const scontrol = `#!/bin/sh
case $* in
*config) echo "MaxArraySize            = 1001
SelectTypeParameters    = $GLOBAL" ;;
*partition) echo "PartitionName=main Default=NO SelectTypeParameters=NONE TRES=cpu=4,mem=8000M,node=1,billing=4
PartitionName=mem Default=YES SelectTypeParameters=CR_CORE_MEMORY TRES=cpu=4,mem=8000M,node=1,billing=4
PartitionName=nomem Default=NO SelectTypeParameters=CR_CORE TRES=cpu=4,mem=8000M,node=1,billing=4" ;;
esac
`

func TestPartitionDecidesOnMemory(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("scontrol is a shell script here")
	}
	folder := t.TempDir()
	if err := os.WriteFile(filepath.Join(folder, "scontrol"), []byte(scontrol), 0o700); err != nil {
		t.Fatal(err)
	}
	t.Setenv("PATH", folder)
	for _, c := range []struct {
		global, variable string
		options          Options
		want             bool
	}{
		{"CR_CORE", "", nil, true},
		{"CR_CORE", "main", nil, false},
		{"CR_CORE", "main", Options{"--part=nomem,mem"}, true},
		{"CR_CORE_MEMORY", "", Options{"-pnomem"}, false},
		{"CR_CORE_MEMORY", "", Options{"-pnomem", "--partition=main"}, true},
		{"CR_CORE_MEMORY", "unlisted", nil, true},
		{"CR_CPU", "mem", nil, false},
	} {
		t.Setenv("GLOBAL", c.global)
		t.Setenv("SBATCH_PARTITION", c.variable)
		if _, got, err := Choose(t.Context(), c.options); err != nil || got.SchedulesMemory != c.want {
			t.Errorf("%+v: got %+v (%v)", c, got, err)
		}
	}
}

func TestUnfamiliarStatesAreActive(t *testing.T) {
	got := parseQueue("CLUSTER: a\ntask|PENDING|JobHeldUser\ntask|SUSPENDED|None\ntask|REVOKED|None\ntask|TIMEOUT|TimeLimit\ntask|NEW|None\n")
	want := map[string]int{"pending (JobHeldUser)": 1, "suspended": 1, "revoked": 1, "timeout": 1, "new": 1}
	if got.Active != 4 || !slices.Equal(got.Stuck, []string{"JobHeldUser"}) || !maps.Equal(got.States, want) {
		t.Errorf("got %+v", got)
	}
}

func TestStuckReasons(t *testing.T) {
	for reasons, want := range map[string]bool{
		`QOSMaxWallDurationPerJobLimit QOSMaxMemoryPerJob QOSMaxCpuPerNode AssocMaxCpuMinutesPerJobLimit AssocMaxMemPerNode QOSMinMemory
		DependencyNeverSatisfied BadConstraints InvalidAccount InvalidQOS AccountNotAllowed JobHoldMaxRequeue PartitionTimeLimit
		AssocGrpCPUMinutesLimit AssocGrpBillingMinutes QOSGrpCPUMinutesLimit QOSGrpGRESMinutes AssocGrpWallLimit`: true,
		"QOSMaxJobsPerUserLimit AssocMaxJobsLimit QOSMaxNodePerUserLimit QOSGrpCpuLimit Dependency Priority Resources None": false,
		"AssocGrpCPURunMinutesLimit QOSGrpBillingRunMinutes AssocGrpBilling":                                                false,
	} {
		for reason := range strings.FieldsSeq(reasons) {
			if got := parseQueue("task|PENDING|" + reason + "\ntask|CANCELLED|InvalidQOS").Stuck; (len(got) > 0) != want {
				t.Errorf("%s: got %q", reason, got)
			}
		}
	}
	if got := parseQueue("task|REQUEUE_HOLD|JobHoldMaxRequeue").Stuck; len(got) != 1 || !strings.Contains(got[0], "JobHoldMaxRequeue") {
		t.Errorf("a held state: got %q", got)
	}
}

// The refusals were recorded from Slurm 22.05 with accounting.
func TestWantOfRoomIsToldFromOtherRefusals(t *testing.T) {
	const policy = "\nsbatch: error: Batch job submission failed: Job violates accounting/QOS policy (job submit limit, user's size and/or time limits)"
	for text, want := range map[string]bool{
		"QOSMaxSubmitJobPerUserLimit" + policy:   true,
		"MaxSubmitJobsPerAccount" + policy:       true,
		"QOSGrpSubmitJobsLimit" + policy:         true,
		"AssocMaxSubmitJobLimit" + policy:        true,
		"AssocGrpSubmitJobsLimit" + policy:       true,
		"QOSMaxWallDurationPerJobLimit" + policy: false,
		"Slurm temporarily unable to accept job, sleeping and retrying\nsbatch: error: Batch job submission failed: Resource temporarily unavailable": true,
	} {
		if _, got := errors.AsType[*NoRoomError](classify(errors.New("sbatch: error: " + text))); got != want {
			t.Errorf("%q: got %v", text, got)
		}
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
	if got := (Cluster{Options: Options{"--mem-per-cpu=1G"}}).request(Capacity{SchedulesMemory: true}, needs); !slices.Equal(got, base) {
		t.Errorf("memory by processor: got %q", got)
	}
}

func TestReservedOptions(t *testing.T) {
	for option, allowed := range map[string]bool{
		"--qos=long": true, "-plong": true, "--wait-all-nodes=1": true, "-pW": true, "-H": true, "--time=5": true,
		"--array=1-3": false, "-Jx": false, "--wait": false, "-HW": false, "--test": false, "long": false, "-": false,
	} {
		if err := (Options{option}).Validate(); (err == nil) != allowed {
			t.Errorf("%s: got %v", option, err)
		}
	}
}

func TestLastOptionChoosesTheCluster(t *testing.T) {
	options := Options{"--clusters=a", "-HMb,c", "--cluster-constraint=d", "--comment=-Me"}
	if got, err := options.clusters(t.Context()); err != nil || !slices.Equal(got, []string{"b", "c"}) {
		t.Errorf("got %q (%v)", got, err)
	}
}
