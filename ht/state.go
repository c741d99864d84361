package ht

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"github.com/hotune/hotune/internal/fault"
	"github.com/hotune/hotune/internal/store"
)

// A state is written in the lowest version that no release misreads. Version 2 adds the
// floors of an RLS that forgets, and the leakage and bounds of [guardedRLS]. Version 3
// adds the key "plain" to the guards. A new law needs no new version, since a release
// refuses a law that it does not know.
var stateHeader = store.Header{Format: "hotune-tuner", Version: 3}

type stateFile struct {
	store.Header
	Spec
	Theta      []float64     `json:"theta"`
	Vartheta   []float64     `json:"vartheta,omitempty"`
	Root       []float64     `json:"root,omitempty"`
	Energy     []float64     `json:"energy,omitempty"`
	Floors     *floors       `json:"floors,omitempty"`
	Past       []sample      `json:"past,omitempty"`
	P          []float64     `json:"covariance_matrix,omitempty"`
	Robustness *storedGuards `json:"robustness,omitempty"`
}

type storedGuards struct {
	Robustness
	// Plain gives an RLS the leakage and bounds that the other laws have.
	Plain bool `json:"plain,omitempty"`
}

// stateOf returns the tuner's stored form, which shares the tuner's memory.
func stateOf(tuner Tuner) (stateFile, error) {
	if fault.IsNil(tuner) {
		return stateFile{}, errNilTuner
	}
	s := stateFile{Header: stateHeader, Theta: tuner.Theta()}
	s.Version = 1
	if len(s.Theta) == 0 {
		return s, fmt.Errorf("cannot save a %T with no parameters: use its constructor", tuner)
	}
	switch t := tuner.(type) {
	case *NGD:
		s.Spec = Spec{Law: LawNGD, Alpha: t.alpha}
	case *HB:
		s.Spec = Spec{Law: LawHB, Beta: t.state.Beta, Gamma: t.state.Gamma}
		s.Vartheta = t.state.Vartheta
	case *NA:
		s.Spec = Spec{Law: LawNA, Beta: t.state.Beta, Gamma: t.state.Gamma}
		s.Vartheta = t.state.Vartheta
	case *OneLine:
		s.Spec = Spec{Law: t.law, Beta: t.beta, Gamma: t.gamma}
		s.Vartheta = t.previous
	case *RLS:
		s.Spec = Spec{Law: LawRLS, Forgetting: t.forgetting, Covariance: t.covariance}
		s.Root = t.now.elements()
		s.Energy = t.now.energy
		if !t.now.floors.isEmpty() {
			s.Version = 2
			s.Floors = &t.now.floors
		}
	case *NLMS:
		s.Spec = Spec{Law: LawNLMS, Alpha: t.alpha, Epsilon: t.epsilon}
	case *AP:
		s.Spec = Spec{Law: LawAP, Order: len(t.window), Alpha: t.alpha, Epsilon: t.epsilon}
		s.Past = t.pastSamples()
	case *Kalman:
		s.Spec = Spec{Law: LawKalman, Drift: t.drift, Covariance: t.covariance}
		s.P = t.p
	case robustHighOrder:
		return stateOf(t.robust)
	case *robust:
		return t.state()
	default:
		return s, fmt.Errorf("cannot save a %T: only package ht's tuners have a stored form", t)
	}
	return s, nil
}

// state returns the stored form of the guarded tuner.
func (r *robust) state() (stateFile, error) {
	s, err := stateOf(r.inner)
	if err != nil {
		return s, err
	}
	s.Robustness = &storedGuards{Robustness: r.guards}
	rls, isRLS := r.inner.(*RLS)
	if !isRLS || !r.guards.hasLeakageOrBounds() {
		return s, nil
	}
	s.Version = 2
	if _, isWeighted := r.law.(guardedRLS); !isWeighted {
		s.Version = 3
		s.Robustness.Plain = true
	}
	if rls.forgetting < 1 {
		s.Floors = &rls.now.floors // required from version 2 on, even before the first step
	}
	return s, nil
}

