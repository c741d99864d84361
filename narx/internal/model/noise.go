package model

import (
	"fmt"
	"slices"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/narx/internal/movavg"
	"github.com/hotune/hotune/narx/internal/series"
)

// CheckNoiseOrder fails unless a noise model can have so many terms.
func CheckNoiseOrder(order int) error {
	if order < 0 || order > movavg.MaxOrder {
		return fmt.Errorf("a noise model takes from 0 to %d past errors, not %d",
			movavg.MaxOrder, order)
	}
	return nil
}

// CheckNoiseModel fails unless c is short enough, finite and invertible.
func CheckNoiseModel(c []float64) error {
	if err := CheckNoiseOrder(len(c)); err != nil {
		return err
	}
	if i := series.FirstNotFinite(c); i >= 0 {
		return fmt.Errorf("noise parameter %d is %v: %w", i, c[i], ht.ErrNotFinite)
	}
	if !movavg.Invertible(c) {
		return fmt.Errorf("the noise model %v has a root on or outside the unit circle, "+
			"so its predictions would not settle", c)
	}
	return nil
}

// Parameters returns θ followed by the noise model, in a new slice.
func (e Equation) Parameters() []float64 { return slices.Concat(e.Theta, e.Noise) }

// HasNoiseModel reports whether past errors play any part in the equation.
func (e Equation) HasNoiseModel() bool {
	return slices.ContainsFunc(e.Noise, func(c float64) bool { return c != 0 })
}

// WithoutNoise returns the model without its noise models, sharing the rest.
func (m *Model) WithoutNoise() *Model {
	plain := *m
	plain.Equations = slices.Clone(m.Equations)
	for output := range plain.Equations {
		plain.Equations[output].Noise = nil
	}
	return &plain
}
