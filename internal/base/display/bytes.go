package display

import "fmt"

// Bytes writes an amount of memory in one short word, with a unit that --memory takes.
func Bytes(bytes int64) string {
	if bytes >= 1<<30 {
		return fmt.Sprintf("%.1fG", float64(bytes)/(1<<30))
	}
	return fmt.Sprintf("%dM", bytes>>20)
}
