package excite

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Along returns the mean of |φᵀw|/‖w‖ over the rows of phi: the excitation in one
// direction, and an upper bound on ε. It is NaN if w has the wrong length.
func Along(phi mat.Matrix, w []float64) float64 {
	rows, n := phi.Dims()
	if n != len(w) || n == 0 {
		return math.NaN()
	}
	var projections mat.VecDense
	projections.MulVec(phi, mat.NewVecDense(n, w))
	return projections.Norm(1) / float64(rows) / floats.Norm(w, 2)
}

// oriented fixes the arbitrary sign of w: its first sizeable element is positive.
func oriented(w []float64) []float64 {
	first := slices.IndexFunc(w, func(x float64) bool { return math.Abs(x) > 1e-6 })
	sign := math.Copysign(1, w[first])
	for i := range w {
		w[i] = sign*w[i] + 0 // adding zero turns −0 into 0
	}
	return w
}

// enumerationCost counts the multiplications of enumerate, roughly: C(ΔT + 1, n − 1)
// subsets and their prefixes, each with a reflection and a sum.
func enumerationCost(window, n int) float64 {
	cost := float64((window + 8*n) * n)
	for i := range n - 1 {
		cost *= float64(window+1-i) / float64(i+1)
	}
	return cost
}

// enumerate tries the normal of every n − 1 rows and returns the least excited.
// It narrows an orthonormal basis by one reflection for each row chosen.
func enumerate(rows *mat.Dense, fallback []float64) []float64 {
	m, n := rows.Dims()
	bases := make([][]float64, n) // at depth d, n − d vectors orthogonal to the d rows chosen
	for d := range bases {
		bases[d] = make([]float64, (n-d)*n)
		bases[0][d*n+d] = 1
	}
	raw := rows.RawMatrix()
	best, least := slices.Clone(fallback), math.Inf(1)
	coordinates, mirror := make([]float64, n), make([]float64, n)

	var choose func(depth, from int)
	choose = func(depth, from int) {
		basis := bases[depth]
		if depth == n-1 {
			var sum float64
			for i := 0; i < m && sum < least; i++ {
				var dot float64
				for j, p := range raw.Data[i*raw.Stride:][:n] {
					dot += p * basis[j]
				}
				sum += math.Abs(dot)
			}
			if sum < least {
				least = sum
				copy(best, basis)
			}
			return
		}
		for i := from; i <= m-(n-1-depth); i++ {
			if narrow(bases[depth+1], basis, rows.RawRowView(i), coordinates[:n-depth], mirror) {
				choose(depth+1, i+1)
			}
		}
	}
	choose(0, 0)
	return best
}

// narrow writes to dst an orthonormal basis of the part of basis's span that is
// orthogonal to phi. It reports false if that is all of it.
func narrow(dst, basis, phi, coordinates, mirror []float64) bool {
	n := len(phi)
	for j := range coordinates {
		coordinates[j] = floats.Dot(basis[j*n:(j+1)*n], phi)
	}
	norm := floats.Norm(coordinates, 2)
	if norm == 0 {
		return false
	}
	clear(mirror)
	for j := range coordinates {
		coordinates[j] /= norm
	}
	coordinates[0] += math.Copysign(1, coordinates[0])
	for j, c := range coordinates {
		floats.AddScaled(mirror, c, basis[j*n:(j+1)*n])
	}
	for j, c := range coordinates[1:] {
		floats.AddScaledTo(dst[j*n:(j+1)*n], basis[(j+1)*n:(j+2)*n], -c/math.Abs(coordinates[0]), mirror)
	}
	return true
}

// descend improves a direction by iteratively reweighted least squares. It finds
// a local minimum at best.
func descend(rows *mat.Dense, w []float64) []float64 {
	const iterations = 12
	m, n := rows.Dims()
	level := Along(rows, w)
	weighted := mat.NewDense(m, n, nil)
	for range iterations {
		for i := range m {
			phi := rows.RawRowView(i)
			floats.ScaleTo(weighted.RawRowView(i), 1/math.Sqrt(1e-6+math.Abs(floats.Dot(phi, w))/level), phi)
		}
		_, next, _ := spectrum(weighted)
		nextLevel := Along(rows, next)
		if !(nextLevel < level) {
			break
		}
		w, level = next, nextLevel
	}
	return w
}
