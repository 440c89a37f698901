// Package spelling reads paths as people and other systems write them in lists and tables.
package spelling

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/kballard/go-shellquote"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/unicode/norm"
)

// Locate finds the file that an entry names, from a folder or else the working one. The entry as it
// stands comes first, so quotes, blanks and backslashes count where a file has them in its name. If
// there is no such file, Locate returns the path that was most likely meant.
func Locate(entry, folder string) (path string, found bool) {
	bare := Bare(entry)
	plain := Plain(bare)
	for _, name := range slices.Compact([]string{entry, strings.TrimSpace(entry), bare, unescaped(entry), plain, norm.NFD.String(plain)}) {
		for _, path := range []string{from(folder, name), name} {
			if _, err := os.Lstat(path); err == nil && name != "" {
				return path, true
			}
		}
	}
	return from(folder, bare), false
}

// from does not clean the path, which would cancel a ".." against a link.
func from(folder, name string) string {
	if filepath.IsAbs(name) || folder == "" {
		return name
	}
	return folder + string(filepath.Separator) + name
}

// Bare removes the blanks and quotes around an entry.
func Bare(entry string) string {
	entry = strings.TrimSpace(entry)
	for _, quotes := range [][2]string{{`"`, `"`}, {"'", "'"}, {"“", "”"}, {"‘", "’"}} {
		if rest, opened := strings.CutPrefix(entry, quotes[0]); opened {
			if inner, closed := strings.CutSuffix(rest, quotes[1]); closed {
				return strings.ReplaceAll(inner, quotes[1]+quotes[1], quotes[1])
			}
		}
	}
	return entry
}

// unescaped reads an entry that was written for a shell, as by ls.
func unescaped(entry string) string {
	if words, err := shellquote.Split(entry); err == nil && len(words) == 1 {
		return words[0]
	}
	return entry
}

// Plain gives a path forward slashes and composed accents. One that is not UTF-8 is taken for
// Windows-1252: a wrong guess leaves a name that matches no file.
func Plain(path string) string {
	if !utf8.ValidString(path) {
		// Every byte has a decoding.
		path, _ = charmap.Windows1252.NewDecoder().String(path)
	}
	return norm.NFC.String(strings.ReplaceAll(path, `\`, "/"))
}
