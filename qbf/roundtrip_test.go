package qbf

import (
	"encoding/binary"
	"errors"
	"maps"
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

// checkNormal checks the promises of Formula, and that writing and reading it changes nothing.
func checkNormal(t interface{ Fatal(...any) }, f *Formula) {
	var end Var
	for depth, block := range f.Prefix() {
		if block.First != end || block.Len() < 1 || f.Depth(block.First) != depth ||
			depth > 0 && block.Quantifier == f.Prefix()[depth-1].Quantifier {
			t.Fatal("bad prefix ", f.Prefix())
		}
		end = block.End
	}
	if int(end) != f.NumVars() {
		t.Fatal("the prefix ends at ", end, " of ", f.NumVars())
	}
	for clause := range f.Clauses() {
		for i, l := range clause {
			if l.Var() >= end || i > 0 && clause[i-1].Var() >= l.Var() {
				t.Fatal("bad clause ", clause)
			}
		}
	}
	again, err := Read(strings.NewReader(written(t, f)), ReadOptions{Strict: true})
	if err != nil || !slices.Equal(again.prefix, f.prefix) || !slices.Equal(again.numbers, f.numbers) ||
		!slices.Equal(again.lits, f.lits) || !slices.Equal(again.bounds, f.bounds) {
		t.Fatal("reading changes ", written(t, f), err)
	}
}

func TestBuiltFormulasKeepTheirMeaningAndSurviveWriting(t *testing.T) {
	// The middle range starts in the builder's map, and moves to its table as the formula grows.
	number := rapid.OneOf(rapid.Int32Range(1, 40), rapid.Int32Range(4100, 4300), rapid.Int32Range(1, math.MaxInt32))
	rapid.Check(t, func(t *rapid.T) {
		numbers := rapid.SliceOfNDistinct(number, 1, 40, rapid.ID).Draw(t, "numbers")
		var b Builder
		quantifiers := map[int32]Quantifier{}
		for _, n := range numbers[:rapid.IntRange(0, len(numbers)).Draw(t, "bound")] {
			quantifiers[n] = Quantifier(rapid.IntRange(0, 1).Draw(t, "quantifier"))
			b.Quantify(quantifiers[n], n)
		}
		var want, got []map[int32]bool
		for _, clause := range rapid.SliceOf(rapid.SliceOfN(rapid.SampledFrom(numbers), 0, 20)).Draw(t, "clauses") {
			set := map[int32]bool{}
			for i := range clause {
				clause[i] *= rapid.SampledFrom([]int32{1, -1}).Draw(t, "sign")
				set[clause[i]] = true
			}
			b.Clause(clause...)
			if !slices.ContainsFunc(clause, func(l int32) bool { return set[-l] }) {
				want = append(want, set)
			}
		}
		f, err := b.Formula()
		if err != nil {
			t.Fatal(err)
		}
		checkNormal(t, f)
		for clause := range f.Clauses() {
			set := map[int32]bool{}
			for _, l := range clause {
				set[f.Number(l)] = true
				if q, bound := quantifiers[f.Number(l.Var().Pos())]; f.Quantifier(l.Var()) != q || !bound && f.Depth(l.Var()) > 0 {
					t.Fatal("wrong block for ", f.Number(l))
				}
			}
			got = append(got, set)
		}
		if !slices.EqualFunc(got, want, maps.Equal) {
			t.Fatal("clauses ", got, ", want ", want)
		}
	})
}

func TestBuilderKeepsItsFirstMistake(t *testing.T) {
	for want, mistake := range map[string]func(*Builder){
		"bound twice":     func(b *Builder) { b.Quantify(Exists, 1, 1) },
		"cannot bind 0":   func(b *Builder) { b.Quantify(ForAll, 0) },
		"-2147483648 is ": func(b *Builder) { b.Clause(math.MinInt32) },
	} {
		var b Builder
		mistake(&b)
		b.Clause(0)
		if _, err := b.Formula(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func FuzzRead(f *testing.F) {
	for _, seed := range []string{
		clean, "c x\r\n1 -2147483647 0 c\n%\n0", utf16Of(clean, binary.BigEndian), "#QCIR-G14\n",
		pack(f, "gzip", clean), pack(f, "xz", clean), pack(f, "zstd", clean), firstBzip2 + secondBzip2,
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, input string) { readOrRefuse(t, input) })
}

// readOrRefuse returns a formula that it has checked, or nil after a refusal that names a line.
func readOrRefuse(t *testing.T, input string) *Formula {
	formula, err := Read(strings.NewReader(input), ReadOptions{MaxMemory: 1 << 24})
	if err == nil {
		checkNormal(t, formula)
	} else if problem, ok := errors.AsType[*Problem](err); !ok || problem.Line < 1 {
		t.Fatalf("a refusal without a line: %v", err)
	}
	return formula
}
