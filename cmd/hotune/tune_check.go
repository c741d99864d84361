package main

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/internal/givens"
)

const (
	// maxChecked is the most regressors whose θ is checked. Their factor takes 8 MB.
	maxChecked = 1000
	// regressorsPerStride keeps the check's cost linear in n. A row costs O(n²), so only
	// one in 1 + n/regressorsPerStride is used.
	regressorsPerStride = 16
)

// residualCheck compares a tuner with least squares on the same rows, in constant memory.
type residualCheck struct {
	// factor is the triangle R of the QR factorisation of [Φ y]. So ‖Φθ − y‖ = ‖R·[θ; −1]‖
	// for any θ, and the last diagonal element is the least that this can be.
	factor     givens.Triangle
	row        []float64 // the row being added
	errors     float64   // the norm of the tuner's prediction errors
	seen, used int       // rows
	// worst is the largest recursive residual, whose square is what one row has added to the
	// squared residual of least squares. worstRow counts from 0.
	worst    float64
	worstRow int
}

// newResidualCheck returns a check for n regressors. It is nil, and does nothing, if they
// are too many.
func newResidualCheck(n int) *residualCheck {
	if n > maxChecked {
		return nil
	}
	return &residualCheck{factor: givens.New(n + 1), row: make([]float64, n+1)}
}

// add takes a sample and the tuner's error on it.
func (r *residualCheck) add(phi []float64, y, e float64) {
	if r == nil {
		return
	}
	r.seen++
	if r.seen%(1+len(phi)/regressorsPerStride) != 0 {
		return
	}
	r.used++
	r.errors = math.Hypot(r.errors, e)
	copy(r.row, phi)
	r.row[len(phi)] = y
	residual := math.Abs(r.factor.Add(r.row))
	if residual > r.worst {
		r.worst = residual
		r.worstRow = r.seen - 1
	}
}

// rms returns the root mean square of a column of [Φ y].
func (r *residualCheck) rms(column int) float64 {
	norm := 0.0
	for i, upper := range r.factor[:column+1] {
		norm = math.Hypot(norm, upper[column-i])
	}
	return norm / math.Sqrt(float64(r.used))
}

// warnings names a wild row, and says if θ is poor. The first row has the number firstRow.
func (r *residualCheck) warnings(spec ht.Spec, theta []float64, firstRow int) []string {
	if r == nil || r.used <= len(theta) {
		return nil // least squares fits so few rows whatever they hold
	}
	return append(r.checkRows(firstRow), r.checkTheta(spec, theta)...)
}

// checkRows warns if one row holds most of the squared residual, by Cochran's C test. Under
// Gaussian noise the ν recursive residuals are independent and alike, so the share of each in
// their sum of squares has the distribution Beta(1/2, (ν − 1)/2).
func (r *residualCheck) checkRows(firstRow int) []string {
	const (
		significance = 1e-6
		shareOfY     = 0.1 // a smaller residual does little harm, and may be rounding
		earlyRows    = 10  // a regressor; a wild one of these may show only in a later row
	)
	n := len(r.row) - 1
	freedom := float64(r.used - n)
	if freedom < 2 || r.worst <= shareOfY*r.rms(n) {
		return nil
	}
	ratio := r.worst / r.factor[n][0]
	share := ratio * ratio
	beta := distuv.Beta{Alpha: 0.5, Beta: (freedom - 1) / 2}
	if share <= 0.5 || freedom*beta.Survival(share) > significance {
		return nil
	}
	place := "in it"
	if r.worstRow < earlyRows*n {
		place = "in it or before it"
	}
	return []string{fmt.Sprintf("data row %d holds %.0f%% of the squared residual of least "+
		"squares, and may have thrown θ off: look for a wild reading %s",
		firstRow+r.worstRow, 100*share, place)}
}

