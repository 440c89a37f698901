//go:build !linux

package machine

import "github.com/shirou/gopsutil/v3/cpu"

// Hardware returns the processors' model, if it is known, and how many the machine has.
func Hardware() (model string, processors int) {
	if models, err := cpu.Info(); err == nil && len(models) > 0 {
		model = models[0].ModelName
	}
	processors, _ = cpu.Counts(true)
	return model, processors
}
