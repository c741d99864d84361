package vec

import (
	"math/rand/v2"
	"slices"
	"testing"
	"unsafe"

	"gonum.org/v1/gonum/floats"
)

// checkKernels compares the kernels with the plain loops and with gonum at every
// length and alignment. Whole buffers are compared, so a stray write shows too.
func checkKernels(t *testing.T) {
	t.Helper()
	rng := rand.New(rand.NewPCG(1, 2))
	random := func(n int) []float64 {
		x := Aligned(n)
		for i := range x {
			x[i] = rng.NormFloat64()
		}
		return x
	}
	for n := range 140 {
		for shift := range 64 {
			i, j := shift%8, shift/8
			phi, a, b := random(n + 8)[i:i+n], random(n+16), random(n+16)
			same := func(kernel string, got, want []float64) {
				t.Helper()
				if !floats.EqualApprox(got, want, 1e-12) {
					t.Fatalf("%s, length %d, offsets %d and %d:\n got %v\nwant %v", kernel, n, i, j, got, want)
				}
			}
			dots := []float64{floats.Dot(phi, a[j:j+n]), floats.Dot(phi, phi), floats.Dot(phi, b[i:i+n])}
			pa, pp := Dots2(phi, a[j:])
			same("Dots2", []float64{pa, pp}, dots[:2])
			pa, pb, pp := Dots3(phi, a[j:], b[i:])
			same("Dots3", []float64{pa, pp, pb}, dots)

			wantA, wantB := slices.Clone(a), slices.Clone(b)
			floats.AddScaled(wantA[j:j+n], 0.7, phi)
			AddScaled(phi, a[j:], 0.7)
			same("AddScaled", a, wantA)
			mixGo(phi, wantA[j:], wantB[i:], 0.3, -0.2, 1.5)
			Mix(phi, a[j:], b[i:], 0.3, -0.2, 1.5)
			same("Mix", slices.Concat(a, b), slices.Concat(wantA, wantB))
		}
	}
}

func TestKernels(t *testing.T) { checkKernels(t) }

func TestAligned(t *testing.T) {
	for n := 1; n < 40; n++ {
		if x := Aligned(n); len(x) != n || uintptr(unsafe.Pointer(&x[0]))%64 != 0 {
			t.Errorf("Aligned(%d) has length %d at %p", n, len(x), x)
		}
	}
}
