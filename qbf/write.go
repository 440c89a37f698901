package qbf

import (
	"bufio"
	"fmt"
	"io"
	"strconv"
)

// WriteQDIMACS writes the formula in the input's numbers, under a header with the true counts.
// Comments give the names of a circuit's variables, where those differ. A DNF is written as a DNF.
func (f *Formula) WriteQDIMACS(w io.Writer) error {
	// The buffer keeps its first error for Flush.
	out := bufio.NewWriterSize(w, bufferSize)
	var largest int32
	for _, number := range f.numbers {
		largest = max(largest, number)
	}
	for v, name := range f.names {
		if number := strconv.Itoa(int(f.numbers[v])); name != "" && name != number {
			fmt.Fprintln(out, "c", number, name)
		}
	}
	form, keywords, sign := "cnf", [...]string{Exists: "e ", ForAll: "a "}, int32(1)
	if f.negated {
		form, keywords, sign = "dnf", [...]string{Exists: "a ", ForAll: "e "}, -1
	}
	fmt.Fprintf(out, "p %s %d %d\n", form, largest, f.NumClauses())
	for _, block := range f.prefix {
		_, _ = out.WriteString(keywords[block.Quantifier])
		for _, number := range f.numbers[block.First:block.End] {
			writeNumber(out, number)
		}
		_, _ = out.WriteString("0\n")
	}
	for clause := range f.Clauses() {
		for _, l := range clause {
			writeNumber(out, sign*f.Number(l))
		}
		if _, err := out.WriteString("0\n"); err != nil {
			return err
		}
	}
	return out.Flush()
}

func writeNumber(out *bufio.Writer, number int32) {
	_, _ = out.Write(append(strconv.AppendInt(out.AvailableBuffer(), int64(number), 10), ' '))
}
