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
	integrator  *integrator  // nil for none
	noise       *noiseFilter // nil for none
	dropped     int          // rows that touched a gap, in the last pass
	visiting    place        // of the row that each is passing on
}

// place is where a row's output is in the data.
type place struct{ experiment, sample int }

// rowsPerReport is how often a pass over the rows reports its progress.
const rowsPerReport = 256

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
		r.noise.restart()
		for k := r.lag; k < d.Len(); k++ {
			y := d.Y[r.output][k]
			if math.IsNaN(y) || r.touchesGap(k) {
				r.dropped++
				r.noise.restart()
				continue
			}
			r.visiting = place{experiment: i, sample: k}
			r.load(k)
			if err := r.regressor(phi); err != nil {
				return r.atSample(r.visiting, err)
			}
			if math.Abs(y) >= hugeValue {
				err := fmt.Errorf("the output is %v: %w", y, ht.ErrOverflow)
				return r.atSample(r.visiting, err)
			}
			y = r.integrator.tieRow(phi, y)
			row, target := r.noise.extend(phi, y)
			if row == nil {
				continue
			}
			if err := visit(row, target); err != nil {
				return r.atSample(r.visiting, err)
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

func (r *regression) atSample(at place, err error) error {
	err = fmt.Errorf("sample %d: %w", at.sample, err)
	return inExperiment(at.experiment, len(r.experiments), err)
}

// width returns the length of a row.
func (r *regression) width() int {
	if r.noise == nil {
		return len(r.terms)
	}
	return len(r.noise.parameters) - r.noise.held
}

// count returns the number of rows, without computing any term.
func (r *regression) count() int {
	rows := 0
	for _, length := range r.stretches() {
		if r.noise != nil {
			length -= min(length, r.noise.settling)
		}
		rows += length
	}
	return rows
}

// stretches returns the length of each run of rows that touch no gap.
func (r *regression) stretches() []int {
	var lengths []int
	for _, d := range r.experiments {
		r.bind(d.U, d.Y)
		continues := false
		for k := r.lag; k < d.Len(); k++ {
			if math.IsNaN(d.Y[r.output][k]) || r.touchesGap(k) {
				continues = false
				continue
			}
			if !continues {
				lengths = append(lengths, 0)
				continues = true
			}
			lengths[len(lengths)-1]++
		}
	}
	return lengths
}

// compress makes one pass over the rows and returns their triangle.
func (r *regression) compress(w watcher) (linalg.Triangle, error) {
	total := r.count()
	if total < r.width() {
		return r.uncompressed(total)
	}
	c := linalg.NewCompressor(r.width())
	err := r.each(func(phi []float64, y float64) error {
		c.Add(phi, y)
		if c.Rows()%rowsPerReport == 0 {
			return w.at("factorising", c.Rows(), total)
		}
		return nil
	})
	if err != nil {
		return linalg.Triangle{}, err
	}
	return c.Triangle(), nil
}

// uncompressed returns the columns as they are, which serves as their triangle and is
// smaller if there are fewer rows than terms.
func (r *regression) uncompressed(rows int) (linalg.Triangle, error) {
	t := linalg.Triangle{Columns: zeros(r.width(), rows), Target: make([]float64, rows)}
	err := r.each(func(phi []float64, y float64) error {
		for j, x := range phi {
			t.Columns[j][t.Rows] = x
		}
		t.Target[t.Rows] = y
		t.Rows++
		return nil
	})
	return t, err
}
