package vec

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"unsafe"

	"gonum.org/v1/gonum/floats"
)

func random(rng *rand.Rand, n int) []float64 {
	x := Aligned(n)
	for i := range x {
		x[i] = rng.NormFloat64()
	}
	return x
}

// checkKernels compares the kernels with gonum at every length and alignment.
func checkKernels(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for n := range 140 {
		for i := range 8 {
			for j := range 8 {
				checkKernelsAt(t, rng, n, i, j)
			}
		}
	}
}

// checkKernelsAt uses vectors of length n at the offsets i and j in longer buffers.
// Whole buffers are compared, so a stray write shows too.
func checkKernelsAt(t *testing.T, rng *rand.Rand, n, i, j int) {
	same := func(kernel string, got, want []float64) {
		if !floats.EqualApprox(got, want, 1e-12) {
			t.Fatalf("%s, length %d, offsets %d, %d:\n got %v\nwant %v", kernel, n, i, j, got, want)
		}
	}
	phi := random(rng, n+8)[i : i+n]
	bufferA := random(rng, n+16)
	bufferB := random(rng, n+16)
	a := bufferA[j : j+n]
	b := bufferB[i : i+n]

	dots := []float64{floats.Dot(phi, a), floats.Dot(phi, phi), floats.Dot(phi, b)}
	phiA, phiPhi := Dots2(phi, a)
	same("Dots2", []float64{phiA, phiPhi}, dots[:2])
	phiA, phiB, phiPhi := Dots3(phi, a, b)
	same("Dots3", []float64{phiA, phiPhi, phiB}, dots)

	wantA := slices.Clone(bufferA)
	floats.AddScaled(wantA[j:j+n], 0.7, phi)
	AddScaled(phi, a, 0.7)
	same("AddScaled", bufferA, wantA)

	wantB := slices.Clone(bufferB)
	floats.Scale(1-0.3, wantA[j:j+n])
	floats.AddScaled(wantA[j:j+n], 0.3, b)
	floats.AddScaled(wantA[j:j+n], -0.2, phi)
	floats.AddScaled(wantB[i:i+n], 1.5, phi)
	Mix(phi, a, b, 0.3, -0.2, 1.5)
	same("Mix's a", bufferA, wantA)
	same("Mix's b", bufferB, wantB)
}

func TestKernels(t *testing.T) { checkKernels(t) }

func TestAligned(t *testing.T) {
	for n := 1; n < 40; n++ {
		x := Aligned(n)
		if len(x) != n || uintptr(unsafe.Pointer(&x[0]))%64 != 0 {
			t.Errorf("Aligned(%d) has length %d at %p", n, len(x), x)
		}
	}
}

// The fused step is compared with its equations at every length. NaNs surround φ, so
// a read beyond it shows.
func TestMomentum(t *testing.T) {
	const (
		beta  = 0.3
		gamma = 0.8
		lead  = 0.2
	)
	if !hasAVX2 {
		t.Skip("this build or processor has no fused step")
	}
	rng := rand.New(rand.NewPCG(3, 4))
	for n := 1; n < 70; n++ {
		m := NewMomentum(n, beta, gamma, lead)
		theta := make([]float64, n)
		vartheta := make([]float64, n)
		for offset := range 8 {
			phi := slices.Repeat([]float64{math.NaN()}, n+16)[offset : offset+n]
			copy(phi, random(rng, n))
			y := rng.NormFloat64()

			norm := 1 + floats.Dot(phi, phi)
			wantError := floats.Dot(phi, theta) - y
			floats.Scale(1-beta, theta)
			floats.AddScaled(theta, beta, vartheta)
			floats.AddScaled(theta, -gamma*lead*wantError/norm, phi)
			floats.AddScaled(vartheta, -gamma*(floats.Dot(phi, theta)-y)/norm, phi)

			e, ok := m.Step(phi, y)
			got := slices.Concat([]float64{e}, m.Theta, m.Vartheta)
			want := slices.Concat([]float64{wantError}, theta, vartheta)
			if !ok || !floats.EqualApprox(got, want, 1e-12) {
				t.Fatalf("length %d, step %d (%v):\n got %v\nwant %v", n, offset, ok, got, want)
			}
			if floats.Norm(got[1:], math.Inf(1)) > m.Size {
				t.Fatalf("length %d: Size is %v, below an element of %v", n, m.Size, got[1:])
			}
		}
		for _, y := range []float64{math.NaN(), math.Inf(1), -1e305} {
			before := slices.Concat([]float64{m.Size}, m.Theta, m.Vartheta)
			_, ok := m.Step(random(rng, n), y)
			after := slices.Concat([]float64{m.Size}, m.Theta, m.Vartheta)
			if ok || !slices.Equal(before, after) {
				t.Fatalf("length %d: y = %v was taken, or changed the state", n, y)
			}
		}
	}
}

// With β = 3, θ = 1 and ϑ = −1 become θ − β(θ − ϑ) = −5, and no other signs give more.
func TestMomentumBounds(t *testing.T) {
	if got := NewMomentum(1, 3, 1, 0).Stretch; got != 5 {
		t.Errorf("Stretch is %v, want 5", got)
	}
	m := NewMomentum(2, 0.25, 1, 0)
	if m.Stretch != 1 {
		t.Errorf("Stretch is %v for an average of θ and ϑ, want 1", m.Stretch)
	}
	for i, estimate := range [][]float64{m.Theta, m.Vartheta} {
		want := float64(7 + i)
		estimate[i] = -want
		m.Measure()
		if m.Size != want {
			t.Errorf("Size is %v, want %v", m.Size, want)
		}
	}
}
