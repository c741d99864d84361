package freerun

import (
	"gonum.org/v1/gonum/floats"

	"github.com/hotune/hotune/narx/internal/linalg"
	"github.com/hotune/hotune/narx/internal/series"
	"github.com/hotune/hotune/narx/internal/term"
)

// Linearise returns the normal equations of the runs at the present parameters. Their J is
// the derivative of the simulated outputs in those parameters, and their e is the simulated
// outputs less the measured ones.
//
// If candidates is not nil, J has further columns for the weight of each of its terms in
// each equation, taken at zero.
func (r *Refiner) Linearise(candidates *term.Program) *linalg.Normal {
	s := NewSensitivities(r.Runner, candidates)
	equations := linalg.NewNormal(s.parameters, s.width)
	changed := make([]float64, s.width)
	s.Each(func(row []float64, e float64, output int) {
		copy(changed, row)
		r.basis.apply(changed)
		equations.Add(changed, e, 1/r.variance(output))
	})
	for i, offset := range r.offsets {
		clear(changed)
		changed[len(r.Weights)+i] = 1
		equations.Add(changed, offset, 1/r.variance(r.outputOfOffset(i)))
	}
	r.Work += r.lineariseWork(s.width - s.parameters)
	return equations
}

// lineariseWork estimates the nanoseconds that Linearise takes with so many candidates.
func (r *Refiner) lineariseWork(candidates int) int64 {
	parameters := len(r.Weights) + len(r.offsets)
	perRow := LineariseWork(parameters, parameters+candidates, len(r.Outputs)*r.outputLag)
	return int64(r.Samples()*len(r.Outputs)) * int64(perRow)
}

// LineariseWork estimates the nanoseconds for one row of J, given the numbers of parameters,
// of all columns, and of the past outputs that it depends on.
func LineariseWork(parameters, width, depth int) int {
	const productsPerNanosecond = 3
	products := parameters*(width-parameters/2+24) + depth*(width+24)
	return 60 + 6*width + products/productsPerNanosecond
}

// Sensitivities holds the derivatives of the recent simulated outputs in the parameters. A
// weight acts on an output directly, through its term, and indirectly, through the past
// outputs that it has changed:
//
//	dy[k]/dwⱼ = termⱼ[k] + Σᵢ ∂y[k]/∂y[k−i] · dy[k−i]/dwⱼ
type Sensitivities struct {
	*Runner
	candidates  *term.Program // nil for none
	parameters  int           // the number of weights and offsets
	width       int           // that, and the candidates of all equations
	rows        [][]float64   // a ring of the recent samples, with a row for each output
	derivatives []float64     // room for ∂y[k]/∂(each slot of the program)
}

// NewSensitivities takes candidates, if any, whose lags are no longer than the runner's.
func NewSensitivities(r *Runner, candidates *term.Program) *Sensitivities {
	s := &Sensitivities{
		Runner:      r,
		candidates:  candidates,
		parameters:  len(r.Weights) + len(r.offsets),
		derivatives: make([]float64, len(r.Values)),
	}
	s.width = s.parameters
	if candidates != nil {
		s.width += len(r.Outputs) * len(candidates.Terms)
	}
	s.rows = series.Zeros((r.outputLag+1)*len(r.Outputs), s.width)
	return s
}

// Each makes every run, and calls visit on each row of J with its e and its output. It
// leaves out samples that are clipped, and the rest of a run that diverges.
func (s *Sensitivities) Each(visit func(row []float64, e float64, output int)) {
	for i, one := range s.runs {
		s.beginRun(i)
		measured := s.experiments[one.experiment].Y
		simulated := s.Simulated[one.experiment]
		for k := one.from; k < one.to; k++ {
			if s.Run(simulated, nil, k, k+1) != nil {
				break
			}
			if s.candidates != nil {
				s.candidates.Load(k)
			}
			for output, o := range s.Outputs {
				y := simulated[output][k]
				row := s.row(k, output)
				if o.Limits != nil && (y == o.Limits.Low || y == o.Limits.High) {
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
func (s *Sensitivities) beginRun(i int) {
	one := s.runs[i]
	s.begin(i)
	if s.candidates != nil {
		s.candidates.Bind(s.experiments[one.experiment].U, s.Simulated[one.experiment])
	}
	for output := range s.Outputs {
		for lag := 1; lag <= s.outputLag; lag++ {
			row := s.row(one.from-lag, output)
			clear(row)
			if s.offsets != nil {
				row[len(s.Weights)+s.offsetIndex(i, output, lag)] = 1
			}
		}
	}
}

// row returns where the derivatives of an output at sample k are kept.
func (s *Sensitivities) row(k, output int) []float64 {
	sample := k % (s.outputLag + 1)
	return s.rows[sample*len(s.Outputs)+output]
}

// compute writes the derivatives of an output at sample k to row. The programs must have
// that sample loaded.
func (s *Sensitivities) compute(row []float64, k, output int) {
	clear(s.derivatives)
	clear(row)

	// The direct part.
	o := s.Outputs[output]
	for i := o.From; i < o.To; i++ {
		slot := s.Slots[i]
		row[i] = s.Values[slot]
		s.derivatives[slot] += s.Weights[i]
	}
	if s.candidates != nil {
		own := row[s.parameters+output*len(s.candidates.Terms):]
		for j, slot := range s.candidates.Slots {
			own[j] = s.candidates.Values[slot]
		}
	}

	// The indirect part.
	s.PullBack(s.derivatives, s.Deviations)
	for i, v := range s.Vars {
		derivative := s.derivatives[term.FirstVarSlot+i]
		if !v.Input && derivative != 0 {
			floats.AddScaled(row, derivative, s.row(k-v.Lag, v.Channel))
		}
	}
}
