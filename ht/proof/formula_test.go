package proof_test

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/ht/excite"
	"github.com/hotune/hotune/ht/proof"
)

// The test in this file reads each line's TeX as a person would, and computes it
// from the states of a real tuner. A number is a vector with one element.

// symbols holds the value of each symbol, under a name such as `g_2^+`.
type symbols map[string][]float64

// symbolsOf defines the package's shorthand for the window of an instance.
func symbolsOf(in *proof.Instance) symbols {
	β, γ := in.Gains.Beta, in.Gains.Gamma
	rows, n := in.Phi.Dims()
	all := symbols{}
	number := func(name string, x float64) { all[name] = []float64{x} }

	// A θ* away from the origin tells θ from θ − θ*.
	θstar := []float64{0.3, -0.2, 0.1}[:n]
	start := []ht.Initial{
		ht.WithTheta(combine(in.Start.Theta, 1, θstar)),
		ht.WithVartheta(combine(in.Start.Vartheta, 1, θstar)),
	}
	tuner := must(in.Gains.Spec().NewFrom(n, start...)).(ht.HighOrder)
	var w1, w2, w3 float64
	for i := 0; ; i++ {
		at := "_" + strconv.Itoa(i)
		θ, ϑ := tuner.Theta(), tuner.Vartheta()
		v := combine(ϑ, -1, θstar)
		d := combine(θ, -1, ϑ)
		all[`\theta`+at] = θ
		all[`\vartheta`+at] = ϑ
		all["v"+at] = v
		all["d"+at] = d
		number("V"+at, (floats.Dot(v, v)+floats.Dot(d, d))/γ)
		if i == rows {
			break
		}

		φ := mat.Row(nil, i, in.Phi)
		N := 1 + floats.Dot(φ, φ)
		y := floats.Dot(φ, θstar)
		g := scaled(must(tuner.Step(φ, y)), φ)
		θbar := θ
		if in.Gains.Law == ht.LawNA {
			θbar = combine(θ, -γ*β/N, g)
			all[`\bar{\theta}`+at] = θbar
			all[`\bar{d}`+at] = combine(θbar, -1, ϑ)
		}
		newError := floats.Dot(φ, tuner.Theta()) - y
		all[`\phi`+at] = φ
		all["g"+at] = g
		all["g"+at+"^+"] = scaled(newError, φ)
		number("e"+at+"^+", newError)
		number(`\mathcal{N}`+at, N)
		w1 += floats.Distance(θbar, ϑ, 2)
		w2 += math.Abs(floats.Dot(v, φ)) / math.Sqrt(N)
		w3 += floats.Norm(g, 2) / N
	}
	all[`\theta^*`] = θstar
	all[`\theta_0^+`] = all[`\theta_1`]
	all["V_0^+"] = all["V_1"]
	all[`\Delta V`] = combine(all["V_1"], -1, all["V_0"])

	ε := must(excite.Record(in.Phi, rows)).Normalised()
	constants := map[string]float64{"c_1": 11.0 / 8, "c_2": 21.0 / 32, `\epsilon_1`: ε}
	if in.Gains.Law == ht.LawNA {
		constants = map[string]float64{"c_3": 7.0 / 4, "c_4": 9.0 / 16, `\epsilon_2`: ε}
	}
	for name, x := range constants {
		number(name, x)
	}
	for name, x := range map[string]float64{
		`\beta`: β, `\gamma`: γ, `\Delta T`: float64(rows), "W_1": w1, "W_2": w2, "W_3": w3,
		`\lambda`: in.Thresholds.Lambda, `\eta`: in.Thresholds.Eta, `\zeta`: in.Thresholds.Zeta,
	} {
		number(name, x)
	}
	rate := must(in.Theorem.Rate(in.Thresholds))
	number(`\xi`, rate.Xi)
	number(`\mu`, rate.Mu)
	for i, μ := range rate.Cases {
		number(`\mu_`+strconv.Itoa(i+1), μ)
	}
	return all
}

func scaled(c float64, x []float64) []float64 {
	return floats.ScaleTo(make([]float64, len(x)), c, x)
}

// combine returns a + c·b.
func combine(a []float64, c float64, b []float64) []float64 {
	return floats.AddScaledTo(make([]float64, len(a)), a, c, b)
}

var texToken = regexp.MustCompile(
	`\\Delta [TV]|\\(?:bar|mathcal)\{[^}]+\}|\\Big[lr].|\\[a-zA-Z]+|\^(?:\\top|.)|\d+|\S`)

// texReader evaluates TeX by recursive descent. It panics on what it cannot read.
type texReader struct {
	tokens  []string
	symbols symbols
	i       int // the index of the sum being evaluated
}

func evaluateTeX(tex string, all symbols) float64 {
	tex = strings.ReplaceAll(tex, `\,`, " ")
	r := &texReader{tokens: append(texToken.FindAllString(tex, -1), "end"), symbols: all}
	return only(r.until("end"))
}

func only(x []float64) float64 {
	if len(x) != 1 {
		panic("a vector stands where a number should")
	}
	return x[0]
}

func (r *texReader) next() string {
	token := r.tokens[0]
	r.tokens = r.tokens[1:]
	return token
}

// accept takes the given tokens if they come next, and reports whether they did.
func (r *texReader) accept(tokens ...string) bool {
	if len(tokens) > len(r.tokens) || !slices.Equal(r.tokens[:len(tokens)], tokens) {
		return false
	}
	r.tokens = r.tokens[len(tokens):]
	return true
}

