package timing

import "math"

// Signal is a signal that is known at some times, which never decrease.
type Signal struct {
	Times, Values []float64
	Held          bool    // each value holds until the next time, as a plant's input does
	MaxStep       float64 // a longer step is a gap
	Tolerance     float64 // times this close are the same
}

// Resample returns the signal at each time of the grid, or NaN where it is unknown. It
// interpolates linearly, or for a held signal takes the mean over the step that follows.
func (s Signal) Resample(grid []float64, step float64) []float64 {
	values := make([]float64, len(grid))
	k := -1 // the last row at or before t
	for i, t := range grid {
		for k+1 < len(s.Times) && s.Times[k+1] <= t+s.Tolerance {
			k++
		}
		switch {
		case k < 0 || (t > s.Times[k]+s.Tolerance && s.breaksAfter(k)):
			values[i] = math.NaN()
		case s.Held:
			values[i] = s.meanFrom(k, t, step)
		case t <= s.Times[k]+s.Tolerance:
			values[i] = s.Values[k]
		default:
			weight := (t - s.Times[k]) / (s.Times[k+1] - s.Times[k])
			values[i] = (1-weight)*s.Values[k] + weight*s.Values[k+1]
		}
	}
	return values
}

// breaksAfter reports whether a gap or the end follows row k.
func (s Signal) breaksAfter(k int) bool {
	return k+1 == len(s.Times) || s.Times[k+1]-s.Times[k] > s.MaxStep
}

// meanFrom returns the mean of the held signal over the step from t, at which row k
// holds. It is NaN if a sample is missing within the step.
func (s Signal) meanFrom(k int, t, step float64) float64 {
	end := t + step
	mean := s.Values[k]
	for ; k+1 < len(s.Times) && s.Times[k+1] < end-s.Tolerance; k++ {
		if s.breaksAfter(k) {
			return math.NaN()
		}
		mean += (s.Values[k+1] - s.Values[k]) * (end - s.Times[k+1]) / step
	}
	if k+1 < len(s.Times) && s.Times[k]+s.MaxStep < end {
		return math.NaN()
	}
	return mean
}
