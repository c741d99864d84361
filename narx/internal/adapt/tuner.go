package adapt

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/internal/fault"
	"github.com/hotune/hotune/narx/internal/series"
)

// tuner is an [ht.Tuner] that can be read without allocating. A user's own is
// checked after every step.
type tuner struct {
	ht.Tuner
	adjustable ht.Adjustable // the same tuner, or nil
	copier     thetaCopier   // the same tuner, or nil

	factory ht.Factory
	made    ht.Tuner // what it last returned, before any guards were added
	own     bool     // it is not one of package ht's
	rls     bool     // it is RLS, with or without guards

	w []float64 // the estimate as last read; for a user's own, the last sound one

	// A tuner that solves equations has no estimate at first. For so many more steps
	// it is taken to be zero.
	grace int

	// A tuner that diverges slowly would stay finite for a long time.
	largest   float64 // of the outputs, and of the length of its start
	wildSteps int     // the latest steps in a row whose errors were far beyond that

	copyFirst func([]float64) // made once, so that reading allocates nothing
	subtract  func([]float64) // likewise
	copied    bool
}

// thetaCopier is what [ht.Robust] returns.
type thetaCopier interface {
	CopyTheta(dst []float64)
}

// newTuner returns a tuner from the factory, which must have n parameters.
func newTuner(factory ht.Factory, n int) (*tuner, error) {
	t := &tuner{factory: factory, w: make([]float64, n)}
	t.copyFirst = func(estimate []float64) {
		if !t.copied {
			copy(t.w, estimate)
			t.copied = true
		}
	}
	t.subtract = func(estimate []float64) { floats.Sub(estimate, t.w) }
	if err := t.replace(); err != nil {
		return nil, err
	}
	state, err := ht.Marshal(t.Tuner)
	t.own = err != nil
	if t.own {
		return t, nil
	}
	var law storedLaw
	if err := json.Unmarshal(state, &law); err != nil {
		return nil, err
	}
	t.rls = law.Law == ht.LawRLS
	t.factory = law.new // which a resumed run has too
	return t, nil
}

// storedLaw is what a stored tuner says of its law and guards.
type storedLaw struct {
	ht.Spec
	Robustness *ht.Robustness `json:"robustness"`
}

func (s storedLaw) new(n int) (ht.Tuner, error) {
	t, err := s.New(n)
	if err != nil || s.Robustness == nil {
		return t, err
	}
	return ht.Robust(t, *s.Robustness)
}

// guard leaves the bounds on θ = base + w to [ht.Robust], along with any guards that the
// tuner has already.
func (t *tuner) guard(b *bounds, base []float64) error {
	bare, guards, err := t.unguarded()
	if err != nil {
		return err
	}
	if _, ok := bare.(ht.Adjustable); !ok {
		return errors.New("with Raw, Lower and Upper need a tuner that is ht.Adjustable; " +
			"if it is your own inside ht.Robust, give the bounds there")
	}
	lower := slices.Clone(b.lower)
	upper := slices.Clone(b.upper)
	floats.Sub(lower, base)
	floats.Sub(upper, base)
	for i, x := range guards.Lower {
		lower[i] = max(lower[i], x)
	}
	for i, x := range guards.Upper {
		upper[i] = min(upper[i], x)
	}
	guards.Lower = lower
	guards.Upper = upper
	guarded, err := ht.Robust(bare, guards)
	if err != nil {
		return err
	}
	return t.use(guarded)
}

// unguarded takes apart what [ht.Robust] has made of one of package ht's laws. It returns
// any other tuner as it is, with no guards.
func (t *tuner) unguarded() (ht.Tuner, ht.Robustness, error) {
	var guards ht.Robustness
	if t.own || t.adjustable != nil {
		return t.Tuner, guards, nil
	}
	state, err := ht.Marshal(t.Tuner)
	if err != nil {
		return nil, guards, err
	}
	var keys map[string]json.RawMessage
	if err := json.Unmarshal(state, &keys); err != nil {
		return nil, guards, err
	}
	if err := json.Unmarshal(keys["robustness"], &guards); err != nil {
		return nil, guards, err
	}
	delete(keys, "robustness")
	state, err = json.Marshal(keys)
	if err != nil {
		return nil, guards, err
	}
	bare, err := ht.Unmarshal(state)
	return bare, guards, err
}

