package adapt

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/narx/internal/linalg"
)

// State is the stored form of a [Learner].
type State struct {
	Warmup    int             `json:"warmup,omitempty"`
	Block     []float64       `json:"block,omitempty"` // the window during the warm-up
	Whitening []float64       `json:"whitening,omitempty"`
	Tuner     json.RawMessage `json:"tuner"`

	Window      int       `json:"window,omitempty"`
	Recent      []float64 `json:"recent,omitempty"` // the window after it, oldest row first
	SinceReview int       `json:"since_review,omitempty"`
	Provisional bool      `json:"provisional,omitempty"`
	Growing     int       `json:"growing,omitempty"`
	WidestSwing float64   `json:"widest_swing,omitempty"`
	Tolerance   float64   `json:"tolerance,omitempty"`

	Errors []float64 `json:"errors,omitempty"` // one for each term of a noise model

	Base  []float64 `json:"base,omitempty"`
	Lower []float64 `json:"lower,omitempty"`
	Upper []float64 `json:"upper,omitempty"`
}

// State returns the learner's whole state, sharing its memory. It fails unless the
// tuner is one of package ht's.
func (l *Learner) State() (State, error) {
	tuner, err := ht.Marshal(l.tuner.Tuner)
	if err != nil {
		return State{}, err
	}
	s := State{
		Warmup:      l.warmup,
		Tuner:       tuner,
		SinceReview: l.sinceReview,
		Provisional: l.provisional,
		Growing:     l.growing,
		WidestSwing: l.widestSwing,
		Tolerance:   l.tolerance,
		Errors:      l.errors,
		Base:        l.base,
	}
	var rows []float64
	for i := range l.window.rows() {
		phi, y := l.window.row(i)
		rows = append(rows, phi...)
		rows = append(rows, y)
	}
	if l.Ready() {
		s.Recent = rows
	} else {
		s.Block = rows
	}
	if l.white != nil {
		s.Whitening = l.white.RawMatrix().Data
		s.Window = l.window.length
	}
	if l.bounds != nil {
		s.Lower = l.bounds.lower
		s.Upper = l.bounds.upper
	}
	return s, nil
}

// Restore returns the learner for n terms, past errors among them, that had the state. It
// fails, and names the key, if the state is one that no such learner can have had.
func Restore(s State, n int) (*Learner, error) {
	if err := s.check(n); err != nil {
		return nil, err
	}
	stored := func(int) (ht.Tuner, error) { return ht.Unmarshal(s.Tuner) }
	t, err := newTuner(stored, n)
	if err != nil {
		return nil, fmt.Errorf("tuner: %w", err)
	}
	l := newLearner(t, s.Errors)
	l.warmup = s.Warmup
	l.sinceReview = s.SinceReview
	l.provisional = s.Provisional
	l.growing = s.Growing
	l.widestSwing = s.WidestSwing
	l.tolerance = s.Tolerance
	l.base = s.Base
	if s.Whitening != nil {
		l.white = mat.NewDense(n, n, s.Whitening)
		for j := range n {
			if mat.Norm(l.white.ColView(j), 1) == 0 {
				return nil, fmt.Errorf("column %d of whitening is zero, "+
					"so its term cannot be learnt", j)
			}
		}
	}
	l.window = newWindow(n, s.windowLength(n))
	l.window.data = append(l.window.data, s.Block...)
	l.window.data = append(l.window.data, s.Recent...)
	if !allFinite(l.Theta()) {
		return nil, fmt.Errorf("%w: the whitening and the tuner give no finite θ", ht.ErrOverflow)
	}
	l.bounds, err = newBounds(s.Lower, s.Upper, n)
	if err != nil {
		return nil, err
	}
	return l, nil
}

func (s State) windowLength(n int) int {
	switch {
	case s.Warmup > 0:
		return windowLength(n, s.Warmup, false)
	case s.Window > 0:
		return windowLength(n, s.Window, false)
	}
	return windowLength(n, usualRows(n), s.Whitening == nil)
}

func (s State) check(n int) error {
	leastCount := min(s.Warmup, s.Window, s.SinceReview, s.Growing)
	if leastCount < 0 || s.WidestSwing < 0 || s.Tolerance < 0 {
		return errors.New("none of warmup, window, since_review, growing, widest_swing " +
			"and tolerance can be negative")
	}
	if s.Warmup > 0 && s.Warmup < n {
		return fmt.Errorf("%w: a warmup of %d rows cannot whiten %d terms",
			ht.ErrLength, s.Warmup, n)
	}
	if s.Warmup > 0 && (s.Whitening != nil || s.Recent != nil || s.Tolerance > 0) {
		return errors.New("warmup says that the warm-up goes on, " +
			"but whitening, recent or tolerance that it is over")
	}
	if s.Warmup == 0 && s.Window > 0 && s.Whitening == nil {
		return errors.New("whitening is missing")
	}
	if s.Base == nil && (s.Lower != nil || s.Upper != nil) {
		return errors.New("base is missing, which lower and upper need")
	}
	if size := floats.Norm(s.Errors, math.Inf(1)); size >= linalg.Huge {
		return fmt.Errorf("errors holds a number of size %v: %w", size, ht.ErrOverflow)
	}
	return errors.Join(
		checkLength("whitening", s.Whitening, n*n),
		checkLength("base", s.Base, n),
		checkLength("lower", s.Lower, n),
		checkLength("upper", s.Upper, n),
		checkRows("block", s.Block, n, max(s.Warmup-1, 0)),
		checkRows("recent", s.Recent, n, s.windowLength(n)),
		s.checkReview(n),
	)
}

// checkReview makes sure that the window will be full when its review is due.
func (s State) checkReview(n int) error {
	rows := len(s.Recent) / (n + 1)
	if s.SinceReview > rows {
		return fmt.Errorf("since_review is %d, but recent has only %d rows", s.SinceReview, rows)
	}
	return nil
}

// checkLength passes a list that is absent.
func checkLength(key string, list []float64, want int) error {
	if list != nil && len(list) != want {
		return fmt.Errorf("%w: %s has %d numbers, want %d", ht.ErrLength, key, len(list), want)
	}
	return nil
}

func checkRows(key string, list []float64, n, mostRows int) error {
	if len(list)%(n+1) != 0 || len(list)/(n+1) > mostRows {
		return fmt.Errorf("%w: %s has %d numbers, want at most %d rows of %d",
			ht.ErrLength, key, len(list), mostRows, n+1)
	}
	for i, x := range list {
		if x >= linalg.Huge || x <= -linalg.Huge {
			return fmt.Errorf("%s[%d] is %v: %w", key, i, x, ht.ErrOverflow)
		}
	}
	return nil
}
