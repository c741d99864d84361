package regress

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/narx/internal/dataset"
	"github.com/hotune/hotune/narx/internal/linalg"
	"github.com/hotune/hotune/narx/internal/series"
	"github.com/hotune/hotune/narx/internal/term"
	"github.com/hotune/hotune/narx/internal/watch"
)

// Regressors returns φ, one row a sample, and the output that each row explains.
func Regressors(
	terms []term.Term, output int, experiments ...dataset.Data,
) (*mat.Dense, []float64, error) {
	if err := dataset.CheckAll(experiments, false); err != nil {
		return nil, nil, err
	}
	r, err := NewRegression(terms, output, experiments)
	if err != nil {
		return nil, nil, err
	}
	var rows, ys []float64
	err = r.Each(func(phi []float64, y float64) error {
		rows = append(rows, phi...)
		ys = append(ys, y)
		return nil
	})
	if err != nil {
		return nil, nil, err
	}
	return mat.NewDense(len(ys), len(terms), rows), ys, nil
}

// Regression is the rows (φ, y) of one output over some experiments. They are
// made afresh on each pass, so they take no memory.
type Regression struct {
	*term.Program
	experiments []dataset.Data
	Output      int
	Integrator  *Integrator  // nil for none
	Noise       *NoiseFilter // nil for none
	Dropped     int          // rows that touched a gap, in the last pass
	current     Place        // of the row that Each is visiting
}

// Place is where a row's output is in the data.
type Place struct{ Experiment, Sample int }

// rowsPerReport is how often a pass over the rows reports its progress.
const rowsPerReport = 256

// NewRegression returns the rows of one output. The experiments must have passed
// [dataset.CheckAll].
func NewRegression(terms []term.Term, output int, experiments []dataset.Data) (*Regression, error) {
	first := experiments[0]
	if output < 0 || output >= len(first.Y) {
		return nil, fmt.Errorf("%w: the data has %d outputs, so none at index %d",
			ht.ErrLength, len(first.Y), output)
	}
	p, err := term.Compile(terms, len(first.U), len(first.Y))
	if err != nil {
		return nil, err
	}
	return &Regression{Program: p, experiments: experiments, Output: output}, nil
}

// Each calls visit on every row that touches no gap, reusing φ. It stops at the first
// error and adds the place to it. It also fails if there is no row.
func (r *Regression) Each(visit func(phi []float64, y float64) error) error {
	phi := make([]float64, len(r.Terms))
	rows := 0
	r.Dropped = 0
	for i, d := range r.experiments {
		r.Bind(d.U, d.Y)
		r.Noise.restart()
		for k := r.Lag; k < d.Len(); k++ {
			y := d.Y[r.Output][k]
			if math.IsNaN(y) || r.TouchesGap(k) {
				r.Dropped++
				r.Noise.restart()
				continue
			}
			r.current = Place{Experiment: i, Sample: k}
			r.Load(k)
			if err := r.Regressor(phi); err != nil {
				return r.errorAt(r.current, err)
			}
			if math.Abs(y) >= series.Huge {
				err := fmt.Errorf("the output is %v: %w", y, ht.ErrOverflow)
				return r.errorAt(r.current, err)
			}
			y = r.Integrator.tieRow(phi, y)
			row, target := r.Noise.extend(phi, y)
			if row == nil {
				continue
			}
			if err := visit(row, target); err != nil {
				return r.errorAt(r.current, err)
			}
			rows++
		}
	}
	if rows == 0 {
		return fmt.Errorf("%w: the terms reach %d samples back, and no longer stretch "+
			"of data is given", ht.ErrLength, r.Lag)
	}
	return nil
}

func (r *Regression) errorAt(at Place, err error) error {
	err = fmt.Errorf("sample %d: %w", at.Sample, err)
	return dataset.InExperiment(at.Experiment, len(r.experiments), err)
}

// width returns the length of a row.
func (r *Regression) width() int {
	if r.Noise == nil {
		return len(r.Terms)
	}
	return len(r.Noise.parameters) - r.Noise.held
}

// count returns the number of rows, without computing any term.
func (r *Regression) count() int {
	rows := 0
	for _, length := range r.SegmentLengths() {
		if r.Noise != nil {
			length -= min(length, r.Noise.Settling)
		}
		rows += length
	}
	return rows
}

// SegmentLengths returns the length of each run of rows that touch no gap.
func (r *Regression) SegmentLengths() []int {
	var lengths []int
	for _, d := range r.experiments {
		r.Bind(d.U, d.Y)
		continues := false
		for k := r.Lag; k < d.Len(); k++ {
			if math.IsNaN(d.Y[r.Output][k]) || r.TouchesGap(k) {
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

// Compress makes one pass over the rows and returns their triangle.
func (r *Regression) Compress(w watch.Watcher) (linalg.Triangle, error) {
	total := r.count()
	if total < r.width() {
		return r.uncompressed(total)
	}
	c := linalg.NewCompressor(r.width())
	err := r.Each(func(phi []float64, y float64) error {
		c.Add(phi, y)
		if c.Rows()%rowsPerReport == 0 {
			return w.At("factorising", c.Rows(), total)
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
func (r *Regression) uncompressed(rows int) (linalg.Triangle, error) {
	t := linalg.Triangle{Columns: series.Zeros(r.width(), rows), Target: make([]float64, rows)}
	err := r.Each(func(phi []float64, y float64) error {
		for j, x := range phi {
			t.Columns[j][t.Rows] = x
		}
		t.Target[t.Rows] = y
		t.Rows++
		return nil
	})
	return t, err
}
