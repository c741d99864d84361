package crossval

import (
	"math"
	"testing"

	"github.com/hotune/hotune/narx/internal/dataset"
)

func TestTheMeanIsGeometric(t *testing.T) {
	means := []float64{Errors{1, 2, 8, 16}.Mean(), Errors{0, 1, 1, 1}.Mean()}
	near(t, "means", means, []float64{4, 0.01}, 1e-14) // 0 counts as 10⁻⁸
}

func TestAnUnscoredFoldGetsTheMeanOfTheOthers(t *testing.T) {
	var v Validator
	v.Folds[1].unscored = true
	for given, want := range map[float64]float64{100: 4, math.Inf(1): math.Inf(1)} {
		got := v.Imputed(Errors{2, given, 4, 8})
		near(t, "imputed", got[:], []float64{2, want, 4, 8}, 1e-14)
	}
}

func TestAboutAsGood(t *testing.T) {
	// above returns errors whose logarithms exceed those of base by a mean and a standard error.
	base := Errors{0.1, 0.2, 0.3, 0.4}
	above := func(mean, standardError float64) Errors {
		e := base
		for i, scatter := range []float64{3, -1, -1, -1} {
			e[i] *= math.Exp(mean + standardError*scatter)
		}
		return e
	}
	diverged := Errors{1, 1, math.Inf(1), 1}
	v := Validator{Whole: Fold{Subset: []dataset.Data{ramp(0, 100)}}} // the cap is 0.3
	for name, c := range map[string]struct {
		e, other Errors
		want     bool
	}{
		"better":                    {above(-1, 0), base, true},
		"within 2%":                 {above(0.019, 0), base, true},
		"beyond 2%":                 {above(0.021, 0), base, false},
		"within the standard error": {above(0.19, 0.2), base, true},
		"beyond the standard error": {above(0.21, 0.2), base, false},
		"within the cap":            {above(0.29, 1), base, true},
		"beyond the cap":            {above(0.31, 1), base, false},
		"exact":                     {Errors{5e-8, 5e-8, 5e-8, 5e-8}, Errors{}, true},
		"it diverges":               {diverged, base, false},
		"the other diverges":        {base, diverged, true},
		"both diverge":              {diverged, diverged, true},
	} {
		if got := v.AboutAsGood(c.e, c.other); got != c.want {
			t.Errorf("%s: got %v", name, got)
		}
	}
}
