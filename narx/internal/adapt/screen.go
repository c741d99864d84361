package adapt

import (
	"math"
	"slices"
)

// Verdict says whether a row can be believed.
type Verdict int

const (
	Sound      Verdict = iota
	WildOutput         // y is far from its prediction and from the reading before it
	WildInput          // a term is far outside its range, and y did not follow it
)

// wild is how many times its usual size a quantity must be to be wild.
const wild = 10

// screen finds the rows whose errors are too large to be believed at once. A wild reading
// passes, whereas a change of the plant lasts. So the limit widens with each row in a run
// of such rows, until the run is believed.
type screen struct {
	// The rows that were believed.
	Rows       int       `json:"rows"` // up to M
	Low        []float64 `json:"low"`  // the range of each term, and last of y
	High       []float64 `json:"high"`
	Latest     float64   `json:"latest"`     // y
	Resolution float64   `json:"resolution"` // the least change of y, other than 0
	Peak       float64   `json:"peak"`       // the largest error, slowly forgotten

	// The rows that were not.
	Run     float64 `json:"run"`     // their number, less a half for each usual row since
	Suspect float64 `json:"suspect"` // the latest wild value
	Repeats int     `json:"repeats"` // of that value
	Excess  float64 `json:"excess"`  // its error, as a multiple of the usual limit
}

// judge returns the verdict on a row.
func (w *whitened) judge(phi []float64, y, prediction, leverage float64) Verdict {
	s := &w.Screen
	if s.Resolution == 0 {
		return judgeFirst(phi, y)
	}
	n := len(phi)
	m := &w.Monitor
	miss := math.Abs(prediction - y)
	err := max(m.Error, m.Block.size(m.Errors), ridge*math.Abs(s.Latest))
	usual := max(err, m.Swing, m.Block.swing(), s.Resolution, s.Peak/2)
	factor := float64(wild)
	if miss > factor*usual {
		// A size from ν + 1 rows is too small by a factor t with a chance of about t^−ν.
		const chance = 1e-6
		factor = max(factor, math.Pow(chance, -1/float64(s.Rows-1)))
	}
	if miss <= factor*usual {
		s.Run = max(0, s.Run-0.5)
		return Sound
	}

	if math.Abs(y-s.Latest) > math.Abs(prediction-s.Latest) {
		// A row that is larger than the usual one may give a y that is larger by as much.
		limit := factor * usual * math.Sqrt(1+w.Gain.Rows*leverage/float64(n))
		if s.refuses(n, y, miss/limit) {
			return WildOutput
		}
		return Sound
	}
	// Least squares would expect an error √(1 + ℓ) times the usual one.
	limit := factor * max(s.High[n]-s.Low[n], err*math.Sqrt(1+leverage))
	for j, x := range phi {
		if s.distance(j, x) > wild && s.refuses(j, x, miss/limit) {
			return WildInput
		}
	}
	return Sound
}

// judgeFirst judges a row before y has been seen to move, when no size is known to be wild.
func judgeFirst(phi []float64, y float64) Verdict {
	if isOverload(y) {
		return WildOutput
	}
	if slices.ContainsFunc(phi, isOverload) {
		return WildInput
	}
	return Sound
}

// isOverload reports whether x is what an SCPI instrument sends for an infinity, ±9.9e37, or for
// a NaN, 9.91e37, in single or double precision.
func isOverload(x float64) bool { return 9.89e37 < math.Abs(x) && math.Abs(x) < 9.92e37 }

// refuses takes a suspect value of column j, and its row's error as a multiple of the usual limit.
func (s *screen) refuses(j int, x, excess float64) bool {
	if !(excess > 1) {
		return false
	}
	// An instrument repeats its code for an overload exactly, but so does a coarse or clipped
	// sensor after a change. The further out the value lies, the longer it must last.
	if x == s.Suspect && float64(s.Repeats) < s.distance(j, x) {
		s.Repeats++
		return true
	}
	if excess <= math.Exp2(s.Run*s.Run) {
		return false
	}
	// After a change the errors stay as large, or grow.
	if s.Run == 0 || wild*excess > s.Excess {
		s.Run++
	}
	if x != s.Suspect {
		s.Repeats = 0
	}
	s.Suspect = x
	s.Excess = min(excess, math.MaxFloat64)
	return true
}

// distance returns how far x lies outside range j, in widths of that range. It is 0 if the
// range has no width.
func (s *screen) distance(j int, x float64) float64 {
	return quotient(max(s.Low[j]-x, x-s.High[j]), s.High[j]-s.Low[j])
}

// believe takes a sound row and its error.
func (s *screen) believe(phi []float64, y, e float64) {
	n := len(phi)
	s.Repeats = 0
	if s.Rows == 0 {
		copy(s.Low, phi)
		s.Low[n] = y
		copy(s.High, s.Low)
		s.Latest = y
	}
	for j, x := range phi {
		s.widen(j, x)
	}
	s.widen(n, y)
	change := math.Abs(y - s.Latest)
	if change > 0 && (s.Resolution == 0 || change < s.Resolution) {
		s.Resolution = change
	}
	s.Latest = y
	s.Rows = min(s.Rows+1, memory(n))
	s.Peak = max(math.Abs(e), s.Peak*(1-1/float64(wild*memory(n))))
}

func (s *screen) widen(j int, x float64) {
	s.Low[j] = min(s.Low[j], x)
	s.High[j] = max(s.High[j], x)
}
