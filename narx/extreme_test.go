package narx_test

import (
	"encoding/json"
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/ht/proof"
	"github.com/hotune/hotune/narx"
)

// Whatever the sizes in a record, the answer is an error or is finite.
func TestExtremeDataNeverPanics(t *testing.T) {
	t.Parallel()
	rng := ht.NewRand(1)
	scales := []float64{0, 5e-324, 1e-300, 1e-160, 1e-70, 1, 1, 1e70, 1e140, 1e300}
	channel := func() []float64 {
		x, usual := make([]float64, 44), scales[rng.IntN(len(scales))]
		for k := range x {
			if x[k] = usual * float64(rng.IntN(5)-2); rng.IntN(40) == 0 {
				x[k] = scales[rng.IntN(len(scales))]
			}
		}
		return x
	}
	terms, fitted := must(narx.Structure{NA: 1, NB: 1, Degree: 2, Constant: true}.Terms()), 0
	for trial := range 300 {
		d := narx.SISO(channel(), channel())
		var models []*narx.Model
		for _, options := range []narx.FitOptions{{Passes: 1}, {LeastSquares: true, Refine: true, Select: narx.SelectOptions{Criterion: narx.AIC}}} {
			if result, err := narx.Fit(terms, options, d); err == nil {
				models = append(models, result.Model)
			}
		}
		if result, err := narx.Auto(narx.AutoOptions{MaxOrder: 1, MaxDelay: 1, MaxDegree: 2}, d); err == nil {
			models = append(models, result.Model)
		}
		for _, m := range models {
			if _, err := json.Marshal(m); err != nil {
				t.Errorf("trial %d: %v", trial, err)
			}
			fitted++
		}
		c, err := proof.Certify(proof.HB(0.5, 0.09), mat.NewDense(22, 2, d.U[0]), 4)
		if err == nil && (math.IsNaN(c.WindowRate+c.Excitation.Direction[0]) || !(c.Excitation.Lower <= c.Excitation.Upper)) {
			t.Errorf("trial %d: %v", trial, c)
		}
	}
	if fitted < 200 {
		t.Errorf("only %d fits succeeded", fitted)
	}
}
