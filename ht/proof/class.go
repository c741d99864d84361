package proof

import (
	"fmt"

	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/internal/regressors"
	"github.com/hotune/hotune/internal/rounding"
	"github.com/hotune/hotune/internal/transition"
)

// Class is all the sequences of regressors, in any dimension, that are at least so exciting
// and at most so large. The paper's class, with an excitation ε and a largest N, lies inside
// the one with Eigenvalue = Window·ε²/N and MaxS = 1 − 1/N.
type Class struct {
	Window     int     // ΔT, in rows
	Eigenvalue float64 // no window's Σφφᵀ/N has an eigenvalue below this
	MaxS       float64 // no row's s = ‖φ‖²/N is above this
}

// ClassOf returns the smallest class that holds the record, allowing for rounding. It fails
// on the records and windows that [WindowRate] refuses.
func ClassOf(phi mat.Matrix, window int) (Class, error) {
	dense, _, err := regressors.Check(phi, window)
	if err != nil {
		return Class{}, err
	}
	eigenvalue, maxS, err := transition.Excitation(dense, window)
	if err != nil {
		return Class{}, err
	}
	return Class{Window: window, Eigenvalue: eigenvalue, MaxS: maxS}, nil
}

// Rate returns an r for which V shrinks by at least e⁻ʳ over every window, from any state and
// for all regressors of the class. It is a proved bound that allows for rounding, and is 0
// if nothing is proved. The gains need not lie in the theorem's region, but the bound weakens
// as γ·Window grows. The time is proportional to the window.
//
// Rate fails if the law is not HB or NA or a gain is meaningless, and for a class that no
// regressors can have.
func (c Class) Rate(g Gains) (float64, error) {
	if err := g.check(); err != nil {
		return 0, err
	}
	if c.Window < 1 {
		return 0, fmt.Errorf("%w: the class's window is %d rows", ht.ErrLength, c.Window)
	}
	if !(c.MaxS >= 0 && c.MaxS <= 1) {
		return 0, fmt.Errorf("the class's MaxS is %v, but ‖φ‖²/N lies from 0 to 1", c.MaxS)
	}
	trace := rounding.Up(float64(c.Window) * c.MaxS)
	if !(c.Eigenvalue >= 0 && c.Eigenvalue <= trace) {
		return 0, fmt.Errorf("the class's eigenvalue is %v, want 0 to Window·MaxS = %.6g",
			c.Eigenvalue, trace)
	}
	if c.Eigenvalue == 0 {
		return 0, nil
	}
	return g.transitionLaw().ClassRate(c.Window, c.Eigenvalue, c.MaxS), nil
}
