package main

import (
	"context"
	"errors"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/qrace/qrace/internal/check/claims"
	"github.com/qrace/qrace/qbf"
)

func checkCommand() *cobra.Command {
	var r racing
	command := &cobra.Command{
		Use:   "check FILE ANSWER",
		Short: "Check the witness in a solver's answer",
		Long: `Fix the witness of ANSWER, a solver's output or qrace's JSON, in the formula and decide the rest.
The witness of a circuit is given by the names in its prefix.
Prints "valid" and exits 0, "invalid" and 2, or "undecided" and 3. Bad input exits 1.
Either file may be "-", for standard input. The time limit starts once ANSWER is read.`,
		Example: "  qrace --witness formula.qdimacs | qrace check formula.qdimacs - --timeout 60",
		Args:    cobra.ExactArgs(2),
		RunE:    func(_ *cobra.Command, args []string) error { return check(&r, args[0], args[1]) },
	}
	r.addFlags(command)
	return command
}

func check(r *racing, formulaPath, answerPath string) error {
	if err := r.options.Validate(); err != nil {
		return err
	}
	if formulaPath == standardInput && answerPath == standardInput {
		return errors.New("only one of FILE and ANSWER can be standard input")
	}
	claim, err := readClaim(answerPath)
	if err != nil {
		return err
	}
	ctx, cancel := r.begin()
	defer cancel()
	var cut *unfinishedRead
	f, err := r.read(ctx, formulaPath)
	switch {
	case errors.As(err, &cut):
		return judge(exitUndecided, cut.reason)
	case err != nil:
		return err
	}
	if _, isCircuit := f.Gates(); !isCircuit && claim.NotNumbers != nil {
		return claim.NotNumbers
	}
	if claim.Verdict == qbf.Unknown {
		return judge(exitUndecided, errors.New("the answer gives no verdict"))
	}
	return testClaim(ctx, r, f, claim)
}

// witnessLength counts the input's own variables in the outermost block.
func witnessLength(f *qbf.Formula) (length int) {
	for v := range f.Outermost().End {
		if _, own := f.Name(v.Pos()); own {
			length++
		}
	}
	return length
}

func testClaim(ctx context.Context, r *racing, f *qbf.Formula, claim claims.Claim) error {
	rest, err := claim.Fix(f)
	if err != nil {
		return judge(exitInvalid, err)
	}
	if f.Outermost().Quantifier.Goal() == claim.Goal(f) && witnessLength(f) > f.NumVars()-rest.NumVars() {
		fmt.Fprintln(os.Stderr, "warning: the witness leaves out variables of the outermost block, so they stay quantified")
	}
	result, err := r.race(ctx, rest)
	switch {
	case err != nil:
		return err
	case result.Verdict == qbf.Unknown:
		return judge(exitUndecided, result.Reason)
	case result.Verdict != claim.Goal(f):
		return judge(exitInvalid, fmt.Errorf("the answer says %v, but under its values the formula is %v", claim.Verdict, claim.Verdict != qbf.True))
	}
	_, err = fmt.Println("valid")
	return err
}

func judge(code exitCode, reason error) error {
	word := "undecided"
	if code == exitInvalid {
		word = "invalid"
	}
	fmt.Fprintf(os.Stderr, "%s: %v\n", word, reason)
	if _, err := fmt.Println(word); err != nil {
		return err
	}
	return code
}

func readClaim(path string) (claims.Claim, error) {
	if path == standardInput {
		return claims.Read(os.Stdin, standardInputName)
	}
	file, err := os.Open(path)
	if err != nil {
		return claims.Claim{}, err
	}
	defer file.Close()
	return claims.Read(file, path)
}
