package narx

import (
	"gonum.org/v1/gonum/floats"

	"github.com/hotune/hotune/narx/internal/linalg"
)

// linearise returns the normal equations of the last simulation. Their J is the
// derivative of the simulated outputs in the weights of the first count terms of
// r.order, and their e is the simulated outputs less the measured ones.
func (r *refiner) linearise(count int) *linalg.Normal {
	equations := linalg.NewNormal(r.active, count)
	r.eachSensitivity(count, func(row []float64, e float64, output int) {
		equations.Add(row, e, 1/r.variance(output))
	})
	return equations
}

// eachSensitivity calls visit on each row of that J, with its e and its output. It passes
// over samples that are clipped.
func (r *refiner) eachSensitivity(count int, visit func(row []float64, e float64, output int)) {
	s := newSensitivities(r, r.order[:count])
	for i, d := range r.experiments {
		simulated := r.simulated[i]
		r.bind(d.U, simulated)
		s.reset()
		for k := r.lag; k < d.Len(); k++ {
			r.load(k)
			for output := range simulated {
				y := simulated[output][k]
				row := s.row(k, output)
				limits := r.outputs[output].limits
				if limits != nil && (y == limits.Low || y == limits.High) {
					clear(row) // a clipped output does not respond
					continue
				}
				s.compute(row, k, output)
				visit(row, y-d.Y[output][k], output)
			}
		}
	}
}

// sensitivities holds the derivatives of the recent simulated outputs in the weights of
// some terms. A weight acts on an output directly, through its term, and indirectly,
// through the past outputs that it has changed:
//
//	dy[k]/dwⱼ = termⱼ[k] + Σᵢ ∂y[k]/∂y[k−i] · dy[k−i]/dwⱼ
type sensitivities struct {
	refiner *refiner
	terms   []int       // the terms whose weights vary
	owners  []int       // the output in whose equation each of them is
	memory  int         // how many samples are kept: the longest output lag, and one more
	rows    [][]float64 // a ring of those samples, with a row for each output
	slopes  []float64   // room for ∂y[k]/∂(each slot of the program)
}

func newSensitivities(r *refiner, terms []int) *sensitivities {
	s := &sensitivities{
		refiner: r,
		terms:   terms,
		owners:  make([]int, len(terms)),
		memory:  1,
		slopes:  make([]float64, len(r.values)),
	}
	for j, term := range terms {
		s.owners[j] = r.outputOf(term)
	}
	for _, v := range r.vars {
		if !v.Input {
			s.memory = max(s.memory, v.Lag+1)
		}
	}
	s.rows = zeros(s.memory*len(r.outputs), len(terms))
	return s
}

// reset starts an experiment, whose first outputs are measured and depend on no weight.
func (s *sensitivities) reset() {
	for _, row := range s.rows {
		clear(row)
	}
}

// row returns where the derivatives of an output at sample k are kept.
func (s *sensitivities) row(k, output int) []float64 {
	sample := k % s.memory
	return s.rows[sample*len(s.refiner.outputs)+output]
}

// compute writes the derivatives of an output at sample k to row. The refiner's program
// must have that sample loaded.
func (s *sensitivities) compute(row []float64, k, output int) {
	r := s.refiner
	slopes := s.slopes
	clear(slopes)

	// The direct part.
	for j, term := range s.terms {
		if s.owners[j] != output {
			row[j] = 0
			continue
		}
		slot := r.slots[term]
		row[j] = r.values[slot]
		slopes[slot] += r.weights[term]
	}

	// The indirect part.
	r.pullBack(slopes, r.deviations)
	for i, v := range r.vars {
		if !v.Input {
			floats.AddScaled(row, slopes[firstVarSlot+i], s.row(k-v.Lag, v.Channel))
		}
	}
}
