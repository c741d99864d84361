package adapt

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/internal/givens"
	"github.com/hotune/hotune/narx/internal/series"
)

// unusual is the leverage above which least squares helps. It is four times the n/M of an
// average row, so on steady data the help ends after about 5n rows.
const unusual = 0.2

// whitened moves θ by a tuner that sees whitened rows. Its exported fields are stored.
type whitened struct {
	Theta     []float64   `json:"theta"`
	Tuned     []float64   `json:"tuned"`  // the sum of the tuner's moves
	Helped    []float64   `json:"helped"` // the sum of the least-squares moves
	TunerOnly bool        `json:"tuner_only,omitempty"`
	Fixed     [][]float64 `json:"fixed,omitempty"` // the W of RLS
	Gain      gain        `json:"gain"`
	Monitor   monitor     `json:"monitor"`
	Screen    screen      `json:"screen"`

	tuner         *tuner
	bounds        *bounds
	hasNoiseModel bool
	z             []float64 // the whitened row
	change        []float64 // of the tuner's estimate
	move          []float64 // of θ
}

func newWhitened(start []float64, isRLS bool) *whitened {
	n := len(start)
	w := &whitened{
		Theta:   start,
		Tuned:   make([]float64, n),
		Helped:  make([]float64, n),
		Gain:    gain{Factor: givens.New(n), Sizes: make([]float64, n)},
		Monitor: monitor{Block: newBlock(n)},
		Screen:  screen{Low: make([]float64, n+1), High: make([]float64, n+1)},
	}
	if isRLS {
		w.Fixed = series.Zeros(n, n)
	}
	return w
}

// adopt gives a new or a stored state what it needs to step, and makes it the learner's.
func (l *Learner) adopt(w *whitened, units []int) {
	n := len(w.Theta)
	w.tuner = l.tuner
	w.bounds = l.bounds
	w.hasNoiseModel = len(l.errors) > 0
	w.z = make([]float64, n)
	w.change = make([]float64, n)
	w.move = make([]float64, n)
	w.Gain.units = units
	// From a ridge, the first rows throw θ far off along weak directions. Only least squares
	// mends that at once, and not in a noise model, which must stay invertible.
	w.Gain.firstCautious = n - len(l.errors)
	if w.TunerOnly {
		w.Gain.firstCautious = 0
	}
	if w.Fixed != nil {
		w.Gain.firstCautious = n
	}
	w.Gain.floors = make([]float64, n)
	w.Gain.largest = make([]float64, n+1)
	w.Gain.direction = make([]float64, n)
	l.whitened = w
}

// step judges a row, and learns from it if it is sound and φ holds no guess.
func (w *whitened) step(phi []float64, y float64, guessed bool) (Verdict, error) {
	prediction := floats.Dot(phi, w.Theta)
	e := prediction - y
	leverage := w.Gain.leverage(phi, y)
	verdict := w.judge(phi, y, prediction, leverage)
	isAtRest := leverage == 0 && y == 0
	if verdict != Sound || guessed || isAtRest {
		return verdict, nil
	}
	if math.Abs(e) >= w.Monitor.DeadZone {
		if err := w.learn(phi, y, e, leverage); err != nil {
			return Sound, err
		}
	}
	// Least squares expects an error √(1 + ℓ) times as large as the noise.
	e /= math.Sqrt(1 + leverage)
	w.Screen.believe(phi, y, e)
	w.Monitor.Block.add(phi, y)
	w.Monitor.Errors += e * e
	if w.Monitor.Block.Rows >= memory(len(phi)) {
		return Sound, w.endBlock()
	}
	return Sound, nil
}

