package adapt

import (
	"math"

	"gonum.org/v1/gonum/floats"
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
	Suspect float64 `json:"suspect"` // the latest one's y
	Excess  float64 `json:"excess"`  // and its error, as a multiple of the usual limit
}

// judge returns the verdict on a row. If φ holds a guess, it does not blame the inputs.
func (w *whitened) judge(phi []float64, y, leverage float64, guessed bool) Verdict {
	s := &w.Screen
	if s.Resolution == 0 {
		return w.judgeFirst(phi, y, guessed)
	}
	n := len(phi)
	prediction := floats.Dot(phi, w.Theta)
	m := &w.Monitor
	swing := max(m.Swing, m.Block.swing(), s.Resolution)
	err := max(m.Error, m.Block.size(m.Errors), ridge*math.Abs(s.Latest))

	// A row unlike the others may have a large error because θ is not known along it.
	// A tuner's θ is known less well than that of least squares, by up to a factor √m.
	verdict := Sound
	usual := math.Inf(1)
	if math.Abs(y-s.Latest) > math.Abs(prediction-s.Latest) {
		verdict = WildOutput
		usual = max(swing, s.Peak/2, err*math.Sqrt(1+w.Gain.Rows*leverage))
	} else if !guessed && s.anyOutside(phi) {
		verdict = WildInput
		usual = max(s.High[n]-s.Low[n], err*math.Sqrt(1+leverage))
	}
	// A size that comes from ν + 1 rows is too small by a factor t with a chance of about t^−ν.
	const chance = 1e-6
	limit := usual * max(wild, math.Pow(chance, -1/float64(s.Rows-1)))
	excess := math.Abs(prediction-y) / limit
	if excess > 1 && s.refuses(y, excess) {
		return verdict
	}
	if excess <= 1 && !guessed {
		s.Run = max(0, s.Run-0.5)
	}
	return Sound
}

// judgeFirst judges a row before y has been seen to move. Only the row itself can tell: y or
// its past is wild if the other is mere rounding beside it.
func (w *whitened) judgeFirst(phi []float64, y float64, guessed bool) Verdict {
	var past float64
	for j, unit := range w.Gain.units {
		if unit == 0 {
			past = max(past, math.Abs(phi[j]))
		}
	}
	excess := rounding * quotient(math.Abs(y), past)
	switch {
	case excess > 1 && w.Screen.refuses(y, excess):
		return WildOutput
	case !guessed && rounding*quotient(past, math.Abs(y)) > 1:
		return WildInput
	}
	return Sound
}

// refuses takes a row's y, and its error as a multiple of the usual limit.
func (s *screen) refuses(y, excess float64) bool {
	// An instrument repeats its code for an overload exactly, which is no sign of a change.
	if y == s.Suspect && s.distance(len(s.Low)-1, y) > 1 {
		return true
	}
	// The errors after a change are alike in size.
	isAlike := excess < wild*s.Excess && s.Excess < wild*excess
	if isAlike && excess <= math.Exp2(s.Run*s.Run) {
		return false
	}
	if isAlike || s.Run == 0 {
		s.Run++
	}
	s.Suspect = y
	s.Excess = min(excess, math.MaxFloat64)
	return true
}

// distance returns how far x lies outside range j, in widths of that range. It is 0 if the
// range has no width.
func (s *screen) distance(j int, x float64) float64 {
	return quotient(max(s.Low[j]-x, x-s.High[j]), s.High[j]-s.Low[j])
}

func (s *screen) anyOutside(phi []float64) bool {
	for j, x := range phi {
		if s.distance(j, x) > wild {
			return true
		}
	}
	return false
}

// believe takes a sound row and its error.
func (s *screen) believe(phi []float64, y, e float64) {
	n := len(phi)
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
