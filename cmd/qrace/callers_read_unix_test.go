//go:build unix

package main

import (
	"regexp"
	"strconv"
	"strings"

	"github.com/qrace/qrace/qbf"
)

// reading is what a caller believes. One that fails with an error believes nothing.
type reading struct {
	verdict qbf.Verdict
	values  []int
}

func (t transcript) lines() []string { return strings.Split(strings.TrimSuffix(t.stdout, "\n"), "\n") }

func (t transcript) byExitCode() reading {
	return reading{verdict: map[int]qbf.Verdict{10: qbf.True, 20: qbf.False}[t.code]}
}

// with adds literals. A word that is none makes the caller fail.
func (r reading) with(words ...string) reading {
	for _, word := range words {
		literal, err := strconv.Atoi(word)
		if err != nil {
			return reading{}
		}
		if literal != 0 {
			r.values = append(r.values, literal)
		}
	}
	return r
}

func secondWord(line string) []string { return strings.Split(line+" ", " ")[1:2] }
func laterWords(line string) []string { return strings.Fields(line)[1:] }

func readBySubstrings(lost, won string, literals func(line string) []string) func(transcript) reading {
	return func(t transcript) (r reading) {
		if strings.Contains(t.stdout, lost) {
			return reading{verdict: qbf.False}
		}
		if strings.Contains(t.stdout, won) {
			r.verdict = qbf.True
		}
		return r.withLines(t, "V", literals)
	}
}

func (r reading) withLines(t transcript, marks string, literals func(line string) []string) reading {
	for _, line := range t.lines() {
		if strings.ContainsAny(line, marks) {
			r = r.with(literals(line)...)
		}
	}
	return r
}

// readQsageQuAbS takes any first line but one for a win.
func readQsageQuAbS(t transcript) reading {
	switch first := t.lines()[0]; first {
	case "":
		return reading{}
	case "r UNSAT":
		return reading{verdict: qbf.False}
	default:
		words := strings.Split(first, " ")
		return reading{verdict: qbf.True}.with(words[1:max(len(words)-1, 1)]...)
	}
}

func readQsageDepQBF(t transcript) reading {
	words := strings.Split(t.lines()[0], " ")
	if len(words) < 3 {
		return reading{}
	}
	return reading{verdict: qbf.VerdictOf(words[2] == "1")}.withLines(t, "V", secondWord)
}

// readValueLines is BoSy's and TouIST's way.
func readValueLines(t transcript) reading {
	r := t.byExitCode()
	for _, line := range t.lines() {
		if strings.HasPrefix(strings.ToLower(line), "v ") {
			r = r.with(laterWords(line)...)
		}
	}
	return r
}

func readPyQASP(t transcript) reading {
	for _, line := range t.lines() {
		if line == "" {
			break
		}
		if strings.HasPrefix(line, "V ") {
			return t.byExitCode().with(laterWords(line)...)
		}
	}
	return t.byExitCode()
}

func readHyperQB(t transcript) reading {
	for _, line := range t.lines() {
		if strings.Contains(line, "r ") {
			return reading{verdict: qbf.VerdictOf(!strings.Contains(line, "UNSAT"))}
		}
	}
	return reading{}
}

func readBule(t transcript) reading {
	for _, line := range t.lines() {
		if strings.HasPrefix(line, "s ") && len(strings.Fields(line)) != 5 {
			return reading{}
		}
	}
	return readValueLines(t)
}

func readErsatz(t transcript) reading {
	r := t.byExitCode()
	for _, line := range t.lines()[1:] {
		r = r.with(secondWord(line)...)
	}
	return r
}

// readQasp2qbf shows each "V" line as an answer of its own, and passes the other lines on.
func readQasp2qbf(t transcript) (r reading) {
	for _, line := range t.lines() {
		if strings.HasPrefix(line, "V ") {
			r = reading{verdict: qbf.True}.with(laterWords(line)...)
		} else if line == "UNSAT" {
			r.verdict = qbf.False
		}
	}
	return r
}

func readESLIM(pattern string) func(transcript) reading {
	return func(t transcript) reading {
		if t.code != 10 {
			return t.byExitCode()
		}
		match := regexp.MustCompile(pattern).FindStringSubmatch(t.stdout)
		if match == nil {
			return reading{}
		}
		return t.byExitCode().with(strings.Fields(strings.ReplaceAll(match[1], "V", ""))...)
	}
}

func readSubxpat(t transcript) reading {
	text := strings.TrimSpace(t.stdout)
	if text == "" {
		return reading{}
	}
	return reading{verdict: qbf.VerdictOf(!strings.HasSuffix(text, "0"))}
}
