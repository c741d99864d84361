package narx

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// RefineOptions adjusts [Refine].
type RefineOptions struct {
	Iterations int      // at most this many; default 100
	Progress   Progress // may be nil
}

// Refine returns the model with the θ that locally minimises the free-run error
// on the experiments, by Levenberg–Marquardt from the given θ. This removes the
// bias that measurement noise gives one-step estimates. Outputs are weighted by
// their standard deviations. A start that diverges is shrunk until it does not.
func Refine(m *Model, options RefineOptions, experiments ...Data) (*Model, error) {
	r, err := newRefiner(m, experiments)
	if err != nil {
		return nil, err
	}
	r.progress = options.Progress
	r.minimise(cmp.Or(options.Iterations, 100), 1e-8)
	return r.model(m), nil
}

// refiner minimises free-run error over the weights of the active terms; the
// others stay at zero.
type refiner struct {
	*simulator
	experiments []Data
	simulated   [][][]float64 // by experiment and output, for the weights last tried
	deviations  []float64
	order       []int // the terms, the active ones first
	active      int
	progress    Progress
}

func newRefiner(m *Model, experiments []Data) (*refiner, error) {
	s, err := m.simulatorFor(experiments...)
	if err != nil {
		return nil, err
	}
	r := &refiner{simulator: s, experiments: experiments, active: len(s.weights), deviations: outputDeviations(experiments)}
	for i := range s.weights {
		r.order = append(r.order, i)
	}
	for _, d := range experiments {
		r.simulated = append(r.simulated, cloneChannels(d.Y))
	}
	start := slices.Clone(s.weights)
	for _, shrink := range []float64{1, 0.99, 0.95, 0.8, 0.5, 0} {
		if floats.ScaleTo(s.weights, shrink, start); finite(r.cost()) {
			break
		}
	}
	return r, nil
}

// outputDeviations returns each output's standard deviation, or 1 for a constant.
func outputDeviations(experiments []Data) (deviations []float64) {
	for output := range experiments[0].Y {
		var all []float64
		for _, d := range experiments {
			all = append(all, d.Y[output]...)
		}
		deviations = append(deviations, cmp.Or(deviation(all), 1))
	}
	return deviations
}

// model returns the active terms, with the channel names of the model that r was made from.
func (r *refiner) model(from *Model) *Model {
	m := &Model{slices.Clone(from.Inputs), slices.Clone(from.Outputs), make([]Equation, len(r.ends))}
	for _, i := range slices.Sorted(slices.Values(r.order[:r.active])) {
		e := &m.Equations[r.outputOf(i)]
		e.Terms, e.Theta, e.Limits = append(e.Terms, r.terms[i]), append(e.Theta, r.weights[i]*r.signs[i]), r.clips[r.outputOf(i)]
	}
	return m
}

func (r *refiner) outputOf(term int) int {
	return slices.IndexFunc(r.ends, func(end int) bool { return term < end })
}

// cost simulates and returns the weighted sum of squared errors, +Inf on divergence.
func (r *refiner) cost() (sum float64) {
	for i, d := range r.experiments {
		r.bind(d.U, r.simulated[i])
		if r.run(r.simulated[i], nil, r.lag, d.Len()) != nil {
			return math.Inf(1)
		}
		for output, y := range r.simulated[i] {
			var squares float64
			for k, measured := range d.Y[output] {
				squares += (y[k] - measured) * (y[k] - measured)
			}
			sum += squares / (r.deviations[output] * r.deviations[output])
		}
	}
	return sum
}

// normalEquations holds parts of JᵀJ and Jᵀe, where J is the derivative of the
// weighted simulation errors e with respect to the weights, in r.order.
type normalEquations struct {
	upper              *mat.Dense // the active rows of JᵀJ, from the diagonal on
	diagonal, gradient []float64
}

