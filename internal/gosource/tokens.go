package gosource

import (
	"go/scanner"
	"go/token"
	"iter"
	"slices"
	"strings"
)

// Tokens yields the kind and the text of each token of some code, which need not be valid Go.
// It leaves out comments, and includes the semicolons that Go inserts.
func Tokens(code string) iter.Seq2[token.Token, string] {
	return func(yield func(token.Token, string) bool) {
		var s scanner.Scanner
		s.Init(token.NewFileSet().AddFile("", -1, len(code)), []byte(code), nil, 0)
		for {
			_, kind, text := s.Scan()
			if !kind.IsLiteral() {
				text = kind.String()
			}
			if kind == token.EOF || !yield(kind, text) {
				return
			}
		}
	}
}

// Normalize returns code without its comments, its layout and the kinds of token in omit, so
// that two versions can be compared.
func Normalize(code string, omit ...token.Token) string {
	var normal strings.Builder
	for kind, text := range Tokens(code) {
		if !slices.Contains(omit, kind) {
			normal.WriteString(text + " ")
		}
	}
	return normal.String()
}