// checkTheta says so, and why, if θ is far from explaining y where least squares does better.
func (r *residualCheck) checkTheta(spec ht.Spec, theta []float64) []string {
	const (
		// "Far" is a residual of over a tenth of y and twice the noise. The usual gains
		// leave well under twice the noise, since that is a misadjustment of 300%.
		shareOfY, timesNoise = 0.1, 2
		significance         = 0.001
		timesY               = 10 // θ = 0 leaves y itself, so this is far worse
	)
	n := len(theta)
	excess := 0.0 // ‖Φ·(θ − the θ of least squares)‖
	for i, upper := range r.factor[:n] {
		excess = math.Hypot(excess, floats.Dot(upper[:n-i], theta[i:])-upper[n-i])
	}
	least := r.factor[n][0]
	freedom := float64(r.used - n)
	noise := least / math.Sqrt(freedom)
	root := math.Sqrt(float64(r.used))
	residual := math.Hypot(excess, least) / root
	y := r.rms(n)

	// The prediction errors must be large too: a tuner that has followed a changing plant
	// rightly ends with a θ that does not fit the earlier rows.
	isFar := min(residual, r.errors/root) > max(shareOfY*y, timesNoise*noise)
	// In few rows the noise may look small by chance, which the F test allows for.
	ratio := excess / noise
	f := distuv.F{D1: float64(n), D2: freedom}
	if !isFar || ratio*ratio/f.D1 < f.Quantile(1-significance) {
		return nil
	}
	size := fmt.Sprintf("%.0f%% of y", 100*residual/y)
	cause := r.cause(spec)
	if residual > timesY*y {
		size = fmt.Sprintf("%.2g times y", residual/y)
	}
	// Gains near the limit diverge in bursts, which the last θ may not show.
	if max(residual, r.errors/root) > timesY*y && canDiverge(spec) {
		cause = "the tuner has diverged: " + cureOfDivergence(string(spec.Law))
	}
	return []string{fmt.Sprintf("θ is far from explaining y: its residual is %s, "+
		"where least squares leaves %.0f%%; %s", size, 100*noise/y, cause)}
}

// canDiverge is false for gains that are known to be stable. Huge errors then come from
// something else, such as a resumed state of another plant.
func canDiverge(spec ht.Spec) bool {
	switch spec.Law {
	case ht.LawHB, ht.LawNA:
		usual := ht.Default(spec.Law)
		return spec.Gamma > usual.Gamma || spec.Beta > usual.Beta
	case ht.LawNGD, ht.LawNLMS, ht.LawAP:
		return spec.Alpha >= 2
	}
	return false
}

// cause returns the likely reason why a law has learnt too little, and the cure.
func (r *residualCheck) cause(spec ht.Spec) string {
	const small = 0.1 // a term is negligible beside one that is ten times as large
	power := 0.0      // the mean of ‖φ‖²
	weakest := math.Inf(1)
	for column := range len(r.row) - 1 {
		size := r.rms(column)
		power += size * size
		if size > 0 {
			weakest = min(weakest, size)
		}
	}
	switch spec.Law {
	case ht.LawRLS, ht.LawKalman:
		// The start θ = 0 has the weight 1/p₀, and a regressor that of its sum of squares.
		if small*spec.Covariance*float64(r.seen)*weakest*weakest < 1 {
			return fmt.Sprintf("the initial covariance %g is too small for signals of size %.2g, "+
				"and keeps θ near its start: start with --covariance %.0e, or scale the columns",
				spec.Covariance, weakest, ht.Default(spec.Law).Covariance/(weakest*weakest))
		}
		return "the tuner may have too short a memory, or a state that was learnt from " +
			"another plant: try a new run of --tuner rls"
	case ht.LawNLMS, ht.LawAP:
		if power < small*spec.Epsilon {
			return fmt.Sprintf("the signals are too small for the normaliser ε + ‖φ‖², with "+
				"ε = %g and ‖φ‖² about %.2g: lower --epsilon, or scale the columns",
				spec.Epsilon, power)
		}
		return fmt.Sprintf("this law follows the noise in rows where φ is small, and is slow on "+
			"regressors of unequal size: try --epsilon %.2g, or --tuner rls", power)
	default:
		if power < small {
			return fmt.Sprintf("the signals are too small for the normaliser 1 + ‖φ‖², with "+
				"‖φ‖² about %.2g: scale the columns to a size near 1, or use --tuner nlms", power)
		}
	}
	return "the rows may be too few for these gains, or the regressors unequal in size or " +
		"nearly dependent: try --tuner rls, or hotune fit, which whitens them"
}
