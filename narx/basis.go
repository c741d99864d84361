package narx

import (
	"slices"

	"gonum.org/v1/gonum/stat"
)

// basis is a change of the parameters in which a refiner steps.
//
// Neighbouring lags of a slow signal are nearly equal, and a signal far from zero is nearly
// a constant, so their normal equations lose most digits. In this basis each later lag
// stands for its difference from the one before, and the first for its distance from the
// signal's mean. Only that first parameter changes the sum of a signal's weights, so
// freezing it keeps an integrator exact.
type basis struct {
	substitutions []substitution // a term's comes before that of its base
	integrators   []integrator   // their indices count the terms of all equations
}

// substitution replaces a term by itself less a multiple of another.
type substitution struct {
	term, base int
	multiple   float64
}

func newBasis(r *runner, integrates bool) basis {
	var b basis
	first := longerThan(0, r.experiments)[0] // an empty one has no mean
	for output, o := range r.outputs {
		terms := r.terms[o.from:o.to]
		constant := slices.IndexFunc(terms, Term.isConstant)
		previous := map[Var]int{} // for each signal at lag 0, its last linear term so far
		own := integrator{anchor: -1}
		for i, t := range terms {
			v, isLinear := t.linear()
			if !isLinear {
				continue
			}
			v.Lag = 0
			term := o.from + i
			base, seen := previous[v]
			previous[v] = term
			isTied := integrates && !v.Input && v.Channel == output
			switch {
			case seen:
				b.substitute(term, base, 1)
				if isTied {
					own.others = append(own.others, term)
				}
			case isTied:
				own.anchor = term
			case constant >= 0:
				b.substitute(term, o.from+constant, stat.Mean(first.channel(v), nil))
			}
		}
		if own.anchor >= 0 {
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
		row[n.anchor] = 0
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
		weights[n.anchor] = 1
		for _, i := range n.others {
			weights[n.anchor] -= weights[i]
		}
	}
}
