package narx_test

import (
	"errors"
	"math"
	"path/filepath"
	"slices"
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

// These files are what users have on disk. They must open in every release.
func TestVersion1FilesOpen(t *testing.T) {
	// θ = Wᵀ(1, 2) = (2, 7), and φ = (−3, 5).
	online := must(narx.LoadOnline("testdata/online_v1.json"))
	near(t, "θ and e", append(online.Theta(), must(online.Step([]float64{0}, 1))), []float64{2, 7, 28}, 0)
}
