package timing

import (
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/stat"
)

// JitterLimit is the root mean square by which even steps may vary, relative to the step.
const JitterLimit = 0.1

// Spacing describes the steps between times that never decrease.
type Spacing struct {
	Step    float64 // the sample time; 0 if the steps vary, or there are none
	Rounded bool    // the times are printed so coarsely that Step is the slope of a fitted line
	Gaps    []int   // the rows that follow missing samples
	Worst   int     // if the steps vary, the row whose step is least like the others
}

// Measure finds whether times that never decrease are evenly spaced, apart from
// jitter, the rounding of printed times, and missing samples.
func Measure(times []float64) Spacing {
	if len(times) < 2 {
		return Spacing{}
	}
	steps := Steps(times)
	resolution := resolutionOf(steps, Roundoff(times))
	if step := stepOfRoundedTimes(times, steps, resolution); step > 0 {
		return Spacing{Step: step, Rounded: true}
	}
	median := Quantile(0.5, steps)
	if median == 0 {
		return Spacing{Worst: slices.Index(steps, 0) + 1}
	}
	var single []float64 // the steps that skip no sample
	for _, step := range steps {
		if math.Abs(step/median-1) < 0.55 {
			single = append(single, step)
		}
	}
	usual := stat.Mean(single, nil)

	var result Spacing
	var squares, worst float64
	tooShort := false
	for k, step := range steps {
		const longGap = 10 // steps; after such a gap, sampling may restart at any phase
		count := max(1, math.Round(step/usual))
		if count > 1 {
			result.Gaps = append(result.Gaps, k+1)
		}
		if count >= longGap {
			continue
		}
		deviation := math.Abs(step/usual - count)
		squares += deviation * deviation
		tooShort = tooShort || step < usual/2
		if deviation > worst {
			worst = deviation
			result.Worst = k + 1
		}
	}
	jitter := math.Sqrt(squares / float64(len(single)))
	limit := JitterLimit
	if usual > 2.1*resolution {
		limit = math.Hypot(limit, resolution/usual/2)
	}
	if tooShort || jitter > limit || changesRate(single, usual, jitter) {
		return Spacing{Worst: max(1, result.Worst)}
	}
	// Within each unbroken stretch only the errors of its two ends affect the mean step.
	ends := math.Sqrt(float64(len(result.Gaps) + 1))
	uncertainty := ends * (2*jitter*usual + Roundoff(times)) / float64(len(single))
	result.Step = shortestWithin(usual, uncertainty)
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

// resolutionOf returns the value of the last printed digit of the times: a day, an hour, a
// minute, or else the largest power of ten, that divides all the steps. It is 0 if none does.
func resolutionOf(steps []float64, roundoff float64) float64 {
	largest := slices.Max(steps)
	if largest == 0 {
		return 0
	}
	candidates := []float64{SecondsPerDay, SecondsPerHour, 60}
	top := int(math.Floor(math.Log10(largest + roundoff)))
	for exponent := top; exponent > top-12; exponent-- {
		candidates = append(candidates, math.Pow10(exponent))
	}
	for _, resolution := range candidates {
		hasRemainder := func(step float64) bool {
			remainder := step - resolution*math.Round(step/resolution)
			return math.Abs(remainder) > roundoff+1e-6*resolution
		}
		inRange := resolution > 0 && resolution < 2*largest
		if inRange && !slices.ContainsFunc(steps, hasRemainder) {
			return resolution
		}
	}
	return 0
}

// stepOfRoundedTimes returns the step of even times that are printed so coarsely that
// they advance by 0 and 1, or by 1 and 2, in their last digit. Such times stay within the
// resolution of a straight line, unlike times with missing samples. For others it returns 0.
func stepOfRoundedTimes(times, steps []float64, resolution float64) float64 {
	if resolution == 0 {
		return 0
	}
	low := math.Round(slices.Min(steps) / resolution)
	high := math.Round(slices.Max(steps) / resolution)
	if low > 1 || high != low+1 {
		return 0
	}
	count := float64(len(steps))
	mean := (times[len(times)-1] - times[0]) / count
	longSteps := (mean/resolution - low) * count
	shortSteps := count - longSteps
	rareRepeats := low == 0 && shortSteps < count/10
	// A logger that loses every n-th sample writes the same times. They are read as gaps,
	// because a false gap only drops rows, whereas a missed one shifts the lags.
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
		if math.Abs(t-start-step*float64(k)) > 0.7*resolution {
			return 0
		}
	}
	return shortestWithin(step, resolution/count)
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
