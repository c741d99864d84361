package main

import (
	"fmt"
	"strings"
	"testing"

	"github.com/hotune/hotune/ht"
)

// regression describes rows of y = θ₁·a + θ₂·b + noise, where θ is (2, −1) at first.
type regression struct {
	rows        int
	size, noise float64 // of the signals; of the noise, as a multiple of that
	changeAt    int     // the row from which θ is (−2, 1), if not 0
	unused      int     // further regressors
	seed        uint64
	wildAt      int // the row whose y is −999, if not 0
}

// tune runs the command on the rows.
func (r regression) tune(flags string) outcome {
	random := ht.NewRand(r.seed)
	var text strings.Builder
	sign := 1.0
	for k := range r.rows {
		if k > 0 && k == r.changeAt {
			sign = -1
		}
		a := r.size * random.NormFloat64()
		b := r.size * random.NormFloat64()
		y := sign*(2*a-b) + r.size*r.noise*random.NormFloat64()
		if k > 0 && k == r.wildAt {
			y = -999
		}
		fmt.Fprint(&text, y, a, b)
		for range r.unused {
			fmt.Fprint(&text, " ", r.size*random.NormFloat64())
		}
		fmt.Fprintln(&text)
	}
	phi := "2,3"
	for i := range r.unused {
		phi += fmt.Sprint(",", 4+i)
	}
	return hotune("tune - -y 1 --phi "+phi+" "+flags, text.String())
}

func TestTuneWarnsWhenThetaIsFarFromExplainingY(t *testing.T) {
	t.Chdir(t.TempDir())
	milli := regression{rows: 2000, size: 1e-3}
	micro := regression{rows: 2000, size: 1e-5}
	for _, test := range []struct {
		data        regression
		flags, want string
	}{
		{data: milli, want: "100% of y, where least squares leaves 0%"},
		{data: regression{rows: 2000, size: 1e-3, noise: 0.5}, want: "normaliser 1 + ‖φ‖²"},
		{data: regression{rows: 2000, size: 1e-3, unused: 40}, want: "normaliser 1 + ‖φ‖²"},
		{data: micro, flags: "--tuner ap", want: "lower --epsilon"},
		{
			data:  regression{rows: 1000, size: 1, noise: 1},
			flags: "--tuner nlms --alpha 1.95",
			want:  "follows the noise",
		},
		{data: micro, flags: "--tuner kalman", want: "initial covariance"},
		{data: micro, flags: "--tuner rls --save s.json", want: "initial covariance 1e+06"},
		{data: micro, flags: "--resume s.json", want: "--covariance 1e+16"},
		{data: regression{rows: 100, size: 1}, flags: "--gamma 0.001", want: "too few"},
	} {
		got := test.data.tune(test.flags)
		warned := strings.HasPrefix(got.stderr, "hotune: warning: θ is far from explaining y")
		if got.status != 0 || !warned || !strings.Contains(got.stderr, test.want) {
			t.Errorf("%+v: got %+v", test, got)
		}
	}
	for flags, data := range map[string]regression{
		"--tuner nlms":                  milli,
		"--tuner rls --covariance 1e16": micro,
	} {
		if got := data.tune(flags); got.stderr != "" {
			t.Errorf("the advice %s still gives %q", flags, got.stderr)
		}
	}
}

func TestTuneIsSilentOnOrdinaryData(t *testing.T) {
	for _, law := range []string{"hb", "na", "ngd", "rls --forgetting 0.95", "nlms", "kalman"} {
		for _, data := range []regression{
			{rows: 1000, size: 1},
			{rows: 1000, size: 1, noise: 0.3},
			{rows: 1000, size: 100, noise: 20, unused: 2},
			{rows: 3000, size: 1, noise: 0.01, changeAt: 2800},
		} {
			if got := data.tune("--tuner " + law); got.status != 0 || got.stderr != "" {
				t.Errorf("%s on %+v: got %+v", law, data, got)
			}
		}
	}
}

func TestTuneIsSilentOnAFewNoisyRowsAfterResuming(t *testing.T) {
	t.Chdir(t.TempDir())
	regression{rows: 1000, size: 1, noise: 1}.tune("--save s.json")
	for seed := range uint64(20) {
		got := regression{rows: 3, size: 1, noise: 1, seed: seed}.tune("--resume s.json")
		if got.status != 0 || got.stderr != "" {
			t.Errorf("seed %d: got %+v", seed, got)
		}
	}
}

func TestTuneNamesAWildRow(t *testing.T) {
	for _, flags := range []string{"", "--tuner rls", "--rows 100:"} {
		got := regression{rows: 1000, size: 1, noise: 0.1, wildAt: 995}.tune(flags)
		if got.status != 0 || !strings.Contains(got.stderr, "data row 995 holds 100%") {
			t.Errorf("%s: got %+v", flags, got)
		}
	}
}

// Among a few rows, one often holds most of the squared residual by chance.
func TestTuneNamesNoRowOfGaussianNoiseOrOfRounding(t *testing.T) {
	for seed := range uint64(200) {
		data := regression{rows: 3 + int(seed%10), size: 1, noise: float64(seed % 3), seed: seed}
		if got := data.tune("--tuner rls"); strings.Contains(got.stderr, "data row") {
			t.Errorf("%+v: got %q", data, got.stderr)
		}
	}
}

func TestTuneSaysThatItDiverged(t *testing.T) {
	for flags, gain := range map[string]string{
		"--gamma 8":                "--gamma",
		"--tuner nlms --alpha 2.1": "--alpha",
		"--tuner ap --alpha 2.1":   "--alpha",
	} {
		got := regression{rows: 500, size: 1, noise: 0.1}.tune(flags)
		want := "has diverged: start again with a lower " + gain
		if !strings.Contains(got.stderr, want) || !strings.Contains(got.stderr, " times y,") {
			t.Errorf("%s: got %+v", flags, got)
		}
	}
}

func TestTuneTakesNoPoorStartForDivergence(t *testing.T) {
	t.Chdir(t.TempDir())
	hotune("tune - -y 1 --phi 2,3 --save s.json", strings.Repeat("1e6 1 0\n", 100))
	got := regression{rows: 20, size: 1, noise: 0.1}.tune("--resume s.json")
	if !strings.Contains(got.stderr, " times y,") || strings.Contains(got.stderr, "diverged") {
		t.Errorf("got %+v", got)
	}
}
