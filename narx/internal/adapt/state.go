package adapt

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/narx/internal/linalg"
)

// State is the stored form of a [Learner].
type State struct {
	Tuner      json.RawMessage `json:"tuner"`
	Whitened   *whitened       `json:"whitened,omitempty"`
	UntilReady int             `json:"until_ready,omitempty"`
	Window     int             `json:"window,omitempty"`
	Recent     []float64       `json:"recent,omitempty"` // the window, oldest row first
	Errors     []float64       `json:"errors,omitempty"` // one for each term of a noise model

	Base  []float64 `json:"base,omitempty"`
	Lower []float64 `json:"lower,omitempty"`
	Upper []float64 `json:"upper,omitempty"`

	blockState
}

// State returns the learner's whole state, sharing its memory. It fails unless the
// tuner is one of package ht's.
func (l *Learner) State() (State, error) {
	tuner, err := ht.Marshal(l.tuner.Tuner)
	if err != nil {
		return State{}, err
	}
	s := State{
		Tuner:      tuner,
		Whitened:   l.whitened,
		UntilReady: l.untilReady,
		Recent:     l.window.latest(len(l.theta)),
		Errors:     l.errors,
		Base:       l.base,
	}
	if l.whitened != nil {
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
// See [Config] for units.
func Restore(s State, n int, units []int) (*Learner, error) {
	if err := s.check(n); err != nil {
		return nil, err
	}
	stored := func(int) (ht.Tuner, error) { return ht.Unmarshal(s.Tuner) }
	t, err := newTuner(stored, n)
	if err != nil {
		return nil, fmt.Errorf("tuner: %w", err)
	}
	l := newLearner(t, s.Errors)
	l.untilReady = s.UntilReady
	l.window = s.newWindow(n)
	l.window.data = append(l.window.data, s.Recent...)
	l.bounds, err = newBounds(s.Lower, s.Upper, n)
	if err != nil {
		return nil, err
	}
	switch {
	case s.isRaw():
		l.base = s.Base
	case s.Whitened == nil:
		l.adopt(newWhitened(make([]float64, n), t.rls), units)
		err = l.migrate(s)
	default:
		l.adopt(s.Whitened, units)
		err = s.Whitened.checkLike(newWhitened(make([]float64, n), t.rls))
	}
	if err != nil {
		return nil, err
	}
	return l, nil
}

func (s State) isRaw() bool { return s.Whitened == nil && s.Whitening == nil && s.Warmup == 0 }

func (s State) newWindow(n int) window {
	rows := max(s.Warmup, s.Window)
	if rows == 0 {
		rows = memory(n)
	}
	return newWindow(n, rows, s.isRaw())
}

func (s State) check(n int) error {
	if min(s.Window, s.UntilReady) < 0 {
		return errors.New("neither window nor until_ready can be negative")
	}
	if err := s.checkBlocks(n); err != nil {
		return err
	}
	if s.Window > 0 && s.isRaw() {
		return errors.New("whitened is missing, or in a file before version 3 whitening is missing")
	}
	if s.Whitened == nil && s.Base == nil && (s.Lower != nil || s.Upper != nil) {
		return errors.New("base is missing, which lower and upper need")
	}
	if size := floats.Norm(s.Errors, math.Inf(1)); size >= linalg.Huge {
		return fmt.Errorf("errors holds a number of size %v: %w", size, ht.ErrOverflow)
	}
	return errors.Join(
		checkOptional("base", s.Base, n),
		checkOptional("lower", s.Lower, n),
		checkOptional("upper", s.Upper, n),
		checkRows("recent", s.Recent, n, s.newWindow(n).length),
	)
}

// checkLike makes sure that a stored state has the shape of a new one.
func (w *whitened) checkLike(want *whitened) error {
	n := len(want.Theta)
	b := w.Monitor.Block
	if min(b.Rows, w.Screen.Rows) < 0 || min(w.Gain.Rows, w.Monitor.Errors) < 0 {
		return errors.New("whitened has a negative count or sum of squares")
	}
	return errors.Join(
		checkLength("whitened.theta", w.Theta, n),
		checkLength("whitened.tuned", w.Tuned, n),
		checkLength("whitened.helped", w.Helped, n),
		checkShape("whitened.fixed", w.Fixed, want.Fixed),
		checkShape("whitened.gain.factor", w.Gain.Factor, want.Gain.Factor),
		checkLength("whitened.gain.sizes", w.Gain.Sizes, n),
		checkShape("whitened.monitor.block.factor", b.Factor, want.Monitor.Block.Factor),
		checkLength("whitened.monitor.block.means", b.Means, n+1),
		checkLength("whitened.monitor.block.squares", b.Squares, n+1),
		checkLength("whitened.screen.low", w.Screen.Low, n+1),
		checkLength("whitened.screen.high", w.Screen.High, n+1),
	)
}

func checkShape(key string, rows, want [][]float64) error {
	if len(rows) != len(want) {
		return fmt.Errorf("%w: %s has %d rows, want %d", ht.ErrLength, key, len(rows), len(want))
	}
	for i, row := range rows {
		if err := checkLength(fmt.Sprintf("%s[%d]", key, i), row, len(want[i])); err != nil {
			return err
		}
	}
	return nil
}

func checkLength(key string, list []float64, want int) error {
	if len(list) != want {
		return fmt.Errorf("%w: %s has %d numbers, want %d", ht.ErrLength, key, len(list), want)
	}
	return nil
}

// checkOptional passes a list that is absent.
func checkOptional(key string, list []float64, want int) error {
	if list == nil {
		return nil
	}
	return checkLength(key, list, want)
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
