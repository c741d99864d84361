package page

import (
	"regexp"
	"strings"
)

// A piece is a part of a text: prose, one formula or one escape.
type piece struct {
	kind    pieceKind
	source  string // as it was typed
	content string // a formula's TeX, or the text that stands for an escape
}

type pieceKind int

const (
	prose pieceKind = iota
	inlineFormula
	displayFormula
	escape   // text that is shown as something else, such as \$
	unclosed // a \begin without its \end
)

// A splitter finds the formulas in a text. It follows JupyterLab, except that it leaves
// prices alone and drops the markers of a block quote from a formula.
type splitter struct {
	text string

	// markdown says that the text is Markdown, which has code and comments that hold no
	// formulas, and in which \( and \[ are typed with two backslashes.
	markdown bool
}

var (
	environmentStart = regexp.MustCompile(`^\\begin\s*\{([a-zA-Z]+\*?)\}`)
	bareReference    = regexp.MustCompile(`^\\(?:eq)?ref\s*\{[^}\n]*\}`)
	blankLine        = regexp.MustCompile(`\n[ \t>]*\n`)
	blankLineAhead   = regexp.MustCompile(`^\n[ \t>]*\n`)
	blockAhead       = regexp.MustCompile(`^\n[ \t>]*(?:\n|\||#+ |[-+*] |\d+[.)] )`)
	blockMarkers     = regexp.MustCompile(`^(?:[ \t>]|[-+*] |\d+[.)] )*`)
	verbatimElement  = regexp.MustCompile(`^<(code|pre|script|style)[\s>]`)
)

// split cuts the text into pieces.
func (s splitter) split() []piece {
	var pieces []piece
	start := 0
	for at := 0; at < len(s.text); {
		found, length := s.pieceAt(at)
		if found.kind != prose {
			pieces = append(pieces, piece{source: s.text[start:at]}, found)
			start = at + length
		}
		at += length
	}
	return append(pieces, piece{source: s.text[start:]})
}

// pieceAt returns the piece that starts at an offset, and its length, which is at least 1.
// A piece of prose is returned empty.
func (s splitter) pieceAt(at int) (piece, int) {
	rest := s.text[at:]
	if length := s.verbatimLength(at); length > 0 {
		source := rest[:length]
		// Markdown would print a comment that starts in one paragraph and ends in another.
		if strings.HasPrefix(source, "<!--") && blankLine.MatchString(source) && !s.startsLine(at) {
			return piece{kind: escape, source: source}, length
		}
		return piece{}, length
	}
	switch {
	case strings.HasPrefix(rest, "$$"):
		return s.formulaAt(at, "$$", "$$", displayFormula)
	case rest[0] == '$':
		return s.formulaAt(at, "$", "$", inlineFormula)
	case rest[0] == '\\':
		return s.commandAt(at)
	}
	return piece{}, 1
}

