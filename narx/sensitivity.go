package narx

import (
	"gonum.org/v1/gonum/floats"

	"github.com/hotune/hotune/narx/internal/linalg"
)

// linearise returns the normal equations of the runs at the present parameters. Their J is
// the derivative of the simulated outputs in those parameters, and their e is the simulated
// outputs less the measured ones.
//
// If candidates is not nil, J has further columns for the weight of each of its terms in
// each equation, taken at zero.
func (r *refiner) linearise(candidates *program) *linalg.Normal {
	s := newSensitivities(r.runner, candidates)
	equations := linalg.NewNormal(s.parameters, s.width)
	changed := make([]float64, s.width)
	s.each(func(row []float64, e float64, output int) {
		copy(changed, row)
		r.basis.apply(changed)
		equations.Add(changed, e, 1/r.variance(output))
	})
	for i, offset := range r.offsets {
		clear(changed)
		changed[len(r.weights)+i] = 1
		equations.Add(changed, offset, 1/r.variance(r.outputOfOffset(i)))
	}
	r.work += r.lineariseWork(s.width - s.parameters)
	return equations
}

// lineariseWork estimates the nanoseconds that linearise takes with so many candidates.
func (r *refiner) lineariseWork(candidates int) int64 {
	parameters := len(r.weights) + len(r.offsets)
	perRow := lineariseWork(parameters, parameters+candidates, len(r.outputs)*r.depth)
	return int64(r.samples()*len(r.outputs)) * int64(perRow)
}

// lineariseWork estimates the nanoseconds for one row of J, given the numbers of parameters,
// of all columns, and of the past outputs that it depends on.
func lineariseWork(parameters, width, depth int) int {
	const productsPerNanosecond = 3
	products := parameters*(width-parameters/2+24) + depth*(width+24)
	return 60 + 6*width + products/productsPerNanosecond
}

// sensitivities holds the derivatives of the recent simulated outputs in the parameters. A
// weight acts on an output directly, through its term, and indirectly, through the past
// outputs that it has changed:
//
//	dy[k]/dwⱼ = termⱼ[k] + Σᵢ ∂y[k]/∂y[k−i] · dy[k−i]/dwⱼ
type sensitivities struct {
	*runner
	candidates *program    // nil for none
	parameters int         // the number of weights and offsets
	width      int         // that, and the candidates of all equations
	rows       [][]float64 // a ring of the recent samples, with a row for each output
	slopes     []float64   // room for ∂y[k]/∂(each slot of the program)
}

// newSensitivities takes candidates, if any, whose lags are no longer than the runner's.
func newSensitivities(r *runner, candidates *program) *sensitivities {
	s := &sensitivities{
		runner:     r,
		candidates: candidates,
		parameters: len(r.weights) + len(r.offsets),
		slopes:     make([]float64, len(r.values)),
	}
	s.width = s.parameters
	if candidates != nil {
		s.width += len(r.outputs) * len(candidates.terms)
	}
	s.rows = zeros((r.depth+1)*len(r.outputs), s.width)
	return s
}

// each makes every run, and calls visit on each row of J with its e and its output. It
// passes over samples that are clipped, and over the rest of a run that diverges.
func (s *sensitivities) each(visit func(row []float64, e float64, output int)) {
	for i, one := range s.runs {
		s.beginRun(i)
		measured := s.experiments[one.experiment].Y
		simulated := s.simulated[one.experiment]
		for k := one.from; k < one.to; k++ {
			if s.run(simulated, nil, k, k+1) != nil {
				break
			}
			if s.candidates != nil {
				s.candidates.load(k)
			}
			for output, o := range s.outputs {
				y := simulated[output][k]
				row := s.row(k, output)
				if o.limits != nil && (y == o.limits.Low || y == o.limits.High) {
					clear(row) // a clipped output does not respond
					continue
				}
				s.compute(row, k, output)
				visit(row, y-measured[output][k], output)
			}
		}
	}
}

// beginRun starts the i-th run, whose first outputs depend only on their own offsets.
func (s *sensitivities) beginRun(i int) {
	one := s.runs[i]
	s.begin(i)
	if s.candidates != nil {
		s.candidates.bind(s.experiments[one.experiment].U, s.simulated[one.experiment])
	}
	for output := range s.outputs {
		for lag := 1; lag <= s.depth; lag++ {
			row := s.row(one.from-lag, output)
			clear(row)
			if s.offsets != nil {
				row[len(s.weights)+s.offsetIndex(i, output, lag)] = 1
			}
		}
	}
}

// row returns where the derivatives of an output at sample k are kept.
func (s *sensitivities) row(k, output int) []float64 {
	sample := k % (s.depth + 1)
	return s.rows[sample*len(s.outputs)+output]
}

// compute writes the derivatives of an output at sample k to row. The programs must have
// that sample loaded.
func (s *sensitivities) compute(row []float64, k, output int) {
	clear(s.slopes)
	clear(row)

	// The direct part.
	o := s.outputs[output]
	for term := o.from; term < o.to; term++ {
		slot := s.slots[term]
		row[term] = s.values[slot]
		s.slopes[slot] += s.weights[term]
	}
	if s.candidates != nil {
		own := row[s.parameters+output*len(s.candidates.terms):]
		for j, slot := range s.candidates.slots {
			own[j] = s.candidates.values[slot]
		}
	}

	// The indirect part.
	s.pullBack(s.slopes, s.deviations)
	for i, v := range s.vars {
		slope := s.slopes[firstVarSlot+i]
		if !v.Input && slope != 0 {
			floats.AddScaled(row, slope, s.row(k-v.Lag, v.Channel))
		}
	}
}
