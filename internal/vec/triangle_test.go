package vec

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
)

// fuses reports whether the compiler joins a multiplication and an addition in one rounding.
//
//go:noinline
func fuses(x, y float64) bool { return x*y-1 != float64(x*y)-1 }

// Whole buffers are compared, so a write below the diagonal or beyond a row shows too.
func TestEliminateHasTheBitsOfThePlainLoop(t *testing.T) {
	if !hasAVX2 || fuses(1+0x1p-30, 1-0x1p-30) {
		t.Skip("this build has no assembly, or rounds the plain loop differently")
	}
	rng := rand.New(rand.NewPCG(5, 6))
	for trial := range 2000 {
		n := 1 + trial%41
		stride := n + rng.IntN(4)
		size := n * stride
		got := random(rng, 2*size+2*n+2)
		floats.Scale([]float64{1, 1e-200, 1e200}[trial%3], got)
		if zero := rng.IntN(2 * n); zero < n {
			// With this column zero in x and above the diagonal, the rotations stop at it.
			got[2*size+zero] = math.Copysign(0, rng.NormFloat64())
			for i := range zero {
				got[i*stride+zero] = 0
				got[size+i*stride+zero] = 0
			}
		}
		want := slices.Clone(got)
		from := trial % 2 * size // every other trial works in place
		x := 2 * size
		rhs := x + n + 1
		done, rest := Eliminate(got[x:x+n], got[from:], got, got[rhs:], stride, 0.9, 2)
		wantDone, wantRest := eliminateGo(
			want[x:x+n], want[from:], want, want[rhs:], stride, 0.9, 2)
		if done != wantDone || rest != wantRest || !slices.Equal(got, want) {
			t.Fatalf("trial %d: %d rotations left %v, want %d and %v, or the buffers differ",
				trial, done, rest, wantDone, wantRest)
		}
	}
}

// RLS finds an overflow by its pivots.
func TestEliminateLeavesAnOverflowInThePivot(t *testing.T) {
	for _, bad := range []float64{math.NaN(), math.Inf(1), math.Inf(-1)} {
		for _, pair := range [][2]float64{{bad, 1}, {1, bad}, {bad, bad}} {
			pivot := pair[:1]
			Eliminate(pair[1:], pivot, pivot, []float64{0}, 1, 1, 0)
			if !math.IsNaN(pivot[0]) && !math.IsInf(pivot[0], 0) {
				t.Errorf("%v became the pivot %v", bad, pivot[0])
			}
		}
	}
}

// NaNs lie below the diagonal and between the rows, so a stray read shows.
func TestBackSubstitute(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 8))
	for n := 1; n < 110; n++ {
		stride := n + n%3
		r := slices.Repeat([]float64{math.NaN()}, n*stride)
		for i := range n {
			copy(r[i*stride+i:], random(rng, n-i))
			r[i*stride+i] += 20
		}
		got := random(rng, n+2)
		want := slices.Clone(got)
		BackSubstitute(got[1:n+1], r, stride)
		solve := blas64.Implementation().Dtrsv
		solve(blas.Upper, blas.NoTrans, blas.NonUnit, n, r, stride, want[1:], 1)
		if !floats.EqualApprox(got, want, 1e-14) {
			t.Fatalf("size %d:\n got %v\nwant %v", n, got, want)
		}
	}
}
