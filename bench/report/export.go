package report

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/qrace/qrace/bench/journal"
)

// Export writes each plot as SVG and PDF, and each table as LaTeX, into a folder, which it creates
// if need be. Files of the same names are replaced.
func (r *Report) Export(folder string) error {
	files := map[string][]byte{}
	for _, f := range r.figures() {
		pdf, err := f.drawing.PDF()
		if err != nil {
			return fmt.Errorf("%s.pdf: %w", f.name, err)
		}
		files[f.name+".pdf"], files[f.name+".svg"] = pdf, []byte(f.drawing.SVG())
	}
	notes := r.notes()
	for _, t := range r.tables() {
		files[t.name+".tex"] = []byte(t.latex(notes))
	}
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return err
	}
	for _, name := range slices.Sorted(maps.Keys(files)) {
		path := filepath.Join(folder, name)
		if errors.Is(journal.Read(path, nil, func(journal.Row) error { return io.EOF }), io.EOF) {
			return fmt.Errorf("%s is a journal, and is not overwritten", path)
		}
		if err := os.WriteFile(path, files[name], 0o666); err != nil {
			return err
		}
	}
	return nil
}

// fileStems turns solvers' names into distinct ones that any file system and LaTeX take.
type fileStems map[string]bool

func (taken fileStems) of(name string) string {
	words := strings.FieldsFunc(strings.ToLower(name), func(r rune) bool { return (r < 'a' || r > 'z') && (r < '0' || r > '9') })
	plain := fmt.Sprintf("%.60s", strings.Join(words, "-"))
	stem := plain
	for n := 2; taken[stem] || stem == ""; n++ {
		stem = fmt.Sprint(plain, "-", n)
	}
	taken[stem] = true
	return stem
}
