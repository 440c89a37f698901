package qbf

import (
	"bufio"
	"fmt"
	"io"
	"strconv"
)

// WriteQDIMACS writes the formula in the input's numbers, under a header with the true counts.
func (f *Formula) WriteQDIMACS(w io.Writer) error {
	// The buffer keeps its first error for Flush.
	out := bufio.NewWriterSize(w, bufferSize)
	var largest int32
	for _, number := range f.numbers {
		largest = max(largest, number)
	}
	fmt.Fprintf(out, "p cnf %d %d\n", largest, f.NumClauses())
	for _, block := range f.prefix {
		_, _ = out.WriteString([...]string{Exists: "e ", ForAll: "a "}[block.Quantifier])
		for _, number := range f.numbers[block.First:block.End] {
			writeNumber(out, number)
		}
		_, _ = out.WriteString("0\n")
	}
	for clause := range f.Clauses() {
		for _, l := range clause {
			writeNumber(out, f.Number(l))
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
