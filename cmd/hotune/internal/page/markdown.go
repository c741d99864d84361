package page

import (
	"fmt"
	"html"
	"regexp"
	"strconv"
	"strings"

	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/extension"
	"github.com/yuin/goldmark/parser"
	"github.com/yuin/goldmark/util"
)

// converter has no parsers for HTML, so that tags in the text are shown as text.
var converter = goldmark.New(goldmark.WithParser(parser.NewParser(
	parser.WithBlockParsers(
		util.Prioritized(parser.NewSetextHeadingParser(), 100), util.Prioritized(parser.NewThematicBreakParser(), 200),
		util.Prioritized(parser.NewListParser(), 300), util.Prioritized(parser.NewListItemParser(), 400),
		util.Prioritized(parser.NewCodeBlockParser(), 500), util.Prioritized(parser.NewATXHeadingParser(), 600),
		util.Prioritized(parser.NewFencedCodeBlockParser(), 700), util.Prioritized(parser.NewBlockquoteParser(), 800),
		util.Prioritized(parser.NewParagraphParser(), 1000)),
	parser.WithInlineParsers(
		util.Prioritized(parser.NewCodeSpanParser(), 100), util.Prioritized(parser.NewLinkParser(), 200),
		util.Prioritized(parser.NewAutoLinkParser(), 300), util.Prioritized(parser.NewEmphasisParser(), 500)),
	parser.WithParagraphTransformers(parser.DefaultParagraphTransformers()...),
)), goldmark.WithExtensions(extension.Table, extension.Strikethrough))

var (
	// Code and escaped dollars come first, so that no formula is found inside them.
	codeOrFormula = regexp.MustCompile("(?s)```.*?```|`[^`\n]*`|" + `\\\$|\$\$(.+?)\$\$|\$([^\s$](?:(?:[^$\n]|\n[^$\n])*?[^\s$])?)\$`)
	placeholder   = regexp.MustCompile("\uE000(\\d+)\uE001")
	tag           = regexp.MustCompile(`<[^>]*>`)
)

// Markdown renders text with TeX formulas between dollar signs. The formulas are
// set aside first, as Jupyter does, so that Markdown cannot mangle them.
func Markdown(text string) string {
	var formulas, plain []string
	text = codeOrFormula.ReplaceAllStringFunc(strings.ReplaceAll(text, "\uE000", ""), func(match string) string {
		parts, class := codeOrFormula.FindStringSubmatch(match), "math"
		if parts[1]+parts[2] == "" {
			return match
		} else if parts[1] != "" {
			class += " display"
		}
		formulas = append(formulas, fmt.Sprintf(`<span class="%s">%s</span>`, class, html.EscapeString(parts[1]+parts[2])))
		plain = append(plain, html.EscapeString(match))
		return fmt.Sprintf("\uE000%d\uE001", len(formulas)-1)
	})
	var b strings.Builder
	_ = converter.Convert([]byte(text), &b) // it fails only when writing does
	restore := func(text string, from []string) string {
		return placeholder.ReplaceAllStringFunc(text, func(match string) string {
			if i, err := strconv.Atoi(placeholder.FindStringSubmatch(match)[1]); err == nil && i < len(from) {
				return from[i]
			}
			return match
		})
	}
	// Within a tag, such as an image's description, a formula stays as it was typed.
	return restore(tag.ReplaceAllStringFunc(b.String(), func(t string) string { return restore(t, plain) }), formulas)
}
