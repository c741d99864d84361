package record

import (
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/stat"
)

// jitterLimit is the root mean square by which even steps may vary, as a share of one.
const jitterLimit = 0.1

// spacing describes the steps between times that do not fall.
type spacing struct {
	step    float64 // the sample time; 0 if the steps vary, or there are none
	rounded bool    // the times are printed so coarsely that only their trend tells the step
	gaps    []int   // the rows that follow missing samples
	odd     int     // if the steps vary, the row whose step is least like the others
}

func stepsBetween(times []float64) []float64 {
	steps := make([]float64, len(times)-1)
	for k := range steps {
		steps[k] = times[k+1] - times[k]
	}
	return steps
}

func quantile(p float64, values []float64) float64 {
	sorted := slices.Clone(values)
	slices.Sort(sorted)
	return stat.Quantile(p, stat.Empirical, sorted, nil)
}

// roundoff returns how far floating point alone can move a difference of the times.
func roundoff(times []float64) float64 {
	return 1e-15 * max(math.Abs(times[0]), math.Abs(times[len(times)-1]))
}

// measureSpacing tells whether times that do not fall are evenly spaced, apart from
// jitter, the rounding of their print, and missing samples.
func measureSpacing(times []float64) spacing {
	if len(times) < 2 {
		return spacing{}
	}
	steps := stepsBetween(times)
	digit := lastDigit(steps, roundoff(times))
	if step := stepBehindRounding(times, steps, digit); step > 0 {
		return spacing{step: step, rounded: true}
	}
	median := quantile(0.5, steps)
	if median == 0 {
		return spacing{odd: slices.Index(steps, 0) + 1}
	}
	var single []float64 // the steps that skip no sample
	for _, step := range steps {
		if math.Abs(step/median-1) < 0.55 {
			single = append(single, step)
		}
	}
	usual := stat.Mean(single, nil)

	var result spacing
	var squares, worst float64
	tooShort := false
	for k, step := range steps {
		const pause = 10 // after so many steps, a logger need not resume on its beat
		count := max(1, math.Round(step/usual))
		if count > 1 {
			result.gaps = append(result.gaps, k+1)
		}
		if count >= pause {
			continue
		}
		deviation := math.Abs(step/usual - count)
		squares += deviation * deviation
		tooShort = tooShort || step < usual/2
		if deviation > worst {
			worst = deviation
			result.odd = k + 1
		}
	}
	jitter := math.Sqrt(squares / float64(len(single)))
	limit := jitterLimit
	if usual > 2.1*digit {
		limit = math.Hypot(limit, digit/usual/2)
	}
	if tooShort || jitter > limit || changesRate(single, usual, jitter) {
		return spacing{odd: max(1, result.odd)}
	}
	// Within each unbroken stretch the errors of the times cancel, but for its two ends.
	ends := math.Sqrt(float64(len(result.gaps) + 1))
	uncertainty := ends * (2*jitter*usual + roundoff(times)) / float64(len(single))
	result.step = shortestWithin(usual, uncertainty)
	return result
}

// changesRate reports whether some quarter of the steps has another mean than the whole.
func changesRate(steps []float64, usual, jitter float64) bool {
	size := len(steps) / 4
	if size == 0 {
		return false
	}
	limit := 0.03 + 3*jitter/math.Sqrt(float64(size))
	for quarter := range 4 {
		mean := stat.Mean(steps[quarter*size:][:size], nil)
		if math.Abs(mean/usual-1) > limit {
			return true
		}
	}
	return false
}

// lastDigit returns the largest unit of a clock or power of ten that divides all the
// steps, or 0.
func lastDigit(steps []float64, roundoff float64) float64 {
	largest := slices.Max(steps)
	if largest == 0 {
		return 0
	}
	digits := []float64{secondsPerDay, secondsPerHour, 60}
	top := int(math.Floor(math.Log10(largest + roundoff)))
	for exponent := top; exponent > top-12; exponent-- {
		digits = append(digits, math.Pow10(exponent))
	}
	for _, digit := range digits {
		leavesRest := func(step float64) bool {
			return math.Abs(step-digit*math.Round(step/digit)) > roundoff+1e-6*digit
		}
		if digit > 0 && digit < 2*largest && !slices.ContainsFunc(steps, leavesRest) {
			return digit
		}
	}
	return 0
}

// stepBehindRounding returns the step of even times that are printed so coarsely that
// they advance by 0 and 1, or by 1 and 2, in their last digit. They then stay within a
// digit of a straight line, which missing samples do not. For other times it returns 0.
func stepBehindRounding(times, steps []float64, digit float64) float64 {
	if digit == 0 {
		return 0
	}
	low := math.Round(slices.Min(steps) / digit)
	high := math.Round(slices.Max(steps) / digit)
	if low > 1 || high != low+1 {
		return 0
	}
	count := float64(len(steps))
	mean := (times[len(times)-1] - times[0]) / count
	longSteps := (mean/digit - low) * count
	shortSteps := count - longSteps
	rareRepeats := low == 0 && shortSteps < count/10
	// A logger that loses every n-th sample writes the same times, and a gap is the safer guess.
	period := math.Round(count / longSteps)
	isPeriodic := math.Abs(longSteps-count/period) < 1.01 && period > 1
	maySkip := low == 1 && (longSteps < count/5 || isPeriodic)
	if min(longSteps, shortSteps) < 2.5 || rareRepeats || maySkip {
		return 0
	}
	indices := make([]float64, len(times))
	for k := range indices {
		indices[k] = float64(k)
	}
	start, step := stat.LinearRegression(indices, times, nil, false)
	for k, t := range times {
		if math.Abs(t-start-step*float64(k)) > 0.7*digit {
			return 0
		}
	}
	return shortestWithin(step, digit/count)
}

// shortestWithin returns the number of fewest digits that is within the margin of x.
func shortestWithin(x, margin float64) float64 {
	const mostDigits = 11
	short := x
	for decimals := range mostDigits {
		short, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'e', decimals, 64), 64)
		if math.Abs(short-x) <= margin {
			break
		}
	}
	return short
}
