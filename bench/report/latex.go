package report

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// latex returns a tabular that needs no package. The paper gives it its float and caption.
func (t table) latex(notes []string) string {
	var out strings.Builder
	for _, note := range append([]string{t.title}, notes...) {
		// TeX reads ^^M as a line's end in some places.
		fmt.Fprintf(&out, "%% %s\n", strings.ReplaceAll(note, "^^", "^ ^"))
	}
	writeRow := func(cells []cell) {
		var texts []string
		for _, c := range cells {
			if c.best {
				texts = append(texts, `\textbf{`+latexText(c.text)+"}")
			} else {
				texts = append(texts, latexText(c.text))
			}
		}
		out.WriteString(strings.Join(texts, " & ") + " \\\\\n")
	}
	var header []cell
	for _, heading := range t.header {
		header = append(header, cell{text: heading})
	}
	fmt.Fprintf(&out, "\\begin{tabular}{%s}\n\\hline\n", t.latexColumns())
	writeRow(header)
	for i, row := range t.rows {
		if i == 0 || t.summed && i == len(t.rows)-1 {
			out.WriteString("\\hline\n")
		}
		writeRow(row)
	}
	return out.String() + "\\hline\n\\end{tabular}\n"
}

// latexColumns lets a column of long phrases wrap.
func (t table) latexColumns() (columns string) {
	const longestPhrase = 40
	for column := range t.header {
		switch {
		case column >= t.labels:
			columns += "r"
		case slices.ContainsFunc(t.rows, func(row []cell) bool {
			return len(row[column].text) > longestPhrase && strings.Contains(row[column].text, " ")
		}):
			columns += fmt.Sprintf(`p{%.2f\linewidth}`, max(1.2/float64(len(t.header)), 0.3))
		default:
			columns += "l"
		}
	}
	return columns
}

// latexText prints as the text itself, whatever the engine and the font encoding.
func latexText(text string) string {
	var out strings.Builder
	previous := rune(0)
	for _, r := range norm.NFC.String(text) {
		switch {
		case strings.ContainsRune("#$%&_{}", r):
			out.WriteString(`\` + string(r))
		// The default text font has other signs in these places, and babel makes some of them active.
		case strings.ContainsRune("\\^~<>|\"`", r):
			fmt.Fprintf(&out, `\texttt{\char%d}`, r)
		// These would be options of the line end before them, or join their neighbour in a ligature.
		case r == '[' || r == '*', r == previous && strings.ContainsRune("-',", r):
			out.WriteString("{}" + string(r))
		case r < utf8.RuneSelf || knownToPDFLaTeX(r):
			out.WriteRune(r)
		default:
			fmt.Fprintf(&out, `\ifdefined\Umathchar %c\else{}U+%04X\fi{}`, r, r)
		}
		previous = r
	}
	return out.String()
}

// knownToPDFLaTeX holds for the Latin letters that it can set without a package. Others would stop it.
func knownToPDFLaTeX(r rune) bool {
	const accents = "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327"
	parts := []rune(norm.NFD.String(string(r)))
	return strings.ContainsRune("ßæÆøØœŒłŁ", r) || r < '\u0180' && len(parts) == 2 && strings.ContainsRune(accents, parts[1])
}