// until reads a sum of products, and the token that closes it.
func (r *texReader) until(closing string) []float64 {
	var sum []float64
	for !r.accept(closing) {
		sign := 1.0
		if r.accept("-") {
			sign = -1
		} else if sum != nil && !r.accept("+") {
			panic("unexpected " + r.next())
		}
		product := r.product()
		if sum == nil {
			sum = make([]float64, len(product))
		}
		sum = combine(sum, sign, product)
	}
	return sum
}

func (r *texReader) product() []float64 {
	ends := []string{"+", "-", ")", "}", `\Bigr]`, `\rVert`, `\rvert`, "end"}
	product := []float64{1}
	for !slices.Contains(ends, r.tokens[0]) {
		if r.accept("/") {
			product = scaled(1/only(r.factor()), product)
			continue
		}
		factor := r.factor()
		if len(product) == 1 {
			product = scaled(product[0], factor)
		} else {
			product = scaled(only(factor), product)
		}
	}
	return product
}

func (r *texReader) factor() []float64 {
	x := r.atom()
	switch {
	case r.accept("^2"):
		return []float64{only(x) * only(x)}
	case r.accept(`^\top`):
		return []float64{floats.Dot(x, r.atom())}
	}
	return x
}

func (r *texReader) atom() []float64 {
	token := r.next()
	switch token {
	case "(":
		return r.until(")")
	case "{":
		return r.until("}")
	case `\Bigl[`:
		return r.until(`\Bigr]`)
	case `\lVert`:
		return []float64{floats.Norm(r.until(`\rVert`), 2)}
	case `\lvert`:
		return []float64{math.Abs(only(r.until(`\rvert`)))}
	case `\frac`:
		above := r.atom()
		return scaled(1/only(r.atom()), above)
	case `\sqrt`:
		return []float64{math.Sqrt(only(r.atom()))}
	case `\exp`:
		return []float64{math.Exp(only(r.atom()))}
	case `\sum`:
		return []float64{floats.Sum(r.overWindow())}
	case `\max`:
		return []float64{floats.Max(r.overWindow())}
	case "i":
		return []float64{float64(r.i)}
	}
	if x, err := strconv.ParseFloat(token, 64); err == nil {
		return []float64{x}
	}
	return r.symbol(token)
}

// overWindow reads a range of i and a product, and returns the product at each i.
func (r *texReader) overWindow() []float64 {
	count := int(only(r.symbols[`\Delta T`]))
	if r.accept("_", "{", "i", "=", "0", "}", "^{") {
		count = 1 + int(only(r.until("}")))
	} else if !r.accept("_", "i") {
		panic("a sum has no range")
	}
	body := r.tokens
	var values []float64
	for i := range max(count, 1) { // an empty sum still has to be read
		r.i = i
		r.tokens = body
		values = append(values, only(r.product()))
	}
	return values[:count]
}

func (r *texReader) symbol(name string) []float64 {
	var index, mark string
	if r.accept("_") {
		index = fmt.Sprint("_", only(r.atom()))
	}
	if r.tokens[0] == "^+" || r.tokens[0] == "^*" {
		mark = r.next()
	}
	if x, ok := r.symbols[name+index+mark]; ok {
		return x
	}
	if x, ok := r.symbols[name+"_0"+mark]; ok && index == "" {
		return x // the ledger of a step is that of the window's first
	}
	panic("undefined symbol " + name + index + mark)
}

func TestEveryFormulaGivesItsLinesValue(t *testing.T) {
	for law, lineCount := range map[ht.Law]int{ht.LawHB: 47, ht.LawNA: 80} {
		checked := map[string]bool{}
		checkFormulas := func(in *proof.Instance) (proof.Ledger, error) {
			if law == ht.LawNA && in.Theorem.Xi(in.Thresholds.Zeta) <= 0 {
				return nil, nil
			}
			all := symbolsOf(in)
			for _, line := range must(in.Ledger()) {
				checkLine(t, line, all)
				checked[line.ID] = true
			}
			return nil, nil
		}
		options := proof.SearchOptions{Seed: 3, Trials: size(200, 40), Lines: checkFormulas}
		must(proof.Search(law, options))
		if len(checked) != lineCount {
			t.Errorf("%s: checked %d lines, want %d", law, len(checked), lineCount)
		}
	}
}

func checkLine(t *testing.T, line proof.Line, all symbols) {
	t.Helper()
	rounding := 1e-11 * (1 + only(all["V_0"]))
	differ := func(a, b float64) bool { return !(math.Abs(a-b) <= 1e-9*math.Abs(b)+rounding) }
	for _, claim := range []proof.Claim{line.Printed, line.Corrected} {
		if got := evaluateTeX(claim.Formula, all); differ(got, claim.Value) {
			t.Fatalf("line %s is %v, but %s is %v", line.ID, claim.Value, claim.Formula, got)
		}
		if strings.ContainsAny(claim.Formula, "|<>&$") {
			t.Fatalf("line %s is not safe in a Markdown table: %s", line.ID, claim.Formula)
		}
	}
	if line.Left == "" {
		return
	}
	distance := math.Abs(evaluateTeX(line.Left, all) - line.Corrected.Value)
	if differ(distance, line.Corrected.Slack) {
		t.Fatalf("line %s has slack %v, but %s gives %v",
			line.ID, line.Corrected.Slack, line.Left, distance)
	}
}
