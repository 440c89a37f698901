package ddkernel_test

import (
	"fmt"
	"log"

	"github.com/qrace/qrace/ddkernel"
)

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

func ExampleBDD() {
	const x, y, z ddkernel.Var = 0, 1, 2
	m := must(ddkernel.NewBDD(ddkernel.Config{Vars: 3, MaxBytes: 1 << 20}))
	xImpliesY := must(m.Clause(x.Lit(false), y.Lit(true)))
	yImpliesZ := must(m.Clause(y.Lit(false), z.Lit(true)))
	chained := must(m.AndExists(xImpliesY, yImpliesZ, y))

	// Only chained outlives this call.
	if err := m.Collect(chained); err != nil {
		log.Fatal(err)
	}
	fmt.Println("x implies z:", chained == must(m.Clause(x.Lit(false), z.Lit(true))))
	fmt.Println("models:", must(m.Count(chained)))
	// Output:
	// x implies z: true
	// models: 6
}

func ExampleZDD() {
	x, y, z := ddkernel.Var(0).Lit(true), ddkernel.Var(1).Lit(true), ddkernel.Var(2).Lit(true)
	m := must(ddkernel.NewZDD(ddkernel.Config{Vars: 3}))
	clauses := ddkernel.NoClauses
	for _, clause := range [][]ddkernel.Lit{{x, y}, {x.Not(), y.Not()}, {x.Not(), z}} {
		clauses = must(m.Union(clauses, must(m.Clause(clause...))))
	}

	// Of the two resolvents on x, one is a tautology.
	resolvents := must(m.Product(must(m.With(clauses, x)), must(m.With(clauses, x.Not()))))
	fmt.Println("y or z:", resolvents == must(m.Clause(y, z)))
	// Output:
	// y or z: true
}
