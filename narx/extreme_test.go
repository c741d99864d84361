package narx_test

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/ht/proof"
	"github.com/hotune/hotune/narx"
)

// extremeChannel returns small whole multiples of one random scale, with a few samples
// of other scales.
func extremeChannel(rng *rand.Rand) []float64 {
	scales := []float64{0, 5e-324, 1e-300, 1e-160, 1e-70, 1, 1, 1e70, 1e140, 1e300}
	usual := scales[rng.IntN(len(scales))]
	x := make([]float64, 44)
	for k := range x {
		x[k] = usual * float64(rng.IntN(5)-2)
		if rng.IntN(40) == 0 {
			x[k] = scales[rng.IntN(len(scales))]
		}
	}
	return x
}

// everyModelOf returns the models of those estimates that succeed on d.
func everyModelOf(d narx.Data) []*narx.Model {
	terms := must(narx.Structure{NA: 1, NB: 1, Degree: 2, Constant: true}.Terms())
	var models []*narx.Model
	for _, options := range []narx.FitOptions{
		{Passes: 1},
		{LeastSquares: true, Refine: true, Select: narx.SelectOptions{Criterion: narx.AIC}},
	} {
		result, err := narx.Fit(terms, options, d)
		if err == nil {
			models = append(models, result.Model)
		}
	}
	result, err := narx.Auto(narx.AutoOptions{MaxOrder: 1, MaxDelay: 1, MaxDegree: 2}, d)
	if err == nil {
		models = append(models, result.Model)
	}
	return models
}

// Whatever the sizes in a record, the answer is an error or is finite.
func TestExtremeDataNeverPanics(t *testing.T) {
	t.Parallel()
	rng := ht.NewRand(1)
	fitted := 0
	trials := 300
	if testing.Short() {
		trials = 30
	}
	for trial := range trials {
		d := narx.SISO(extremeChannel(rng), extremeChannel(rng))
		for _, m := range everyModelOf(d) {
			if _, err := json.Marshal(m); err != nil { // it refuses what is not finite
				t.Errorf("trial %d: %v", trial, err)
			}
			fitted++
		}

		c, err := proof.Certify(proof.HB(0.5, 0.09), mat.NewDense(22, 2, d.U[0]), 4)
		if err != nil {
			continue
		}
		ordered := c.Excitation.Lower <= c.Excitation.Upper
		if !ordered || math.IsNaN(c.WindowRate+c.Excitation.Direction[0]) {
			t.Errorf("trial %d: %v", trial, c)
		}
	}
	if 3*fitted < 2*trials {
		t.Errorf("only %d fits succeeded", fitted)
	}
}
