package display

import "fmt"

// Few puts the first few items of a list on indented lines of their own, and counts the rest.
func Few(items []string) (lines string) {
	const most = 10
	for _, item := range items[:min(len(items), most)] {
		lines += "\n  " + item
	}
	if len(items) > most {
		lines += fmt.Sprintf("\n  and %d more", len(items)-most)
	}
	return lines
}