// commandAt is pieceAt for an offset that holds a backslash.
func (s splitter) commandAt(at int) (piece, int) {
	rest := s.text[at:]
	slash := `\`
	if s.markdown {
		slash = `\\`
	}
	for _, dollar := range []string{`\$`, slash + "$"} {
		if strings.HasPrefix(rest, dollar) {
			return piece{kind: escape, source: dollar, content: "$"}, len(dollar)
		}
	}
	if strings.HasPrefix(rest, slash+"(") {
		return s.formulaAt(at, slash+"(", slash+")", inlineFormula)
	}
	if strings.HasPrefix(rest, slash+"[") {
		return s.formulaAt(at, slash+"[", slash+"]", displayFormula)
	}
	if reference := bareReference.FindString(rest); reference != "" {
		return piece{kind: inlineFormula, source: reference, content: reference}, len(reference)
	}
	if start := environmentStart.FindStringSubmatch(rest); start != nil {
		found, length := s.formulaAt(at, start[0], `\end{`+start[1]+"}", displayFormula)
		if found.kind == prose {
			return piece{kind: unclosed, source: start[0]}, length
		}
		found.content = found.source
		return found, length
	}
	return piece{}, min(2, len(rest)) // the backslash and what it escapes
}

// formulaAt is pieceAt for an offset that holds an opening delimiter.
func (s splitter) formulaAt(at int, opener, closer string, kind pieceKind) (piece, int) {
	start := at + len(opener)
	mayHoldBlankLines := kind == displayFormula && s.startsLine(at)
	end := s.findCloser(start, opener, closer, mayHoldBlankLines)
	if end < 0 {
		return piece{}, len(opener)
	}
	if opener == "$" && isPrice(s.text[:at], s.text[start:end], s.text[end+1:]) {
		return piece{}, len(opener)
	}
	length := end + len(closer) - at
	source := s.withoutQuoteMarkers(at, s.text[at:at+length])
	tex := source[len(opener) : len(source)-len(closer)]
	return piece{kind: kind, source: source, content: tex}, length
}

// findCloser returns the offset of the delimiter that closes a formula, or −1. It prefers one
// outside braces, since \text may hold formulas of its own.
func (s splitter) findCloser(start int, opener, closer string, mayHoldBlankLines bool) int {
	insideBraces := -1
	braces := 0
	nested := 0 // environments of the same name
	for at := start; at < len(s.text); at++ {
		rest := s.text[at:]
		verbatim := rest[:s.verbatimLength(at)]
		if strings.Contains(verbatim, closer) || strings.HasPrefix(verbatim, "<!--") {
			break
		}
		if rest[0] == '\n' && !mayHoldBlankLines && blankLineAhead.MatchString(rest) {
			break
		}
		closes := strings.HasPrefix(rest, closer)
		switch {
		case closes && nested > 0:
			nested--
		case closes && braces == 0:
			return at
		case closes && insideBraces < 0:
			insideBraces = at
		case strings.HasPrefix(opener, `\begin`) && strings.HasPrefix(rest, opener):
			nested++
		case rest[0] == '\\':
			at++
		case rest[0] == '{':
			braces++
		case rest[0] == '}' && braces > 0:
			braces--
		}
	}
	return insideBraces
}

var (
	startsWithDigit     = regexp.MustCompile(`^\d`)
	startsWithWord      = regexp.MustCompile(`^[\w\\$]`)
	startsWithSeparator = regexp.MustCompile(`^[\s,.;)]`)
)

// isPrice reports whether the first of two dollar signs belongs to an amount of money, as in
// "$5 to $6" and "5$ to 6$". It is given the text before, between and after them.
func isPrice(before, between, after string) bool {
	if strings.ContainsAny(between, `\^{`) {
		return false
	}
	if startsWithDigit.MatchString(between) {
		followsSpace := strings.TrimRight(between, " \n(") != between
		nextOpens := followsSpace && startsWithWord.MatchString(after)
		return nextOpens || startsWithDigit.MatchString(after)
	}
	followsDigit := before != "" && startsWithDigit.MatchString(before[len(before)-1:])
	return followsDigit && startsWithSeparator.MatchString(between)
}

// lineBefore returns the part of a line that comes before an offset.
func (s splitter) lineBefore(at int) string {
	return s.text[strings.LastIndexByte(s.text[:at], '\n')+1 : at]
}

// startsLine reports whether only the markers of lists and quotes precede an offset on its line.
func (s splitter) startsLine(at int) bool {
	before := s.lineBefore(at)
	return blockMarkers.FindString(before) == before
}

// withoutQuoteMarkers removes the > that start the later lines of a formula in a block quote.
func (s splitter) withoutQuoteMarkers(at int, source string) string {
	if !s.markdown || !strings.Contains(source, "\n") {
		return source
	}
	depth := strings.Count(blockMarkers.FindString(s.lineBefore(at)), ">")
	lines := strings.Split(source, "\n")
	for i := 1; i < len(lines); i++ {
		for range depth {
			lines[i] = strings.TrimPrefix(strings.TrimLeft(lines[i], " \t"), ">")
		}
	}
	return strings.Join(lines, "\n")
}

// verbatimLength returns the length of the code or the comment that starts at an offset of
// Markdown, or 0 if none does.
func (s splitter) verbatimLength(at int) int {
	if !s.markdown {
		return 0
	}
	rest := s.text[at:]
	switch rest[0] {
	case '<':
		if strings.HasPrefix(rest, "<!--") {
			return lengthThrough(rest, "-->")
		}
		if tag := verbatimElement.FindStringSubmatch(rest); tag != nil {
			return lengthThrough(rest, "</"+tag[1]+">")
		}
	case '`', '~':
		marks := leadingRun(rest, rest[:1])
		firstLine, _, _ := strings.Cut(rest[len(marks):], "\n")
		if len(marks) >= 3 && s.startsLine(at) && !strings.Contains(firstLine, "`") {
			return fenceLength(rest, marks)
		}
		if rest[0] == '`' {
			return codeSpanLength(rest, marks)
		}
	}
	return 0
}

// lengthThrough returns the length of text up to and including end, or 0 if it lacks end.
func lengthThrough(text, end string) int {
	at := strings.Index(text, end)
	if at < 0 {
		return 0
	}
	return at + len(end)
}

// leadingRun returns the repeats of a character with which text starts.
func leadingRun(text, character string) string {
	return text[:len(text)-len(strings.TrimLeft(text, character))]
}

// fenceLength returns the length of the fenced code with which text starts.
func fenceLength(text, fence string) int {
	length := 0
	for line := range strings.Lines(text) {
		bare := strings.Trim(line, " \t>\n")
		closes := length > 0 && len(bare) >= len(fence) && leadingRun(bare, fence[:1]) == bare
		length += len(line)
		if closes {
			break
		}
	}
	return length
}

// codeSpanLength returns the length of the code span with which text starts, or of its opening
// backticks if nothing in the paragraph closes it.
func codeSpanLength(text, backticks string) int {
	for at := len(backticks); at < len(text); {
		if text[at] == '\n' && blockAhead.MatchString(text[at:]) {
			break
		}
		run := leadingRun(text[at:], "`")
		if run == backticks {
			return at + len(run)
		}
		at += max(1, len(run))
	}
	return len(backticks)
}
