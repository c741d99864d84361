package freerun

import (
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/hotune/hotune/narx/internal/dataset"
	"github.com/hotune/hotune/narx/internal/regress"
	"github.com/hotune/hotune/narx/internal/term"
)

// basis is a change of the parameters in which a refiner steps.
//
// Neighbouring lags of a slow signal are nearly equal, and a signal far from zero is nearly
// a constant, so their normal equations lose most digits. In this basis each later lag
// stands for its difference from the one before, and the first for its distance from the
// signal's mean. Only that first parameter changes the sum of a signal's weights, so
// freezing it keeps an integrator exact.
type basis struct {
	substitutions []substitution       // a term's comes before that of its base
	integrators   []regress.Integrator // their indices count the terms of all equations
}

// substitution replaces a term by itself less a multiple of another.
type substitution struct {
	term, base int
	multiple   float64
}

func newBasis(r *Runner, integrates bool) basis {
	var b basis
	first := dataset.LongerThan(0, r.experiments)[0] // an empty one has no mean
	for output, o := range r.Outputs {
		terms := r.Terms[o.From:o.To]
		constant := slices.IndexFunc(terms, term.Term.IsConstant)
		previous := map[term.Var]int{} // for each signal at lag 0, its last linear term so far
		own := regress.Integrator{Anchor: -1}
		for i, t := range terms {
			v, isLinear := t.Linear()
			if !isLinear {
				continue
			}
			v.Lag = 0
			index := o.From + i
			base, seen := previous[v]
			previous[v] = index
			isTied := integrates && !v.Input && v.Channel == output
			switch {
			case seen:
				b.substitute(index, base, 1)
				if isTied {
					own.Others = append(own.Others, index)
				}
			case isTied:
				own.Anchor = index
			case constant >= 0:
				b.substitute(index, o.From+constant, stat.Mean(first.Channel(v), nil))
			}
		}
		if own.Anchor >= 0 {
			b.integrators = append(b.integrators, own)
		}
	}
	slices.Reverse(b.substitutions)
	return b
}

func (b *basis) substitute(term, base int, multiple float64) {
	b.substitutions = append(b.substitutions,
		substitution{term: term, base: base, multiple: multiple})
}

// apply rewrites a row of derivatives in the weights as one in the new parameters.
func (b *basis) apply(row []float64) {
	for _, s := range b.substitutions {
		row[s.term] -= s.multiple * row[s.base]
	}
	for _, n := range b.integrators {
		row[n.Anchor] = 0
	}
}

// undo rewrites a step in the new parameters as one in the weights.
func (b *basis) undo(step []float64) {
	for _, s := range slices.Backward(b.substitutions) {
		step[s.base] -= s.multiple * step[s.term]
	}
}

// restoreIntegrators makes the weights of each integrating output's own past add up to 1.
func (b *basis) restoreIntegrators(weights []float64) {
	for _, n := range b.integrators {
		weights[n.Anchor] = 1
		for _, i := range n.Others {
			weights[n.Anchor] -= weights[i]
		}
	}
}
