package main

import (
	"errors"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/qrace/qrace/internal/check/claims"
	"github.com/qrace/qrace/internal/cli/limits"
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
	if formulaPath == limits.StandardInput && answerPath == limits.StandardInput {
		return errors.New("only one of FILE and ANSWER can be standard input")
	}
	claim, err := readClaim(answerPath)
	if err != nil {
		return err
	}
	ctx, cancel := r.Begin()
	defer cancel()
	var cut *limits.UnfinishedRead
	f, err := r.Read(ctx, formulaPath)
	switch {
	case errors.As(err, &cut):
		return judge(exitUndecided, cut.Reason)
	case err != nil:
		return err
	}
	decide := func(rest *qbf.Formula) (qbf.Verdict, error) {
		result, err := r.race(ctx, rest)
		if err == nil && result.Verdict == qbf.Unknown {
			err = claims.Undecided{Reason: result.Reason}
		}
		return result.Verdict, err
	}
	err = claim.Check(f, decide, printWarning)
	if invalid, is := errors.AsType[claims.Invalid](err); is {
		return judge(exitInvalid, invalid)
	} else if undecided, is := errors.AsType[claims.Undecided](err); is {
		return judge(exitUndecided, undecided)
	} else if err == nil {
		_, err = fmt.Println("valid")
	}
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
	if path == limits.StandardInput {
		return claims.Read(os.Stdin, limits.StandardInputName)
	}
	file, err := os.Open(path)
	if err != nil {
		return claims.Claim{}, err
	}
	defer file.Close()
	return claims.Read(file, path)
}
