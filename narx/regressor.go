package narx

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/narx/internal/linalg"
)

// regression is the rows (φ, y) of one output over some experiments. They are
// made afresh on each pass, so they take no memory.
type regression struct {
	*program
	experiments []Data
	output      int
	dropped     int // rows that touched a gap, in the last pass
}

func newRegression(terms []Term, output int, experiments []Data) (*regression, error) {
	first := experiments[0]
	if output < 0 || output >= len(first.Y) {
		return nil, fmt.Errorf("%w: the data has %d outputs, so none at index %d", ht.ErrLength, len(first.Y), output)
	}
	p, err := compile(terms, len(first.U), len(first.Y))
	return &regression{program: p, experiments: experiments, output: output}, err
}

// each calls visit on every row, reusing φ.
func (r *regression) each(visit func(phi []float64, y float64) error) error {
	phi, rows := make([]float64, len(r.terms)), 0
	r.dropped = 0
	for i, d := range r.experiments {
		r.bind(d.U, d.Y)
		for k := r.lag; k < d.Len(); k++ {
			y := d.Y[r.output][k]
			if math.IsNaN(y) || r.touchesGap(k) {
				r.dropped++
				continue
			}
			r.load(k)
			err := r.regressor(phi)
			if err == nil && math.Abs(y) >= hugeValue {
				err = fmt.Errorf("the output is %v: %w", y, ht.ErrOverflow)
			}
			if err == nil {
				err = visit(phi, y)
			}
			if err != nil {
				return inExperiment(i, len(r.experiments), fmt.Errorf("sample %d: %w", k, err))
			}
			rows++
		}
	}
	if rows == 0 {
		return fmt.Errorf("%w: the terms reach %d samples back, and no longer stretch of data is given", ht.ErrLength, r.lag)
	}
	return nil
}

// compress makes one pass over the rows and returns their triangle.
func (r *regression) compress(progress Progress) (linalg.Triangle, error) {
	const rowsPerReport = 256
	total := 0
	for _, d := range r.experiments {
		total += max(0, d.Len()-r.lag)
	}
	c := linalg.NewCompressor(len(r.terms))
	err := r.each(func(phi []float64, y float64) error {
		c.Add(phi, y)
		if c.Rows()%rowsPerReport == 0 {
			progress.report("factorising", c.Rows(), total)
		}
		return nil
	})
	if err != nil {
		return linalg.Triangle{}, err
	}
	return c.Triangle(), nil
}

// Regressors returns φ, one row a sample, and the output that each row explains.
// The rows start at the first sample that has all its lags. Gaps are refused; use
// [Segments] to go round them.
func Regressors(terms []Term, output int, experiments ...Data) (*mat.Dense, []float64, error) {
	if err := checkExperiments(experiments, false); err != nil {
		return nil, nil, err
	}
	r, err := newRegression(terms, output, experiments)
	if err != nil {
		return nil, nil, err
	}
	var rows, ys []float64
	err = r.each(func(phi []float64, y float64) error {
		rows, ys = append(rows, phi...), append(ys, y)
		return nil
	})
	if err != nil {
		return nil, nil, err
	}
	return mat.NewDense(len(ys), len(terms), rows), ys, nil
}

// Regressor builds φ a sample at a time, in constant memory.
type Regressor struct {
	program *program
	// The channels hold past samples before index next. They are twice as long as
	// the lags need, so that they are shifted back only now and then.
	u, y [][]float64
	next int
	phi  []float64
}

// NewRegressor returns a regressor for a plant with so many inputs and outputs.
func NewRegressor(terms []Term, inputs, outputs int) (*Regressor, error) {
	if inputs < 0 || outputs < 1 || max(inputs, outputs) > MaxTerms {
		return nil, fmt.Errorf("%w: %d inputs and %d outputs", ht.ErrLength, inputs, outputs)
	}
	p, err := compile(slices.Clone(terms), inputs, outputs)
	if err != nil {
		return nil, err
	}
	r := &Regressor{program: p, u: zeros(inputs, 2*p.lag+1), y: zeros(outputs, 2*p.lag+1), phi: make([]float64, len(terms))}
	p.bind(r.u, r.y)
	return r, nil
}

func zeros(channels, length int) [][]float64 {
	signals := make([][]float64, channels)
	for i := range signals {
		signals[i] = make([]float64, length)
	}
	return signals
}

// Push takes the inputs and outputs of one sample and returns the φ that explains
// those outputs, valid until the next call, or nil while the lags are filling. A
// bad sample changes nothing; since it is then missing, call [Regressor.Gap] unless
// you can supply it again.
func (r *Regressor) Push(u, y []float64) ([]float64, error) {
	phi, err := r.offer(u, y)
	if err == nil {
		r.accept()
	}
	return phi, err
}

// Gap forgets the past, so that no φ spans missing samples.
func (r *Regressor) Gap() { r.next = 0 }

// offer computes φ for a sample without making it part of the past.
func (r *Regressor) offer(u, y []float64) ([]float64, error) {
	if err := r.place("u", r.u, u); err != nil {
		return nil, err
	}
	if err := r.place("y", r.y, y); err != nil || r.next < r.program.lag {
		return nil, err
	}
	r.program.load(r.next)
	if err := r.program.regressor(r.phi); err != nil {
		return nil, err
	}
	return r.phi, nil
}

func (r *Regressor) place(name string, channels [][]float64, sample []float64) error {
	if len(sample) != len(channels) {
		return fmt.Errorf("%w: %s has %d channels, want %d", ht.ErrLength, name, len(sample), len(channels))
	}
	for i, x := range sample {
		if !finite(x) {
			return fmt.Errorf("%s is %v in channel %d: %w", name, x, i, ht.ErrNotFinite)
		}
		if math.Abs(x) >= hugeValue {
			return fmt.Errorf("%s is %v in channel %d: %w", name, x, i, ht.ErrOverflow)
		}
		channels[i][r.next] = x
	}
	return nil
}

func (r *Regressor) accept() {
	lag := r.program.lag
	if r.next++; r.next <= 2*lag {
		return
	}
	for _, channels := range [2][][]float64{r.u, r.y} {
		for _, c := range channels {
			copy(c, c[lag+1:])
		}
	}
	r.next = lag
}
