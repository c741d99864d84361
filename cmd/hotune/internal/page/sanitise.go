package page

import (
	"net/url"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/microcosm-cc/bluemonday"
)

// allowedElements are the elements that Markdown may use. None runs a script, and only img
// loads anything.
var allowedElements = strings.Fields(`a abbr acronym address article aside b bdi bdo big
	blockquote br caption center cite code col colgroup data dd del details dfn div dl dt em
	fieldset figcaption figure font footer h1 h2 h3 h4 h5 h6 header hgroup hr i img input ins kbd
	label legend li mark meter nav nobr ol p pre progress q s samp section small span strike
	strong sub summary sup table tbody td tfoot th thead time tr tt u ul var wbr`)

// mediaElements are not allowed, and leave a gap that is marked on the page.
var mediaElements = strings.Fields("audio canvas embed iframe object video")

var allowedAttributes = strings.Fields(`align alt bgcolor border cellpadding cellspacing color
	colspan dir face height hidden id lang max min open reversed rowspan scope size span start
	title valign value width`)

// allowedStyles are the CSS properties that Markdown may set. None can load anything or position
// an element outside its cell.
var allowedStyles = strings.Fields(`align-items background-color border border-bottom
	border-collapse border-color border-left border-radius border-right border-style border-top
	border-width background clear color column-count column-gap display flex flex-direction
	flex-wrap float font-family font-size font-style font-variant font-weight gap
	grid-template-columns height justify-content letter-spacing line-height list-style-type
	margin margin-bottom margin-left margin-right margin-top max-height max-width min-height
	min-width opacity overflow overflow-x overflow-y padding padding-bottom padding-left
	padding-right padding-top text-align text-decoration text-indent text-transform
	vertical-align visibility white-space width`)

// linkSchemes are the kinds of address, besides relative ones, that a link may have.
var linkSchemes = []string{"http", "https", "ftp", "mailto", "tel"}

var (
	// plainStyle matches words, numbers and colours, and so no url().
	plainStyle = regexp.MustCompile(`^(?:[\w\s#%.,'"+-]|\b(?:rgb|hsl)a?\([\w\s%.,/]*\))+$`)

	// allowedClasses mean something on a page, and are not among those that it uses itself.
	allowedClasses = regexp.MustCompile(`^(?:alert(?:-\w+)?|language-\S+|(?:math|tex2)jax_ignore)$`)
)

// sanitiser returns the policy that all HTML from Markdown goes through.
var sanitiser = sync.OnceValue(func() *bluemonday.Policy {
	p := bluemonday.NewPolicy()
	p.AllowNoAttrs().OnElements(allowedElements...)
	p.AllowAttrs(allowedAttributes...).Globally()
	p.AllowAttrs("class").Globally()
	p.AllowStyles(allowedStyles...).Matching(plainStyle).Globally()
	p.AllowAttrs("type").Matching(regexp.MustCompile(`^[1aAiI]$`)).OnElements("ol")
	p.AllowAttrs("type").Matching(regexp.MustCompile(`^checkbox$`)).OnElements("input")
	p.AllowAttrs("checked", "disabled").OnElements("input")
	p.AllowAttrs("href", "name").OnElements("a")
	p.AllowAttrs("src").OnElements("img")
	p.AllowRelativeURLs(true)
	p.AllowURLSchemes(linkSchemes...)
	p.AllowURLSchemeWithCustomPolicy("data", func(u *url.URL) bool {
		return strings.HasPrefix(u.Opaque, "image/")
	})
	return p
})

// keptClasses returns the allowed part of a class attribute.
func keptClasses(classes string) string {
	kept := slices.DeleteFunc(strings.Fields(classes), func(class string) bool {
		return !allowedClasses.MatchString(class)
	})
	return strings.Join(kept, " ")
}
