package batch

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/qrace/qrace/internal/base/work"
)

// telltale stands in for qrace. It says true if its profile favours the racer that it names as the winner.
const telltale = `#!/bin/sh
sleep 0.05
verdict=false code=20
for word; do
	case $word in
	--adapt) exit 1 ;;
	--profile=*) grep -q "gates = 'only'" "${word#*=}" && verdict=true code=10 ;;
	esac
done
echo '{"verdict":"'$verdict'","engine":"qbdd","form":"read","engines":[{"name":"qbdd","form":"read","outcome":"cancelled"},
{"name":"qbdd","form":"read","outcome":"'$verdict'","options":{"gates":"only"}}]}'
exit $code
`

func TestAdaptingLearnsByFamilyAndAcrossAResume(t *testing.T) {
	t.Chdir(t.TempDir())
	work.Check(os.WriteFile("qrace", []byte(telltale), 0o700))
	verdicts := func(adapt bool, instances ...string) (got []string) {
		var jobs []Job
		for _, name := range instances {
			work.Check(os.MkdirAll(filepath.Dir(name), 0o700))
			work.Check(os.WriteFile(name, fmt.Appendf(nil, "c %s\np cnf 0 0\n", name), 0o600))
			jobs = append(jobs, Job{Instance: name, Solver: Solver{Adapt: adapt}})
		}
		b := work.Must(Open("journal", Options{Executable: "./qrace", Parallel: 1}))
		defer b.Close()
		work.Check(b.Run(t.Context(), jobs, func(r Result) error {
			got = append(got, r.Row.Verdict.String()+r.Row.Detail)
			return nil
		}))
		return got
	}
	for _, c := range []struct {
		adapt           bool
		instances, want []string
	}{
		{true, []string{"a/1", "b/1", "a/2"}, []string{"false", "false", "true"}},
		{true, []string{"b/1", "b/2"}, []string{"false", "true"}},
		{false, []string{"a/1", "a/2"}, []string{"false", "false"}},
	} {
		if got := verdicts(c.adapt, c.instances...); !slices.Equal(got, c.want) {
			t.Errorf("%+v: got %q", c, got)
		}
	}
}
