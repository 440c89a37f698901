package qbf

import (
	"bytes"
	"errors"
	"fmt"
	"math"
)

// place is the part of a QDIMACS file in which the parser stands.
type place uint8

const (
	inMatrix place = iota // or between the lines before it
	inHeader
	inQuantifier
	inTrailer
)

var errHeader = errors.New(`the header is not of the form "p cnf VARS CLAUSES"`)

// qdimacsParser is a state machine over words, so that no line is ever held whole.
type qdimacsParser struct {
	options ReadOptions
	builder Builder

	place      place
	inComment  bool
	quantifier Quantifier // of the open quantifier line
	closed     int        // literals in clauses that have ended

	line     int64
	lastLine int64 // of the latest word outside comments, or 0

	header      Header
	headerLine  int64 // or 0
	headerWords int   // after the "p"
	isDNF       bool

	circuit []byte // the unread text, if its first word shows that it is QCIR
}

// parseText reads QDIMACS, or hands over to the parser of QCIR.
func parseText(text *scanner, options ReadOptions, limit size) (*Formula, *Problem) {
	p := qdimacsParser{options: options, builder: Builder{maxMemory: options.MaxMemory}, line: 1}
	for {
		piece, err := text.next()
		if isEnd(err) {
			return p.finish()
		}
		if err == nil {
			err = p.parse(piece)
		}
		if p.circuit != nil {
			return parseQCIR(text, p.circuit, p.line, options, limit)
		}
		if err == nil {
			err = p.checkSize(text.bytes, limit)
		}
		if err != nil {
			return nil, p.problem(p.line, err)
		}
	}
}

func (p *qdimacsParser) problem(line int64, cause error) *Problem {
	return &Problem{Name: p.options.Name, Line: line, Cause: cause}
}

func (p *qdimacsParser) checkSize(bytes int64, limit size) error {
	if !p.builder.afford(0) {
		return p.builder.err
	}
	s := p.builder.size()
	s.bytes, s.padding = bytes, bytes-bytesPerItem*(s.vars+s.literals+s.clauses)
	return s.within(limit)
}

// parse reads a piece of text that ends in a blank.
func (p *qdimacsParser) parse(text []byte) error {
	for {
		if p.inComment {
			end := bytes.IndexByte(text, '\n')
			if end < 0 {
				return nil
			}
			text, p.inComment = text[end:], false
		}
		if p.place == inMatrix {
			text = p.parseClauses(text)
		}
		for ; len(text) > 0 && isBlank(text[0]); text = text[1:] {
			if text[0] == '\n' {
				if err := p.endLine(); err != nil {
					return err
				}
			}
		}
		if len(text) == 0 {
			return nil
		}
		length, err := p.parseWord(text)
		if err != nil {
			return err
		}
		text = text[length:]
	}
}

// parseClauses is the fast path. It takes blanks and plain literals, and returns the text from the
// first other word on.
func (p *qdimacsParser) parseClauses(text []byte) []byte {
	const safeDigits = 9
	for at := 0; at < len(text); at++ {
		if c := text[at]; c <= ' ' && isBlank(c) {
			if c == '\n' {
				p.line++
			}
			continue
		}
		start, minus := at, 0
		if text[at] == '-' {
			minus = 1
		}
		at += minus
		var number int32
		for ; text[at]-'0' <= 9; at++ {
			number = 10*number + int32(text[at]-'0')
		}
		if at-start > safeDigits || !isBlank(text[at]) || number == 0 && minus == 1 {
			return text[start:]
		}
		p.lastLine = p.line
		if number == 0 {
			p.endClause()
		} else {
			p.builder.addLiteral(number * int32(1-2*minus))
		}
		if text[at] == '\n' {
			p.line++
		}
	}
	return nil
}

func (p *qdimacsParser) endClause() {
	p.builder.endClause()
	p.closed = p.builder.lits.len()
}

func (p *qdimacsParser) inClause() bool { return p.builder.lits.len() > p.closed }

func (p *qdimacsParser) endLine() error {
	if p.place == inHeader {
		if p.headerWords < 3 {
			return errHeader
		}
		p.place = inMatrix
	}
	p.line++
	return nil
}

// parseWord reads the word that starts text, or a part of it, and returns how much it took.
func (p *qdimacsParser) parseWord(text []byte) (int, error) {
	length := 1
	for !isBlank(text[length]) {
		length++
	}
	word := text[:length]
	if p.startsComment(word) {
		p.inComment = true
		return length, nil
	}
	if p.lastLine == 0 && isQCIR(text) {
		p.circuit = text
		return len(text), nil
	}
	if p.lastLine == 0 && string(word) == "CktQBF" {
		return 0, errors.New("this is GhostQ's format, which is not supported: give the QCIR that it was made from")
	}
	p.lastLine = p.line
	if bytes.HasPrefix(word, []byte("0c")) && p.place != inHeader {
		word = word[:1]
	}
	switch first := word[0]; {
	case p.place == inHeader:
		return length, p.parseHeaderWord(word)
	case p.place == inTrailer && string(word) != "0":
		return 0, fmt.Errorf("%s follows the %% that ends the formula", quote(word))
	case p.place == inTrailer:
		return len(word), nil
	case bytes.IndexByte([]byte("pead%"), first) >= 0 && (length == 1 || word[1]-'0' <= 9):
		return 1, p.parseKeyword(first)
	}
	return len(word), p.parseLiteral(word)
}

