package linalg

import (
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Ranking is the result of [Triangle.Forward]. Each slice has an element for each
// column chosen, in the order of choice.
type Ranking struct {
	Indices []int     // the column's position
	Ratios  []float64 // the share of Σy² that it explains beyond the earlier ones
	RSS     []float64 // the residual sum of squares after it, never quite zero
}

// Proceed is told before each round how many of at most total are done. If it returns
// false, the work stops with what it has.
type Proceed func(done, total int) bool

// Forward chooses up to most columns by forward orthogonal regression. Each round
// takes the column that explains most of the residual, and then removes its direction
// from the residual and from the other columns. It stops early when all that are left
// depend on those chosen.
func (t Triangle) Forward(most int, proceed Proceed) Ranking {
	most = min(most, len(t.Columns))
	lengths := make([]float64, len(t.Columns))
	remainders := make([][]float64, len(t.Columns)) // nil once a column is chosen
	for j, column := range t.Columns {
		remainders[j] = slices.Clone(column)
		lengths[j] = floats.Norm(column, 2)
	}
	residual := slices.Clone(t.Target)
	total := max(floats.Dot(residual, residual), 1/Huge)
	roundingLevel := dependent * dependent * total

	var ranking Ranking
	for len(ranking.Indices) < most && proceed(len(ranking.Indices), most) {
		best, gain := largestGain(remainders, lengths, residual)
		if best < 0 {
			break
		}
		direction := remainders[best]
		remainders[best] = nil
		floats.Scale(1/floats.Norm(direction, 2), direction)
		for _, remainder := range remainders {
			if remainder != nil {
				removeDirection(remainder, direction)
			}
		}
		removeDirection(residual, direction)

		rss := max(floats.Dot(residual, residual), roundingLevel)
		ranking.Indices = append(ranking.Indices, best)
		ranking.Ratios = append(ranking.Ratios, gain/total)
		ranking.RSS = append(ranking.RSS, rss)
	}
	return ranking
}

// removeDirection makes x orthogonal to a unit vector.
func removeDirection(x, unit []float64) {
	along := floats.Dot(x, unit)
	floats.AddScaled(x, -along, unit)
}

// largestGain returns the column whose remainder removes most from ‖residual‖², or −1
// if nothing remains of any. Of columns that are equal to rounding, it takes the first.
// The lengths are those of the whole columns.
func largestGain(remainders [][]float64, lengths, residual []float64) (best int, gain float64) {
	const clearlyMore = 1 + 1e-10
	best = -1
	for j, remainder := range remainders {
		norm := floats.Norm(remainder, 2)
		if norm <= 100*dependent*lengths[j] {
			continue // it is chosen, or depends on those that are
		}
		along := floats.Dot(remainder, residual) / norm
		if best < 0 || along*along > gain*clearlyMore {
			best = j
			gain = along * along
		}
	}
	return best, gain
}

// Backward returns the indices without those of needless columns. The given columns
// must be independent, and rss their residual sum of squares. Each round drops the
// column whose removal raises that sum least, if the rise is below the given fraction of
// it. One column always stays.
func (t Triangle) Backward(indices []int, rss, fraction float64, proceed Proceed) []int {
	kept := slices.Clone(indices)
	for len(kept) > 1 && proceed(len(indices)-len(kept), len(indices)) {
		s, err := t.Only(kept).Decompose()
		if err != nil {
			break // nothing shows any column to be needless
		}
		rises := s.risesOnRemoval()
		least := floats.MinIdx(rises)
		if rises[least] >= fraction*rss {
			break
		}
		kept = slices.Delete(kept, least, least+1)
		rss += rises[least]
	}
	return kept
}

// risesOnRemoval returns what removing each column would add to the residual sum
// of squares: θⱼ² over the j-th diagonal element of (ΦᵀΦ)⁻¹, which is WᵀW/rows.
func (s *Spectrum) risesOnRemoval() []float64 {
	w := s.Whitening()
	var rises []float64
	for j, theta := range s.LeastSquares() {
		ratio := theta / mat.Norm(w.ColView(j), 2)
		rises = append(rises, ratio*ratio*float64(s.triangle.Rows))
	}
	return rises
}
