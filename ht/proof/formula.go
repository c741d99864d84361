package proof

import (
	"strings"
	"sync"

	"github.com/hotune/hotune/ht"
)

// term is a part of a line: a formula with its value. The formula is TeX with
// the package's shorthand left in Unicode. A term that follows another starts
// with its sign.
type term struct {
	formula string
	value   float64
}

func expr(formula string, value float64) term {
	return term{formula: formula, value: value}
}

// total returns the sum of the terms.
func total(terms ...term) term {
	var sum term
	formulas := make([]string, len(terms))
	for i, t := range terms {
		formulas[i] = t.formula
		sum.value += t.value
	}
	sum.formula = strings.TrimPrefix(strings.Join(formulas, " "), "+ ")
	return sum
}

// overN returns the sum of the terms divided by the step's N.
func (s step) overN(terms ...term) term {
	sum := total(terms...)
	return expr(`+ \frac{1}{N}[`+sum.formula+`]`, sum.value/s.N)
}

// shorthand lists pairs of a symbol and its TeX. A symbol comes before any other
// with which it begins.
var shorthand = []string{
	"θ*", `\theta^*`, "θ", `\theta `, "ϑ", `\vartheta `, "φ", `\phi `,
	"β", `\beta `, "γ", `\gamma `, "λ", `\lambda `, "η", `\eta `,
	"ζ", `\zeta `, "ξ", `\xi `, "μ", `\mu `, "N", `\mathcal{N}`,
	"ΔT W", `\Delta T\,W`, "Δ", `\Delta `,
	"Σ", `\sum_i `, "−", "-", "[", `\Bigl[`, "]", `\Bigr]`,
	"⁺", "^+", "²", "^2", "ᵀ", `^\top `,
	"ᵢ", "_i ", "₀", "_0 ", "₁", "_1 ", "₂", "_2 ", "₃", "_3 ", "₄", "_4 ",
}

// lawSymbols lists the pairs that depend on the law. Lines that both proofs share
// are written with NA's bars and HB's constants.
var lawSymbols = map[ht.Law][]string{
	ht.LawHB: {"θ̄", `\theta `, "d̄", "d", "ε", `\epsilon_1 `},
	ht.LawNA: {
		"θ̄", `\bar{\theta}`, "d̄", `\bar{d}`, "ε", `\epsilon_2 `, "c₁", "c_3 ", "c₂", "c_4 ",
	},
}

// typesetFormulas caches the results of typeset, since a search typesets the same
// few hundred formulas in every trial.
var typesetFormulas sync.Map

// typeset turns a term's formula into TeX for the given law.
func typeset(law ht.Law, formula string) string {
	key := [2]string{string(law), formula}
	if tex, ok := typesetFormulas.Load(key); ok {
		return tex.(string)
	}
	tex := strings.NewReplacer(lawSymbols[law]...).Replace(formula)
	tex = strings.NewReplacer(shorthand...).Replace(tex)
	tex = replaceBars(tex, "‖", `\lVert `, `\rVert `)
	tex = replaceBars(tex, "|", `\lvert `, `\rvert `)
	tex = strings.Join(strings.Fields(tex), " ")
	tex = strings.NewReplacer(" _", "_", " ^", "^", " )", ")", " }", "}").Replace(tex)
	typesetFormulas.Store(key, tex)
	return tex
}

// replaceBars replaces each bar by left and right in turn.
func replaceBars(text, bar, left, right string) string {
	for strings.Contains(text, bar) {
		text = strings.Replace(text, bar, left, 1)
		text = strings.Replace(text, bar, right, 1)
	}
	return text
}