// startsComment does not take "1 cat 0" for a literal and a comment, which would join two clauses.
func (p *qdimacsParser) startsComment(word []byte) bool {
	if word[0] != 'c' {
		return false
	}
	open := p.inClause() || p.place == inQuantifier || p.place == inHeader && p.headerWords < 3
	return !open || len(word) == 1 || p.lastLine < p.line
}

func (p *qdimacsParser) parseKeyword(keyword byte) error {
	switch {
	case p.place == inQuantifier:
		return errors.New("the quantifier line before this has no closing 0")
	case keyword == 'd':
		return errors.New(`a "d" line belongs to DQDIMACS, and DQBF is not supported`)
	case keyword == '%':
		p.place = inTrailer
	case keyword == 'p' && p.headerLine != 0:
		return fmt.Errorf("a second header: the first is on line %d", p.headerLine)
	case keyword == 'p' && p.builder.hasMatrix():
		return errors.New("the header follows a clause")
	case keyword == 'p':
		p.place, p.headerLine = inHeader, p.line
	case p.builder.hasMatrix():
		return errors.New("quantifier after a clause: the prefix must come first")
	case keyword == 'e':
		p.place, p.quantifier = inQuantifier, Exists
	default:
		p.place, p.quantifier = inQuantifier, ForAll
	}
	return nil
}

func (p *qdimacsParser) parseHeaderWord(word []byte) error {
	p.headerWords++
	if p.headerWords == 1 && (string(word) == "cnf" || string(word) == "dnf") {
		p.isDNF = word[0] == 'd'
		return nil
	}
	if p.headerWords == 1 || p.headerWords > 3 || word[0] == '-' {
		return errHeader
	}
	count, err := parseNumber(word, math.MaxUint32)
	if err != nil {
		return err
	}
	if p.headerWords == 2 {
		p.header.Vars = count
		return nil
	}
	p.header.Clauses = count
	if p.options.OnHeader != nil {
		p.options.OnHeader(p.header)
	}
	return nil
}

func (p *qdimacsParser) parseLiteral(word []byte) error {
	number, err := parseNumber(word, math.MaxInt32)
	switch {
	case err != nil:
		return err
	case number == 0 && word[0] == '-':
		return fmt.Errorf("%s is not a literal", quote(word))
	case p.place == inQuantifier && number == 0:
		p.place = inMatrix
	case p.place == inQuantifier:
		return p.builder.bind(p.quantifier, int32(number))
	case number == 0:
		p.endClause()
	default:
		p.builder.addLiteral(int32(number))
	}
	return nil
}

func (p *qdimacsParser) finish() (*Formula, *Problem) {
	if err := p.checkComplete(); err != nil {
		return nil, p.problem(max(p.lastLine, 1), err)
	}
	for _, flaw := range p.flaws() {
		if !p.options.tolerates(flaw) {
			return nil, flaw
		}
	}
	if p.inClause() {
		p.endClause()
	}
	f, err := p.builder.Formula()
	if err != nil {
		return nil, p.problem(p.lastLine, err)
	}
	if p.headerLine != 0 {
		f.header = p.header
	}
	if p.isDNF {
		f.negate()
	}
	return f, nil
}

func (p *qdimacsParser) checkComplete() error {
	s := p.builder.size()
	switch {
	case p.headerLine == 0 && s == size{}:
		return errors.New("the input is empty: it holds no formula")
	case p.place == inHeader && p.headerWords < 3:
		return errHeader
	case p.place == inQuantifier:
		return errors.New("the input is cut short: the last quantifier line has no closing 0")
	case p.inClause() && p.headerLine == 0:
		return errors.New("the input may be cut short: the last clause has no closing 0, and there is no header")
	case p.inClause() && s.clauses+1 < p.header.Clauses:
		return fmt.Errorf("the input is cut short: clause %d of %d has no closing 0", s.clauses+1, p.header.Clauses)
	}
	return nil
}

// flaws lists what deserves a warning.
func (p *qdimacsParser) flaws() (found []*Problem) {
	if p.headerLine == 0 {
		return []*Problem{p.problem(1, errors.New(`there is no header "p cnf VARS CLAUSES"`))}
	}
	if largest := int64(p.builder.largest); largest > p.header.Vars {
		cause := fmt.Errorf("the header's variable count is %d, but variable %d occurs", p.header.Vars, largest)
		found = append(found, p.problem(p.headerLine, cause))
	}
	clauses := p.builder.size().clauses
	if p.inClause() {
		clauses++
		found = append(found, p.problem(p.lastLine, errors.New("the last clause has no closing 0")))
	}
	if clauses != p.header.Clauses {
		cause := fmt.Errorf("the header's clause count is %d, but the input has %d", p.header.Clauses, clauses)
		found = append(found, p.problem(p.headerLine, cause))
	}
	return found
}
