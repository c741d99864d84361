package ht

import (
	"fmt"
	"math"
)

// This file keeps RLS from winding up. The comment on [RLS] states the rules. A pivot is
// a diagonal element Rᵢᵢ, and a column's norm is the root of its forgotten sum of squares.

const (
	// peakToFloor is the factor by which a pivot may fall below its peak.
	peakToFloor = 20

	// significance is how many standard errors a parameter must be from zero for its
	// size to count as known.
	significance = 20

	// The least floor of a nearly dependent column, and of any column, as shares of its norm.
	dependentShare = 1e-3
	roundingShare  = 1e-12

	// A column is idle if its first idleSamples values are zero. Its floor is then the
	// initial pivot, but at most idleFloor, so that a small p₀ cannot outweigh later data.
	idleSamples = 20
	idleFloor   = 1e-3

	// underflowFloor keeps a pivot's square from underflowing.
	underflowFloor = 1e-150

	// noiseForgetting averages the squared prediction error over about 16 samples.
	noiseForgetting = 15.0 / 16

	// A sum of random signs with this forgetting factor has a standard deviation of 10.
	// The threshold is 6.5 times that, so chance does not reach it.
	correlationForgetting = 0.995
	correlationThreshold  = 65
)

// floors is the history from which each pivot's floor follows. It is also the
// stored form of that history.
type floors struct {
	Noise     float64         `json:"noise"`      // the recent root mean square of e
	LastError float64         `json:"last_error"` // the previous e
	Columns   []columnHistory `json:"columns"`
}

// columnHistory is the part of that history which concerns one regressor. Here x is the
// regressor's independent part: what the earlier regressors do not explain of it.
type columnHistory struct {
	Peak    float64 `json:"peak"`    // the largest pivot that came from the data
	Size    float64 `json:"size"`    // the largest significant |θᵢ|, or 0
	LastX   float64 `json:"novelty"` // the previous |x|
	Excited bool    `json:"excited"` // whether x has been large enough to maintain the pivot

	// These are forgotten sums of sign(x)·sign(e), and of the same for the change of e.
	ErrorCorrelation  float64 `json:"error_votes"`
	ChangeCorrelation float64 `json:"change_votes"`
}

func (f *floors) copyFrom(source *floors) {
	f.Noise = source.Noise
	f.LastError = source.LastError
	copy(f.Columns, source.Columns)
}

// isEmpty reports whether nothing has been recorded yet.
func (f *floors) isEmpty() bool {
	for _, c := range f.Columns {
		if c != (columnHistory{}) {
			return false
		}
	}
	return f.Noise == 0 && f.LastError == 0
}

// check returns an error unless the history can belong to n parameters.
func (f *floors) check(n int) error {
	if len(f.Columns) != n {
		return lengthError("floors.columns", len(f.Columns), n)
	}
	if err := checkNotNegative("floors.noise", f.Noise); err != nil {
		return err
	}
	for i, c := range f.Columns {
		if min(c.Peak, c.Size, c.LastX) < 0 {
			return fmt.Errorf("floors.columns[%d] has a negative peak, size or novelty", i)
		}
	}
	return nil
}

// floor returns the least pivot allowed for the column, given its norm and the noise.
func (c *columnHistory) floor(norm, noise float64) float64 {
	floor := c.Peak / peakToFloor
	if c.Size > 0 {
		// The standard error of θᵢ is noise/pivot, so at this pivot Size is just significant.
		floor = min(floor, significance*noise/c.Size)
	}
	return max(floor, roundingShare*norm, underflowFloor)
}

