//go:build !amd64 || purego

package vec

const hasAVX2 = false

// Dot returns φᵀa.
func Dot(phi, a []float64) float64 { return dotGo(phi, a) }

// Dots2 returns φᵀa and φᵀφ.
func Dots2(phi, a []float64) (phiA, phiPhi float64) { return dots2Go(phi, a) }

// Dots3 returns φᵀa, φᵀb and φᵀφ.
func Dots3(phi, a, b []float64) (phiA, phiB, phiPhi float64) { return dots3Go(phi, a, b) }

// AddScaled sets a ← a + ca·φ.
func AddScaled(phi, a []float64, ca float64) { addScaledGo(phi, a, ca) }

// Mix sets a ← a − β(a − b) + ca·φ, then b ← b + cb·φ.
func Mix(phi, a, b []float64, beta, ca, cb float64) { mixGo(phi, a, b, beta, ca, cb) }

// Rotate applies a plane rotation to the vectors r = scale·from and x. It sets
// to ← cos·r + sin·x and x ← cos·x − sin·r. The slices from and to may be the same.
func Rotate(x, from, to []float64, scale, cos, sin float64) {
	rotateGo(x, from, to, scale, cos, sin)
}

// momentumStep makes no step, since this build has no assembly.
func momentumStep(*Momentum, *float64, float64) (e float64, ok bool) { return 0, false }
