//go:build !purego

package vec

import (
	"math/rand/v2"
	"slices"
	"testing"

	"golang.org/x/sys/cpu"
)

func TestAssemblyRunsOnlyWhereItCan(t *testing.T) {
	for n, want := range map[int]bool{7: false, 8: cpu.X86.HasAVX2 && cpu.X86.HasFMA} {
		if useAssembly(n) != want {
			t.Errorf("useAssembly(%d) is not %v", n, want)
		}
	}
	original := hasAVX2
	t.Cleanup(func() { hasAVX2 = original })
	hasAVX2 = false
	if useAssembly(100) {
		t.Error("the assembly would run without AVX2")
	}
	checkKernels(t)
}

// The conversions round each product, which forbids the compiler to fuse it with a sum.
func TestRotateRoundsEveryProduct(t *testing.T) {
	if !hasAVX2 {
		t.Skip("this processor cannot run the assembly")
	}
	const scale, cos, sin = 0.9, 0.6, 0.8
	rng := rand.New(rand.NewPCG(5, 6))
	for n := 8; n < 40; n++ {
		before := random(rng, n)
		from := random(rng, n)
		x := slices.Clone(before)
		to := make([]float64, n)
		Rotate(x, from, to, scale, cos, sin)
		for i, v := range before {
			r := scale * from[i]
			if to[i] != float64(cos*r)+float64(sin*v) || x[i] != float64(cos*v)-float64(sin*r) {
				t.Fatalf("length %d: element %d is rounded differently", n, i)
			}
		}
	}
}
