package regress

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/narx/internal/watch"
)

// shuffledRows feeds whitened rows to a tuner of constant gain so that its average tends
// to the least-squares solution. That takes two corrections.
//
// In time order the rows of a slow record are nearly alike for a long while, and the tuner
// follows each part of the record instead of the whole. So every pass has a new random
// order.
//
// The tuner also normalises, as by 1 + ‖z‖², which gives large rows less weight than least
// squares does. So a large row is fed several times, and every row is scaled: see [weighting].
type shuffledRows struct {
	regression *Regression
	white      *mat.Dense
	weigh      weighting
	places     []Place   // where each row is in the data
	order      []int     // one pass, as indices into places
	kept       []float64 // the first rows, each a scaled z and then its y
	phi, row   []float64 // room to make any other row afresh
	rng        *rand.Rand
}

// newShuffledRows keeps up to 64 MiB of the rows, because whitening one
// costs n² operations and a tuner's step only n. With a noise model it keeps all, since
// a row then depends on those before it.
func newShuffledRows(
	r *Regression, white *mat.Dense, weigh weighting, w watch.Watcher,
) (*shuffledRows, error) {
	const mostKept = 1 << 23
	rows := r.count()
	width := white.RawMatrix().Rows + 1
	keptRows := rows
	if r.Noise == nil {
		keptRows = min(rows, mostKept/width)
	}
	s := &shuffledRows{
		regression: r,
		white:      white,
		weigh:      weigh,
		places:     make([]Place, 0, rows),
		kept:       make([]float64, 0, width*keptRows),
		phi:        make([]float64, len(r.Terms)),
		row:        make([]float64, width),
		rng:        rand.New(rand.NewPCG(1, 1)),
	}
	err := r.Each(func(phi []float64, y float64) error {
		index := len(s.places)
		s.places = append(s.places, r.current)
		for range s.makeRow(phi, y) {
			s.order = append(s.order, index)
		}
		if len(s.kept) < cap(s.kept) {
			s.kept = append(s.kept, s.row...)
		}
		if index%rowsPerReport == 0 {
			return w.At("whitening", index, rows)
		}
		return nil
	})
	return s, err
}

// makeRow writes the scaled z and y to s.row, and returns how often a pass feeds them.
func (s *shuffledRows) makeRow(phi []float64, y float64) (repeats int) {
	n := len(s.row) - 1
	z := whiten(s.row[:n], s.white, phi)
	s.row[n] = y
	repeats, scale := s.weigh(floats.Dot(z, z), n)
	floats.Scale(scale, s.row)
	return repeats
}

// weighting returns how often to feed a whitened row of n elements, and what to multiply it
// by, so that all rows weigh the same once the tuner has normalised them.
type weighting func(squaredNorm float64, n int) (repeats int, scale float64)

// equalWeight is the weighting for a law that divides by 1 + ‖z‖²:
//
//	repeats · scale² / (1 + scale²·‖z‖²) = 1/n
//
// Since ‖z‖² is n on average, a pass has at most 2.1 steps a row.
func equalWeight(squaredNorm float64, n int) (repeats int, scale float64) {
	const leastSlack = 0.1 // keeps the scale finite
	share := squaredNorm / float64(n)
	count := math.Ceil(share + leastSlack)
	return int(count), 1 / math.Sqrt(float64(n)*(count-share))
}

// equalWeightFor returns the weighting for a law that divides by ε + ‖z‖². On rows that are
// √ε times as large, it takes the steps that it would with ε = 1. With ε = 0 no scale has any
// effect, so the repeats alone make the weights roughly equal. Each row weighs 1/(parts·n).
func equalWeightFor(epsilon float64, parts int) weighting {
	if epsilon == 0 {
		return equalWeight
	}
	return func(squaredNorm float64, n int) (int, float64) {
		repeats, scale := equalWeight(squaredNorm, parts*n)
		return repeats, scale * math.Sqrt(epsilon)
	}
}

// equalInformation is the weighting for the Kalman filter, which divides by 1 + zᵀPz. It
// splits a row into equal parts of norm 1 or less, with repeats · scale² = 1/n. P then settles
// near q√n·I, so for a small drift q that divisor is near 1 for every row.
func equalInformation(squaredNorm float64, n int) (repeats int, scale float64) {
	count := max(1, math.Ceil(squaredNorm/float64(n)))
	return int(count), 1 / math.Sqrt(float64(n)*count)
}

// each makes one pass in a new order. It stops at the first error and adds the place to it.
func (s *shuffledRows) each(visit func(z []float64, y float64) error) error {
	s.rng.Shuffle(len(s.order), func(i, j int) {
		s.order[i], s.order[j] = s.order[j], s.order[i]
	})
	n := len(s.row) - 1
	for _, index := range s.order {
		row, err := s.rowAt(index)
		if err == nil {
			err = visit(row[:n], row[n])
		}
		if err != nil {
			return s.regression.errorAt(s.places[index], err)
		}
	}
	return nil
}

// rowAt returns a scaled z followed by its y, which the next call may overwrite.
func (s *shuffledRows) rowAt(index int) ([]float64, error) {
	width := len(s.row)
	start := index * width
	if start < len(s.kept) {
		return s.kept[start : start+width], nil
	}
	r := s.regression
	at := s.places[index]
	d := r.experiments[at.Experiment]
	r.Bind(d.U, d.Y)
	r.Load(at.Sample)
	if err := r.Regressor(s.phi); err != nil {
		return nil, err
	}
	y := r.Integrator.tieRow(s.phi, d.Y[r.Output][at.Sample])
	s.makeRow(s.phi, y)
	return s.row, nil
}
