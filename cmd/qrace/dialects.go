package main

import (
	"bufio"
	"fmt"

	"github.com/qrace/qrace/qbf"
)

// dialect is another solver's way to be called and to answer. Its lists of flags are patterns for
// path.Match, separated by blanks.
type dialect struct {
	name string
	// print writes an answer, given whether the caller asked for the witness.
	print       func(out *bufio.Writer, a answer, witness bool)
	exitUnknown exitCode
	// release, if set, is the name and version that callers expect on standard error.
	release string
	// leadingSeconds takes a number for the time limit, wherever it stands.
	leadingSeconds bool

	// aliases gives qrace's name for each flag that has an effect.
	aliases map[string]string
	// The tuning flags take no value but after "="; always a value; or a value if one of toggleValues follows.
	switches, valued, toggles string
	// refused flags ask for output that qrace cannot give.
	refused string
}

const toggleValues = "0 1 true false on off none light full"

func dialects() []dialect {
	return []dialect{{
		name: "depqbf", print: printDepQBF, release: "DepQBF 6.03", leadingSeconds: true,
		aliases: map[string]string{"--max-secs": "--timeout"},
		switches: `--no-dynamic-* --dyn-* --no-trivial-* --trivial-* --qbce-* --no-qbce-dynamic --qbcp-* --elim-univ-*
			--traditional-qcdcl --long-dist-res --no-lazy-qpup --no-qpup-?dcl --no-?dcl --incremental-use --bump-vars-once
			--no-pure-literals --no-spure-literals --no-*-mtf --no-*-cache --no-lin-* --*empty-formula-watching
			--dep-man --dec-heur --var-act-* --lclauses-* --lcubes-* --?restart-dist-* --max-dec --max-btracks --*max-space`,
		refused: "--trace --pretty-print --deps-only --print-deps --dump-dep-graph",
	}, {
		name: "caqe", print: printCAQE, exitUnknown: 30,
		valued: "--preprocessor --config",
		toggles: `--strong-unsat-refinement --expansion-refinement --refinement-literal-subsumption --conflict-clause-expansion
			--abstraction-* --collapse-empty-scopes --miniscoping --dependency-schemes --build-conflict-clauses
			--flip-assignments-from-sat-solver --skip-levels --statistics`,
	}, {
		name: "quabs", print: printQuAbS,
		aliases: map[string]string{"--partial-assignment": "--witness"},
		valued:  "--preprocessing --num-threads",
		toggles: "--miniscoping --assignment-minimi?ation --use-* --statistics",
		refused: "--certification",
	}, {
		name: "qute", print: printQute,
		aliases:  map[string]string{"--partial-certificate": "--witness", "--time-limit": "--timeout", "-t": "--timeout"},
		switches: "--use-activity-threshold --no-phase-saving --print-stats",
		valued: `--dependency-learning --decision-heuristic --phase-heuristic --tiebreak --model-generation --rrs
			--watched-literals --out-of-order-decisions --initial-*-DB-size --*-DB-increment --*-removal-ratio
			--LBD-threshold --*-activity-inc --*-activity-decay --exponent --scaling-factor --universal-penalty
			--restarts --*restart-multiplier --*-restart-distance --alpha --minimum-distance --threshold-factor`,
		refused: "--trace --machine-readable",
	}, {
		name: "rareqs", print: printRAReQS,
		switches: "-[bpu]*",
	}}
}

// printDepQBF has no "s" line for an unknown verdict, as callers take any such line for a verdict.
func printDepQBF(out *bufio.Writer, a answer, witness bool) {
	if witness && a.Verdict != qbf.Unknown {
		a.writeQDIMACS(out)
		return
	}
	fmt.Fprintln(out, byVerdict(a.Verdict, "SAT", "UNSAT", "UNKNOWN"))
}

func printCAQE(out *bufio.Writer, a answer, witness bool) {
	if witness {
		a.writeQDIMACS(out)
	}
	fmt.Fprintln(out, "c", byVerdict(a.Verdict, "Satisfiable", "Unsatisfiable", "Unknown"))
}

func printQuAbS(out *bufio.Writer, a answer, _ bool) {
	a.writeWitnessInOneLine(out, "V")
	fmt.Fprintln(out, "r", byVerdict(a.Verdict, "SAT", "UNSAT", "UNKNOWN"))
}

func printQute(out *bufio.Writer, a answer, _ bool) {
	fmt.Fprintln(out, byVerdict(a.Verdict, "SAT", "UNSAT", "UNDEF"))
	a.writeWitnessInOneLine(out, "v")
}

func printRAReQS(out *bufio.Writer, a answer, _ bool) {
	fmt.Fprintln(out, "s cnf", byVerdict(a.Verdict, "1", "0", "-1"))
	a.writeWitnessInOneLine(out, "V")
}
