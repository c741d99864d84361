package ht

import (
	"fmt"
	"math"
)

// This file keeps RLS from winding up. The comment on [RLS] states the rules.

const (
	// slack is how far a pivot may fall below its peak, and how many times its
	// uncertainty a parameter must be to count as reliably found.
	slack = 20

	// The least floor of a held column, and of any column, as shares of its norm.
	heldShare     = 1e-3
	roundingShare = 1e-12

	// A column is idle if its first idleSamples values are zero. Its floor is then the
	// initial pivot, up to idleFloor, so that a confident start cannot silence later data.
	idleSamples = 20
	idleFloor   = 1e-3

	// underflowFloor keeps a pivot's square from underflowing.
	underflowFloor = 1e-150

	// noiseForgetting averages the squared prediction error over about 16 samples.
	noiseForgetting = 15.0 / 16

	// Votes of ±1 that are cast at random give a tally with a deviation of 10, so
	// chance does not reach decisiveTally.
	tallyForgetting = 0.995
	decisiveTally   = 65
)

// floors is the history from which each pivot's floor follows. It is also the
// stored form of that history.
type floors struct {
	Noise     float64         `json:"noise"`      // the recent root mean square of e
	LastError float64         `json:"last_error"` // the previous e
	Columns   []columnHistory `json:"columns"`
}

// columnHistory is the part of that history which concerns one regressor. Its
// novelty x is the part of it that the earlier regressors do not explain.
type columnHistory struct {
	Peak    float64 `json:"peak"`    // the largest pivot that the data supported
	Size    float64 `json:"size"`    // the largest |θᵢ| reliably found, or 0
	Novelty float64 `json:"novelty"` // the previous |x|
	Excited bool    `json:"excited"` // whether data have borne out the peak

	// These tally whether e, and the change of e, have the sign of x.
	ErrorVotes  float64 `json:"error_votes"`
	ChangeVotes float64 `json:"change_votes"`
}

func (f *floors) copyFrom(source *floors) {
	f.Noise = source.Noise
	f.LastError = source.LastError
	copy(f.Columns, source.Columns)
}

// isBlank reports whether nothing has been recorded yet.
func (f *floors) isBlank() bool {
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
		if min(c.Peak, c.Size, c.Novelty) < 0 {
			return fmt.Errorf("floors.columns[%d] has a negative peak, size or novelty", i)
		}
	}
	return nil
}

// floor returns the least pivot allowed for the column, given its norm and the noise.
func (c *columnHistory) floor(norm, noise float64) float64 {
	floor := c.Peak / slack
	if c.Size > 0 {
		floor = min(floor, slack*noise/c.Size)
	}
	return max(floor, roundingShare*norm, underflowFloor)
}

// restoreFloors lifts every pivot of the next state that has fallen below its floor.
// The error e of the coming sample counts as noise already, so that a surprise
// after a long calm cannot throw θ.
func (t *RLS) restoreFloors(e float64) {
	f := &t.next.floors
	f.copyFrom(&t.now.floors)
	if f.isBlank() {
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
		// nearly dependent. Unless its data proved clean, that peak is too low to trust.
		isProven := c.Excited && c.Size > 0
		leastPeak := slack * heldShare * norm
		if !isProven && c.Peak < leastPeak {
			c.Peak = leastPeak
			c.Excited = false
		}
		t.pull(i, c.floor(norm, f.Noise), 0)
	}
}

// idlePeak returns the peak of a column that has only ever been zero, and whose
// pivot therefore tells for how long. It is 0 until the column counts as idle.
func (t *RLS) idlePeak(pivot float64) float64 {
	initial := 1 / math.Sqrt(t.covariance)
	idle := max(initial*math.Pow(t.forgetting, idleSamples/2), 2*underflowFloor)
	if pivot > idle {
		return 0
	}
	return slack * min(initial, idleFloor)
}

// reviseFloors records a sample that the next state has absorbed, given each
// column's novelty.
func (t *RLS) reviseFloors(novelty []float64, e float64) {
	f := &t.next.floors
	rootMemory := 1 / math.Sqrt(1-t.forgetting)
	for i, x := range novelty {
		c := &f.Columns[i]
		pivot := t.next.pivot(i)

		// The prior and the floor add to a pivot too, and must be kept out of its
		// peak. Samples like this one would sustain a pivot of √memory·|x|.
		sustained := rootMemory * math.Abs(x)
		c.Peak = max(c.Peak, min(pivot, sustained, math.Sqrt(t.next.energy[i])))

		magnitude := math.Abs(t.now.theta[i])
		uncertainty := f.Noise / pivot
		if pivot >= c.Peak/slack && magnitude > slack*uncertainty {
			c.Size = max(c.Size, magnitude)
		}
		// Two samples in a row must bear out the pivot, since one may be an outlier.
		isExcited := min(sustained, rootMemory*c.Novelty) > pivot/2
		if isExcited && !c.Excited {
			c.Excited = true
			if c.Size > 0 {
				// The column is weak but clean, and its peak so far was a precaution.
				c.Peak = min(c.Peak, pivot)
			}
		}
		if !c.Excited && c.vote(x, e, e-f.LastError) {
			c.Peak = min(c.Peak, sustained)
		}
		c.Novelty = math.Abs(x)
	}
	f.LastError = e
}

// vote reports whether a column that has never excited has proved to be a real
// signal in small units, which the error follows.
//
// Only a rise votes, which rules out a fading input. An offset or drift of y may
// sway the votes on e, and feedback of past noise those on its change, so both
// must agree.
func (c *columnHistory) vote(x, e, change float64) (proved bool) {
	if math.Abs(x) <= c.Novelty {
		return false
	}
	c.ErrorVotes = tallyForgetting*c.ErrorVotes + sign(x)*sign(e)
	c.ChangeVotes = tallyForgetting*c.ChangeVotes + sign(x)*sign(change)
	follows := min(c.ErrorVotes, c.ChangeVotes) > decisiveTally
	opposes := max(c.ErrorVotes, c.ChangeVotes) < -decisiveTally
	if !follows && !opposes {
		return false
	}
	c.ErrorVotes = 0
	c.ChangeVotes = 0
	return true
}

func sign(x float64) float64 {
	if x == 0 {
		return 0
	}
	return math.Copysign(1, x)
}