// linearise differentiates the last simulation with respect to the first count
// weights. The sensitivity of an output is its term plus the sensitivities of the
// past outputs, passed through the model's slope in each.
func (r *refiner) linearise(count int) normalEquations {
	n := normalEquations{mat.NewDense(r.active, count, nil), make([]float64, count), make([]float64, count)}
	outputs, memory := len(r.ends), 1
	for _, v := range r.vars {
		if !v.Input {
			memory = max(memory, v.Lag+1)
		}
	}
	owners := make([]int, count)
	for j := range owners {
		owners[j] = r.outputOf(r.order[j])
	}
	adjoint := make([]float64, len(r.values))
	for i, d := range r.experiments {
		r.bind(d.U, r.simulated[i])
		past := zeros(memory*outputs, count)
		for k := r.lag; k < d.Len(); k++ {
			r.load(k)
			for output := range outputs {
				clear(adjoint)
				row := past[k%memory*outputs+output]
				if y, clip := r.simulated[i][output][k], r.clips[output]; clip != nil && (y == clip.Low || y == clip.High) {
					clear(row) // a clipped output does not respond
					continue
				}
				for j, term := range r.order[:count] {
					if row[j] = 0; owners[j] == output {
						row[j] = r.values[r.slots[term]]
						adjoint[r.slots[term]] += r.weights[term]
					}
				}
				r.pullBack(adjoint, r.deviations)
				for j, v := range r.vars {
					if !v.Input {
						floats.AddScaled(row, adjoint[1+j], past[(k-v.Lag)%memory*outputs+v.Channel])
					}
				}
				n.add(row, r.simulated[i][output][k]-d.Y[output][k], 1/(r.deviations[output]*r.deviations[output]))
			}
		}
	}
	return n
}

func (n normalEquations) add(row []float64, e, weight float64) {
	upper := n.upper.RawMatrix()
	for j := range upper.Rows {
		floats.AddScaled(upper.Data[j*upper.Stride+j:(j+1)*upper.Stride], weight*row[j], row[j:])
	}
	for j, x := range row {
		n.diagonal[j] += weight * x * x
		n.gradient[j] += weight * x * e
	}
}

// factorise returns the Cholesky factor of the active block with its diagonal
// scaled to 1 + damping, and the scales.
func (n normalEquations) factorise(damping float64) (cholesky *mat.Cholesky, scales []float64, ok bool) {
	active := n.upper.RawMatrix().Rows
	scales = make([]float64, active)
	for j := range scales {
		scales[j] = 1 / cmp.Or(math.Sqrt(n.diagonal[j]), 1)
	}
	scaled := mat.NewSymDense(active, nil)
	for i := range active {
		scaled.SetSym(i, i, 1+damping)
		for j := i + 1; j < active; j++ {
			scaled.SetSym(i, j, n.upper.At(i, j)*scales[i]*scales[j])
		}
	}
	cholesky = new(mat.Cholesky)
	return cholesky, scales, finite(floats.Sum(n.diagonal[:active])) && cholesky.Factorize(scaled)
}

// solve returns x with (JᵀJ + damping)·x = b over the active weights.
func solve(cholesky *mat.Cholesky, scales, b []float64) []float64 {
	x := floats.MulTo(make([]float64, len(scales)), scales, b[:len(scales)])
	v := mat.NewVecDense(len(x), x)
	_ = cholesky.SolveVecTo(v, v) // it only warns of bad conditioning, and every step is tested
	floats.Mul(x, scales)
	return x
}

// minimise stops when an iteration gains less than the given fraction. It returns
// the cost, and leaves the simulation of the final weights in place.
func (r *refiner) minimise(iterations int, tolerance float64) float64 {
	cost, damping := r.cost(), 1e-6
	for iteration := range iterations {
		r.progress.report("refining", iteration, iterations)
		n, start, previous := r.linearise(r.active), slices.Clone(r.weights), cost
		for ; cost == previous; damping *= 10 {
			if damping > 1e6 {
				copy(r.weights, start)
				return r.cost()
			}
			if cholesky, scales, ok := n.factorise(damping); ok {
				for j, step := range solve(cholesky, scales, n.gradient) {
					r.weights[r.order[j]] = start[r.order[j]] - step
				}
				cost = min(r.cost(), previous)
			}
		}
		if damping = max(damping/100, 1e-14); previous-cost < tolerance*previous {
			break
		}
	}
	return cost
}

// activateBest makes active the term that would lower the cost most, by the
// linearised problem. It reports false if no term is independent of the active ones.
func (r *refiner) activateBest() bool {
	n := r.linearise(len(r.order))
	cholesky, scales, ok := n.factorise(1e-13)
	if !ok {
		return false
	}
	best, bestGain := -1, 0.0
	for j := r.active; j < len(r.order); j++ {
		overlap := mat.Col(nil, j, n.upper)
		projection := solve(cholesky, scales, overlap)
		novelty := n.diagonal[j] - floats.Dot(overlap, projection)
		slope := n.gradient[j] - floats.Dot(n.gradient[:r.active], projection)
		if gain := slope * slope / novelty; novelty > 1e-9*n.diagonal[j] && gain > bestGain {
			best, bestGain = j, gain
		}
	}
	if best >= 0 {
		r.activate(best)
	}
	return best >= 0
}

// activate makes the term at a position of r.order active.
func (r *refiner) activate(position int) {
	r.order[r.active], r.order[position] = r.order[position], r.order[r.active]
	r.active++
}