// Marshal returns the whole state of one of this package's tuners as JSON. On the
// same processor, a run resumed from it equals an unbroken run bit for bit. It
// fails for any other tuner, and for nil.
func Marshal(t Tuner) ([]byte, error) {
	s, err := stateOf(t)
	if err != nil {
		return nil, err
	}
	return json.Marshal(s)
}

// Unmarshal restores a tuner from the result of [Marshal]. It fails with
// [ErrNewerVersion] for a state from a later release. It also fails, naming the
// key, if one is misspelt, null, missing or meaningless. A key that has no effect
// causes a warning on standard error.
//
// An RLS that was saved while its leakage and bounds were still those of the other laws
// keeps them; see [Robustness].
func Unmarshal(data []byte) (Tuner, error) { return decodeState("", data) }

func decodeState(source store.Source, data []byte) (Tuner, error) {
	var s stateFile
	if err := stateHeader.DecodeFrom(source, data, &s); err != nil {
		return nil, err
	}
	if err := s.checkKeys(source); err != nil {
		return nil, err
	}
	tuner, err := s.NewFrom(len(s.Theta), WithTheta(s.Theta), WithVartheta(s.Vartheta))
	if err != nil {
		return nil, err
	}
	if err := s.restore(tuner); err != nil {
		return nil, err
	}
	if s.Robustness != nil {
		return newRobust(tuner, s.Robustness.Robustness, s.hasPlainGuards())
	}
	return tuner, nil
}

// restore gives a new tuner what its law keeps beside the estimates.
func (s stateFile) restore(tuner Tuner) error {
	switch t := tuner.(type) {
	case *RLS:
		t.now.setElements(s.Root)
		copy(t.now.energy, s.Energy)
		if s.Floors != nil && s.Forgetting < 1 {
			t.now.floors.copyFrom(s.Floors)
		}
	case *AP:
		return t.restore(s.Past)
	case *Kalman:
		return t.restore(s.P)
	}
	return nil
}

// hasPlainGuards reports whether the state is that of an RLS which was leaked and
// clamped after each step, as every RLS was in the first release.
//
// The second release also wrote version 1, for an RLS that does not forget or has not
// yet learnt. Where the numbers do not show which release it was, the result is false.
func (s stateFile) hasPlainGuards() bool {
	switch {
	case s.Robustness.Plain:
		return true
	case s.Law != LawRLS || s.Version > 1 || s.Floors != nil:
		return false
	case s.Forgetting < 1:
		return slices.Max(s.Energy) > 0
	}
	return s.rootLacksLeakage()
}

// rootLacksLeakage reports whether the information matrix RᵀR of an RLS without
// forgetting shows that no leakage has entered it. Its diagonal is 1/p₀ + energy
// under plain leakage, and 1/p₀ + (1 + σ)·energy under that of [guardedRLS].
func (s stateFile) rootLacksLeakage() bool {
	const rounding = 1e-8 // the relative error that 10⁸ steps can accumulate
	n := len(s.Theta)
	wouldShow := false
	for j, energy := range s.Energy {
		var information float64
		for i := range j + 1 {
			information += s.Root[i*n+j] * s.Root[i*n+j]
		}
		tolerance := rounding * information
		excess := information - 1/s.Covariance - energy
		if excess > tolerance {
			return false
		}
		if s.Robustness.Leakage*energy > 2*tolerance {
			wouldShow = true
		}
	}
	return wouldShow
}

