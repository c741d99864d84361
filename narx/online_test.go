package narx_test

import (
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/narx"
)

func TestOnlineLearnsAndResumesBitForBit(t *testing.T) {
	d, path := experiment(2500, narx.Noise{}), filepath.Join(t.TempDir(), "online.json")
	for _, options := range []narx.OnlineOptions{{}, {Raw: true, Tuner: ht.Default(ht.LawRLS).New}} {
		unbroken, resumed := must(narx.NewOnline(plantTerms, options)), must(narx.NewOnline(plantTerms, options))
		for k := range d.Len() {
			if slices.Contains([]int{0, 2, 50, 102, 103, 700}, k) { // before, in and after the warm-up
				if _, err := resumed.Step([]float64{math.Inf(1)}, 0); !errors.Is(err, ht.ErrNotFinite) {
					t.Fatalf("got %v", err)
				}
				if err := resumed.Save(path); err != nil {
					t.Fatal(err)
				}
				resumed = must(narx.LoadOnline(path))
			}
			if must(unbroken.Step(d.U[0][k:k+1], d.Y[0][k])) != must(resumed.Step(d.U[0][k:k+1], d.Y[0][k])) {
				t.Fatalf("the runs part at sample %d", k)
			}
		}
		near(t, "θ", resumed.Model().Equations[0].Theta, plantTheta, 1e-6)
		if allocations := testing.AllocsPerRun(20, func() { must(resumed.Step(d.U[0][:1], 1)) }); allocations != 0 {
			t.Errorf("%v allocations a step", allocations)
		}
	}
}

func TestModelFileRoundTrip(t *testing.T) {
	cube := narx.Custom("cube", func(x ...float64) float64 { return x[0] * x[0] * x[0] }, u(1))
	m := model(append(slices.Clone(plantTerms), cube, narx.Saturation(y(1), -0.1, 1.0/3), narx.Constant()), -0.9, 0.4, 0.5, 0.2, -0.1, 1.0/7, 0.1, 0.3)
	path, d := filepath.Join(t.TempDir(), "model.json"), experiment(50, narx.Noise{})
	if err := m.Save(path); err != nil {
		t.Fatal(err)
	}
	near(t, "free run", must(must(narx.Load(path, cube)).Simulate(d))[0], must(m.Simulate(d))[0], 0)
	if _, err := narx.Load(path); err == nil || !strings.Contains(err.Error(), `"cube"`) {
		t.Errorf("without the function: %v", err)
	}
}

// These files are what users have on disk. They must open in every release.
func TestVersion1FilesOpen(t *testing.T) {
	// y[k] = 0.5y[k−1] + 2u[k]·sat(y[k−1], 0, 1) + 1, clipped to ±20
	m := must(narx.Load("testdata/model_v1.json"))
	near(t, "free run", must(m.Simulate(narx.SISO([]float64{0, 3, 99}, []float64{4, 0, 0})))[0], []float64{4, 9, 20}, 0)

	// θ = Wᵀ(1, 2) = (2, 7), and φ = (−3, 5).
	online := must(narx.LoadOnline("testdata/online_v1.json"))
	near(t, "θ and e", append(online.Theta(), must(online.Step([]float64{0}, 1))), []float64{2, 7, 28}, 0)
}

func TestDamagedModelFilesAreRefused(t *testing.T) {
	text := string(must(os.ReadFile("testdata/model_v1.json")))
	for want, change := range map[string][2]string{
		"newer hotune":   {`"version": 1`, `"version": 2`},
		"no function":    {`"saturation"`, `"clip"`},
		"lag of":         {`"lag": 1`, `"lag": -1`},
		"4 parameters":   {`[-0.5,`, `[0, -0.5,`},
		"not among":      {`"input": true`, `"input": true, "channel": 7`},
		"takes 0 signal": {`[{"lag": 1}]`, `[]`},
	} {
		if err := new(narx.Model).UnmarshalJSON([]byte(strings.Replace(text, change[0], change[1], 1))); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
