package narx

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/narx/internal/linalg"
)

// Regressors returns φ, one row a sample, and the output that each row explains.
// The rows start at the first sample that has all its lags.
//
// It fails if the data has a gap (use [Segments] to go round them) or is otherwise
// faulty, if it lacks the output or a channel that the terms use, if no experiment is
// longer than the longest lag, or if a term's value is NaN or beyond 10¹⁵⁰.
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
		rows = append(rows, phi...)
		ys = append(ys, y)
		return nil
	})
	if err != nil {
		return nil, nil, err
	}
	return mat.NewDense(len(ys), len(terms), rows), ys, nil
}

// regression is the rows (φ, y) of one output over some experiments. They are
// made afresh on each pass, so they take no memory.
type regression struct {
	*program
	experiments []Data
	output      int
	dropped     int // rows that touched a gap, in the last pass
}

// newRegression takes experiments that have passed checkExperiments.
func newRegression(terms []Term, output int, experiments []Data) (*regression, error) {
	first := experiments[0]
	if output < 0 || output >= len(first.Y) {
		return nil, fmt.Errorf("%w: the data has %d outputs, so none at index %d",
			ht.ErrLength, len(first.Y), output)
	}
	p, err := compile(terms, len(first.U), len(first.Y))
	if err != nil {
		return nil, err
	}
	return &regression{program: p, experiments: experiments, output: output}, nil
}

// each calls visit on every row that touches no gap, reusing φ. It stops at the first
// error and adds the place to it. It also fails if there is no row.
func (r *regression) each(visit func(phi []float64, y float64) error) error {
	phi := make([]float64, len(r.terms))
	rows := 0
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
			if err := r.regressor(phi); err != nil {
				return r.atSample(i, k, err)
			}
			if math.Abs(y) >= hugeValue {
				return r.atSample(i, k, fmt.Errorf("the output is %v: %w", y, ht.ErrOverflow))
			}
			if err := visit(phi, y); err != nil {
				return r.atSample(i, k, err)
			}
			rows++
		}
	}
	if rows == 0 {
		return fmt.Errorf("%w: the terms reach %d samples back, and no longer stretch "+
			"of data is given", ht.ErrLength, r.lag)
	}
	return nil
}

func (r *regression) atSample(experiment, k int, err error) error {
	err = fmt.Errorf("sample %d: %w", k, err)
	return inExperiment(experiment, len(r.experiments), err)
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