// endBlock ends the monitor's block, and acts on what it finds.
func (w *whitened) endBlock() error {
	m := &w.Monitor
	defer m.clear()
	size := floats.Norm(w.tuner.estimate(), 2)
	if w.Fixed != nil {
		size = 0 // the estimate of RLS is θ itself, in other units
	}
	hasShrunk := m.Forgetting
	if m.review(rounding*size, w.tuner.rls) {
		w.Gain.reset(&m.Block)
		hasShrunk = true
	}
	// The tuner's estimate is a sum of old moves. Once R or the errors have shrunk, those would
	// count for far more in its leakage and its rounding error.
	if size > 0 && (hasShrunk || ridge*size > m.Error) {
		return w.tuner.centre()
	}
	return nil
}

// learn adds a row to the gain and moves θ, whose error on it is e.
func (w *whitened) learn(phi []float64, y, e, leverage float64) error {
	limit := unusual
	if w.Monitor.Forgetting || w.hasNoiseModel && w.errorsHaveShrunk() {
		limit *= speed // as every leverage is
		defer w.Gain.forget()
	}
	w.Gain.raise(phi)
	if w.Fixed != nil {
		w.Gain.add(phi, leverage)
		return w.tuneFixed(phi, y)
	}
	clear(w.move)
	if leverage > limit && !w.TunerOnly {
		// Recursive least squares would remove the share ℓ/(1 + ℓ) of the error. This share
		// tends to that, and starts from 0, so that θ does not jump at the limit.
		share := 1 - (1+limit)/(1+leverage)
		floats.ScaleTo(w.move, -share*e/leverage, w.Gain.direction)
		solve(w.Gain.Factor, w.move)
	}
	w.Gain.add(phi, leverage)
	if err := w.apply(w.Helped); err != nil {
		return err
	}
	w.Gain.whiten(w.z, phi)
	rootRows := math.Sqrt(w.Gain.Rows)
	floats.Scale(rootRows, w.z)
	if err := w.tune(phi, y); err != nil {
		return err
	}
	floats.ScaleTo(w.move, rootRows, w.change)
	solve(w.Gain.Factor, w.move)
	return w.apply(w.Tuned)
}

// errorsHaveShrunk reports whether a noise model's past errors are far smaller than R has
// them, as happens whenever θ has settled.
func (w *whitened) errorsHaveShrunk() bool {
	size := w.Gain.Factor[len(w.Theta)-1][0] / math.Sqrt(w.Gain.Rows)
	hasMoved := gross*w.Monitor.Swing >= w.Monitor.Widest
	return w.Monitor.Error > 0 && hasMoved && size > 2*w.Monitor.Error
}

// tune steps the tuner on z with θ's error, and notes the change in its estimate.
func (w *whitened) tune(phi []float64, y float64) error {
	e := floats.Dot(phi, w.Theta) - y
	copy(w.change, w.tuner.estimate())
	target := floats.Dot(w.z, w.change) - e
	largest := max(math.Abs(y), w.Screen.High[len(phi)], -w.Screen.Low[len(phi)])
	if _, err := w.tuner.step(w.z, target, largest, false); err != nil {
		return err
	}
	floats.SubTo(w.change, w.tuner.estimate(), w.change)
	return nil
}

// apply moves θ as far as the bounds allow, and adds the move to a sum.
func (w *whitened) apply(sum []float64) error {
	floats.Add(w.move, w.Theta)
	if w.Fixed == nil {
		w.bounds.project(w.move, &w.Gain)
	}
	if !allFinite(w.move) {
		return fmt.Errorf("%w: θ is not finite, so lower the tuner's gains", ht.ErrOverflow)
	}
	for j, x := range w.move {
		sum[j] += x - w.Theta[j]
		w.Theta[j] = x
	}
	return nil
}

// leastSquaresShare measures each sum of moves by its effect on the predictions, ‖Ux‖.
func (w *whitened) leastSquaresShare() float64 {
	var helped, tuned float64
	for i, row := range w.Gain.Factor {
		helped = math.Hypot(helped, floats.Dot(row, w.Helped[i:]))
		tuned = math.Hypot(tuned, floats.Dot(row, w.Tuned[i:]))
	}
	return quotient(helped, helped+tuned)
}