// restoreFloors raises every pivot of the next state that has fallen below its floor.
// The error e of the coming sample is counted as noise first, so that a large error
// after many small ones raises the floors before it can move θ.
func (t *RLS) restoreFloors(e float64) {
	f := &t.next.floors
	f.copyFrom(&t.now.floors)
	if f.isEmpty() {
		// A state stored without its history takes its pivots as their peaks.
		for i, energy := range t.now.energy {
			f.Columns[i].Peak = min(t.now.pivot(i), math.Sqrt(energy))
		}
	}
	f.Noise = math.Hypot(math.Sqrt(noiseForgetting)*f.Noise, math.Sqrt(1-noiseForgetting)*e)

	for i := range f.Columns {
		c := &f.Columns[i]
		pivot := t.next.pivot(i)
		norm := math.Sqrt(t.next.energy[i])
		if c.Peak == 0 && norm == 0 {
			c.Peak = t.idlePeak(pivot)
		}
		if pivot >= c.floor(norm, f.Noise) {
			continue
		}
		// A peak far below the column's norm means that the column has always been
		// nearly dependent. Its floor would be too low to keep the noise out of θᵢ, so
		// the peak is raised, unless the data have determined θᵢ nevertheless.
		isDetermined := c.Excited && c.Size > 0
		leastPeak := peakToFloor * dependentShare * norm
		if !isDetermined && c.Peak < leastPeak {
			c.Peak = leastPeak
			c.Excited = false
		}
		t.addPrior(i, c.floor(norm, f.Noise), 0)
	}
}

// idlePeak returns the peak of a column that has only ever been zero. It is 0 until the
// column counts as idle, which its pivot shows, since that shrinks by √λ a sample.
func (t *RLS) idlePeak(pivot float64) float64 {
	initial := 1 / math.Sqrt(t.covariance)
	idle := max(initial*math.Pow(t.forgetting, idleSamples/2), 2*underflowFloor)
	if pivot > idle {
		return 0
	}
	return peakToFloor * min(initial, idleFloor)
}

// updateHistory records a sample that the next state has absorbed, given each
// column's independent part.
func (t *RLS) updateHistory(independent []float64, e float64) {
	f := &t.next.floors
	rootMemory := 1 / math.Sqrt(1-t.forgetting)
	for i, x := range independent {
		c := &f.Columns[i]
		pivot := t.next.pivot(i)

		// The prior and the floor add to a pivot too, and must be kept out of its
		// peak. If every sample were like this one, the pivot would settle at steady.
		steady := rootMemory * math.Abs(x)
		c.Peak = max(c.Peak, min(pivot, steady, math.Sqrt(t.next.energy[i])))

		magnitude := math.Abs(t.now.theta[i])
		standardError := f.Noise / pivot
		if pivot >= c.Peak/peakToFloor && magnitude > significance*standardError {
			c.Size = max(c.Size, magnitude)
		}
		// It takes two large samples in a row, since one may be an outlier.
		isExcited := min(steady, rootMemory*c.LastX) > pivot/2
		if isExcited && !c.Excited {
			c.Excited = true
			if c.Size > 0 {
				// The data determine θᵢ, so a peak that was raised can come down again.
				c.Peak = min(c.Peak, pivot)
			}
		}
		if !c.Excited && c.correlate(x, e, e-f.LastError) {
			c.Peak = min(c.Peak, steady)
		}
		c.LastX = math.Abs(x)
	}
	f.LastError = e
}

// correlate adds a sample to the sign correlations, and reports whether they are
// significant, after which they start again. A column that is not excited but is
// correlated with the error is a real signal in small units.
//
// Only samples at which |x| grows are counted, which leaves out a fading input. An
// offset or drift of y can correlate x with e, and feedback of past noise can correlate
// it with the change of e. So both must be significant, with the same sign.
func (c *columnHistory) correlate(x, e, change float64) (significant bool) {
	if math.Abs(x) <= c.LastX {
		return false
	}
	c.ErrorCorrelation = correlationForgetting*c.ErrorCorrelation + sign(x)*sign(e)
	c.ChangeCorrelation = correlationForgetting*c.ChangeCorrelation + sign(x)*sign(change)
	positive := min(c.ErrorCorrelation, c.ChangeCorrelation) > correlationThreshold
	negative := max(c.ErrorCorrelation, c.ChangeCorrelation) < -correlationThreshold
	if !positive && !negative {
		return false
	}
	c.ErrorCorrelation = 0
	c.ChangeCorrelation = 0
	return true
}

func sign(x float64) float64 {
	if x == 0 {
		return 0
	}
	return math.Copysign(1, x)
}
