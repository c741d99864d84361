package narx

import (
	"fmt"
	"slices"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/narx/internal/movavg"
)

// checkNoiseOrder fails unless a noise model can have so many terms.
func checkNoiseOrder(order int) error {
	if order < 0 || order > movavg.MaxOrder {
		return fmt.Errorf("a noise model takes from 0 to %d past errors, not %d",
			movavg.MaxOrder, order)
	}
	return nil
}

// checkNoiseModel fails unless c is short enough, finite and invertible.
func checkNoiseModel(c []float64) error {
	if err := checkNoiseOrder(len(c)); err != nil {
		return err
	}
	if i := firstNotFinite(c); i >= 0 {
		return fmt.Errorf("noise parameter %d is %v: %w", i, c[i], ht.ErrNotFinite)
	}
	if !movavg.Invertible(c) {
		return fmt.Errorf("the noise model %v has a root on or outside the unit circle, "+
			"so its predictions would not settle", c)
	}
	return nil
}

// parameters returns θ followed by the noise model, in a new slice.
func (e Equation) parameters() []float64 { return slices.Concat(e.Theta, e.Noise) }

// errorName returns the name of an output's error so many samples back.
func (m *Model) errorName(output, lag int) string {
	name := "e"
	if len(m.Outputs) > 1 || slices.Contains(slices.Concat(m.Inputs, m.Outputs), name) {
		name += "_" + m.Outputs[output]
	}
	if lag == 0 {
		return name + "[k]"
	}
	return fmt.Sprintf("%s[k-%d]", name, lag)
}