// use switches to another tuner, and changes nothing if it has the wrong length.
func (t *tuner) use(other ht.Tuner) error {
	if fault.IsNil(other) {
		return errors.New("the factory returned no tuner")
	}
	start := other.Theta()
	if err := t.checkLength(start); err != nil {
		return err
	}
	copy(t.w, start)
	t.grace = 0
	if !allFinite(start) {
		clear(t.w)
		t.grace = leastRowsPerTerm * len(t.w)
	}
	t.largest = max(t.largest, floats.Norm(t.w, 2))
	t.Tuner = other
	t.adjustable, _ = other.(ht.Adjustable)
	t.copier, _ = other.(thetaCopier)
	return nil
}

// centre makes the tuner forget how far it has moved. It subtracts θ from all the tuner's
// estimates if it can, and otherwise takes a new tuner.
func (t *tuner) centre() error {
	if t.adjustable == nil {
		return t.replace()
	}
	t.estimate()
	t.adjustable.Adjust(t.subtract)
	clear(t.w)
	return nil
}

// replace takes a new tuner from the factory, and changes nothing if that fails.
func (t *tuner) replace() error {
	fresh, err := t.factory(len(t.w))
	if err != nil {
		return err
	}
	t.made = fresh
	return t.use(fresh)
}

func (t *tuner) checkLength(estimate []float64) error {
	if len(estimate) != len(t.w) {
		return fmt.Errorf("%w: the tuner has %d parameters, want %d",
			ht.ErrLength, len(estimate), len(t.w))
	}
	return nil
}

// readOwn keeps the estimate of a user's own tuner if it is sound.
func (t *tuner) readOwn() error {
	estimate := t.Theta()
	if err := t.checkLength(estimate); err != nil {
		return err
	}
	if allFinite(estimate) {
		copy(t.w, estimate)
		t.grace = 0
		return nil
	}
	if t.grace > 0 {
		return nil
	}
	return fmt.Errorf("%w: the tuner's θ is not finite, so lower its gains", ht.ErrOverflow)
}

// step learns from a row z and its target. The outputs have reached the size y. It fails if the
// tuner runs away, unless that is one of package ht's and may be studied as it does.
func (t *tuner) step(z []float64, target, y float64, mayRunAway bool) (float64, error) {
	e, err := t.Step(z, target)
	if err != nil || mayRunAway && !t.own {
		return e, err
	}
	if t.grace > 0 {
		t.grace--
		e = -target
	}
	if !series.Finite(e) {
		return 0, fmt.Errorf("%w: the tuner's error is %v, so lower its gains", ht.ErrOverflow, e)
	}
	if t.hasRunAway(z, y, e) {
		return 0, fmt.Errorf("%w: the tuner's error has grown to %.3g, so lower its gains",
			ht.ErrOverflow, e)
	}
	if !t.own {
		return e, nil
	}
	return e, t.readOwn()
}

// hasRunAway takes a step's row, output and error. It reports whether the errors have long been a
// million times larger than the rows, the outputs and the start can explain.
func (t *tuner) hasRunAway(z []float64, y, e float64) bool {
	const (
		growth = 1e6
		steps  = 100
	)
	t.largest = max(t.largest, math.Abs(y))
	t.wildSteps++
	if t.largest == 0 || math.Abs(e) <= growth*t.largest*(1+floats.Norm(z, 2)) {
		t.wildSteps = 0
	}
	return t.wildSteps >= steps
}

// SharesTuner reports whether two learners were given one and the same tuner.
func (l *Learner) SharesTuner(other *Learner) bool {
	isPointer := reflect.TypeOf(l.tuner.made).Kind() == reflect.Pointer
	return isPointer && l.tuner.made == other.tuner.made
}

// estimate returns the tuner's θ, in memory that the next call reuses.
func (t *tuner) estimate() []float64 {
	switch {
	case t.own: // read after each step
	case t.copier != nil:
		t.copier.CopyTheta(t.w)
	default:
		t.copied = false
		t.adjustable.Adjust(t.copyFirst) // which is offered θ first
	}
	return t.w
}