// checkKeys returns an error unless the file has the keys of its law, and warns
// of those that belong to another.
func (s stateFile) checkKeys(source store.Source) error {
	isAP := s.Law == LawAP
	isKalman := s.Law == LawKalman
	isRLS := s.Law == LawRLS
	isOneLine := s.Law == LawOneLineHB || s.Law == LawOneLineNA
	hasMomentum := s.Law == LawHB || s.Law == LawNA || isOneLine
	hasEpsilon := s.Law == LawNLMS || isAP
	hasAlpha := s.Law == LawNGD || hasEpsilon
	hasCovariance := isRLS || isKalman
	if !hasAlpha && !hasCovariance && !hasMomentum {
		return unknownLaw(s.Law)
	}
	// A gain that may be zero is optional, since a zero is not written.
	keys := []struct {
		name     string
		present  bool
		used     bool
		optional bool
		kind     error
	}{
		{name: "alpha", present: s.Alpha != 0, used: hasAlpha, kind: ErrGain},
		{name: "beta", present: s.Beta != 0, used: hasMomentum, optional: isOneLine, kind: ErrGain},
		{name: "gamma", present: s.Gamma != 0, used: hasMomentum, kind: ErrGain},
		{name: "forgetting", present: s.Forgetting != 0, used: isRLS, kind: ErrGain},
		{
			name: "covariance", present: s.Covariance != 0, used: hasCovariance,
			optional: isKalman, kind: ErrGain,
		},
		{name: "epsilon", present: s.Epsilon != 0, used: hasEpsilon, optional: true},
		{name: "order", present: s.Order != 0, used: isAP, kind: ErrGain},
		{name: "drift", present: s.Drift != 0, used: isKalman, optional: true},
		{name: "theta", present: len(s.Theta) > 0, used: true, kind: ErrLength},
		{name: "vartheta", present: len(s.Vartheta) > 0, used: hasMomentum, kind: ErrLength},
		{name: "root", present: len(s.Root) > 0, used: isRLS, kind: ErrLength},
		{name: "energy", present: len(s.Energy) > 0, used: isRLS, kind: ErrLength},
		{name: "floors", present: s.Floors != nil, used: isRLS, optional: true},
		{name: "past", present: len(s.Past) > 0, used: isAP, optional: true},
		{name: "covariance_matrix", present: len(s.P) > 0, used: isKalman, kind: ErrLength},
	}
	for _, key := range keys {
		if key.used && !key.present && !key.optional {
			return fmt.Errorf("%w: the law %s needs %q, which is missing, zero or empty",
				key.kind, s.Law, key.name)
		}
		if key.present && !key.used {
			source.Warn(fmt.Sprintf("the key %q has no effect on the law %s", key.name, s.Law))
		}
	}
	if isRLS {
		return s.checkInformation()
	}
	return nil
}

// checkInformation returns an error unless root, energy and floors can belong to an RLS.
func (s stateFile) checkInformation() error {
	n := len(s.Theta)
	if err := checkVector("root", s.Root, n*n); err != nil {
		return err
	}
	if err := checkVector("energy", s.Energy, n); err != nil {
		return err
	}
	for i := range n {
		if s.Energy[i] < 0 {
			return fmt.Errorf("energy[%d] is negative", i)
		}
		diagonal := i*n + i
		if s.Root[diagonal] <= 0 {
			return fmt.Errorf("root[%d] is on the diagonal, so it must be positive", diagonal)
		}
		for j := i * n; j < diagonal; j++ {
			if s.Root[j] != 0 {
				return fmt.Errorf("root[%d] is below the diagonal, so it must be zero", j)
			}
		}
	}
	if s.Floors != nil {
		return s.Floors.check(n)
	}
	if s.Version >= 2 && s.Forgetting < 1 {
		return errors.New(`a version 2 state of RLS needs "floors", which is missing`)
	}
	return nil
}

// Save writes the tuner's state to a file, whole or not at all. It fails as
// [Marshal] does, or if the file cannot be written.
func Save(path string, t Tuner) error {
	s, err := stateOf(t)
	if err != nil {
		return err
	}
	return store.Save(path, s)
}

// Load restores a tuner from a file written by [Save]. It fails as [Unmarshal]
// does, or if the file cannot be read.
func Load(path string) (Tuner, error) {
	return store.Load(path, func(data []byte) (Tuner, error) {
		return decodeState(store.Source(path), data)
	})
}
