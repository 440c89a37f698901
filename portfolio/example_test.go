package portfolio_test

import (
	"context"
	"fmt"
	"log"
	"time"

	"github.com/qrace/qrace/portfolio"
	"github.com/qrace/qrace/qbf"
)

func ExampleSolve() {
	// Is there an x1 such that for every x2 some x3 equals x2, while x3 implies x1?
	var b qbf.Builder
	b.Quantify(qbf.Exists, 1)
	b.Quantify(qbf.ForAll, 2)
	b.Quantify(qbf.Exists, 3)
	b.Clause(-2, 3)
	b.Clause(2, -3)
	b.Clause(-3, 1)
	formula, err := b.Formula()
	if err != nil {
		log.Fatal(err)
	}

	ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
	result, err := portfolio.Solve(ctx, formula, portfolio.Options{Witness: true})
	cancel()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Verdict, formula.Number(result.Witness[0]))
	// Output: true 1
}

func ExampleCertificate_Play() {
	// For every x1 some x2 differs from it.
	var b qbf.Builder
	b.Quantify(qbf.ForAll, 1)
	b.Quantify(qbf.Exists, 2)
	b.Clause(1, 2)
	b.Clause(-1, -2)
	formula, err := b.Formula()
	if err != nil {
		log.Fatal(err)
	}

	result, err := portfolio.Solve(context.Background(), formula, portfolio.Options{Verify: true})
	if err != nil {
		log.Fatal(err)
	}
	for _, value := range []bool{false, true} {
		replies := result.Certificate.Play(func(qbf.Var) bool { return value })
		fmt.Println(value, formula.Number(replies[0]))
	}
	// Output:
	// false 2
	// true -2
}
