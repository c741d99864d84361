package excite

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/internal/rounding"
)

// enumerationCost counts the multiplications of an enumeration, roughly. There are
// C(ΔT + 1, n − 1) subsets and prefixes of subsets, each with a reflection and a sum.
func enumerationCost(window, n int) float64 {
	cost := float64(window+8*n) * float64(n)
	for i := range n - 1 {
		cost *= float64(window+1-i) / float64(i+1)
	}
	return cost
}

// enumeration finds the ε of a window of full rank by trying the normal of every
// n − 1 of its rows. Floating point, with a bound on its error, only rules normals
// out. Those that it cannot rule out are evaluated in integers, so the result is
// the true ε, rounded down.
//
// Floating point works on columns of one scale: the rows are SD, for a diagonal D.
// If w is a normal of some rows of S, then D⁻¹w is the normal of the same original rows.
type enumeration struct {
	rows      *mat.Dense
	scaled    *mat.Dense // S
	exponent  int        // log₂ of the least element of D
	weights   []float64  // the diagonal of D⁻¹·2^exponent
	norms     []float64  // of the rows of S
	totalNorm float64

	candidates []int // the rows that are neither zero nor repeats
	chosen     []int

	// bases[d] holds n − d vectors that are orthogonal to the first d rows chosen.
	bases       [][]float64
	coordinates []float64
	householder []float64
	// basisError bounds the distance of each basis from an orthonormal one, and also
	// the relative error of a row's coordinates in it. A reflection is wrong by less
	// than 8(n + 4) roundings in each of n columns, so by √n times that in norm, and there
	// are fewer than n reflections.
	basisError float64

	integers  *integerRows // made when first needed
	allowance float64      // the work left for integers; negative once it has run out
	least     float64      // the least level so far
	leastSum  float64      // that level times ΔT/2^exponent
	direction []float64    // the direction that gave it, or nil
}

// newEnumeration prepares a search for a level below ceiling.
func newEnumeration(rows *mat.Dense, ceiling, allowance float64) *enumeration {
	m, n := rows.Dims()
	e := &enumeration{
		rows:        rows,
		scaled:      mat.DenseCopyOf(rows),
		weights:     make([]float64, n),
		norms:       make([]float64, m),
		chosen:      make([]int, n-1),
		bases:       make([][]float64, n),
		coordinates: make([]float64, n),
		householder: make([]float64, n),
		basisError:  rounding.Error(8*(n+4)*n) * math.Sqrt(float64(n)),
		allowance:   allowance,
	}
	exponents := scaleColumns(e.scaled)
	e.exponent = slices.Min(exponents)
	for j, exponent := range exponents {
		e.weights[j] = math.Ldexp(1, e.exponent-exponent)
	}
	e.setLeast(ceiling)
	for d := range e.bases {
		e.bases[d] = make([]float64, (n-d)*n)
		e.bases[0][d*n+d] = 1
	}
	for i := range m {
		e.norms[i] = floats.Norm(e.scaled.RawRowView(i), 2)
		e.totalNorm += e.norms[i]
		if n > 1 && floats.Norm(rows.RawRowView(i), 1) > 0 && !e.repeats(i) {
			e.candidates = append(e.candidates, i)
		}
	}
	return e
}

func (e *enumeration) setLeast(level float64) {
	e.least = level
	e.leastSum = math.Ldexp(level, -e.exponent) * float64(len(e.norms))
}

// repeats reports whether row i equals an earlier candidate.
func (e *enumeration) repeats(i int) bool {
	for _, j := range e.candidates {
		if e.norms[j] == e.norms[i] && slices.Equal(e.rows.RawRowView(j), e.rows.RawRowView(i)) {
			return true
		}
	}
	return false
}

// choose tries every way to complete the first depth rows chosen with candidates
// from the given position on. Every unit vector that is exactly orthogonal to the
// rows chosen lies within normalError of the span of bases[depth].
func (e *enumeration) choose(depth, from int, normalError float64) {
	missing := len(e.chosen) - depth
	if missing == 0 {
		if !e.ruledOut(e.bases[depth], normalError) {
			e.evaluateExactly()
		}
		return
	}
	for k := from; k <= len(e.candidates)-missing && e.allowance >= 0; k++ {
		e.choose(depth+1, k+1, e.addRow(depth, e.candidates[k], normalError))
	}
}

// addRow chooses row i after the first depth rows, and returns the new normalError.
//
// Write an exact normal as p + r, with p in the span of bases[depth] and ‖r‖ ≤ normalError.
// It is orthogonal to the row φ, so |φᵀp| = |φᵀr| ≤ ‖φ‖·normalError. That bounds the
// component of p along the direction that is removed from the span, which is orthogonal to r.
func (e *enumeration) addRow(depth, i int, normalError float64) float64 {
	e.chosen[depth] = i
	inSpan := e.reflect(depth, e.scaled.RawRowView(i))
	removed := ((normalError+e.basisError)*e.norms[i] + rounding.Underflow) / inSpan
	return math.Sqrt(normalError*normalError+removed*removed) * (1 + e.basisError)
}

// reflect sets bases[depth+1] to the part of the span of bases[depth] that is
// orthogonal to phi, by one Householder reflection. It returns the length of phi's
// projection on that span. If that is too small to use, it returns 0 and sets nothing.
func (e *enumeration) reflect(depth int, phi []float64) float64 {
	n := len(phi)
	basis := e.bases[depth]
	coordinates := e.coordinates[:n-depth]
	for j := range coordinates {
		coordinates[j] = floats.Dot(basis[j*n:(j+1)*n], phi)
	}
	length := floats.Norm(coordinates, 2)
	if length < rounding.Underflow {
		return 0
	}
	floats.Scale(1/length, coordinates)
	coordinates[0] += math.Copysign(1, coordinates[0])
	clear(e.householder)
	for j, c := range coordinates {
		floats.AddScaled(e.householder, c, basis[j*n:(j+1)*n])
	}
	for j := 1; j < len(coordinates); j++ {
		weight := -coordinates[j] / math.Abs(coordinates[0])
		reflected := e.bases[depth+1][(j-1)*n : j*n]
		floats.AddScaledTo(reflected, basis[j*n:(j+1)*n], weight, e.householder)
	}
	return length
}

// ruledOut reports whether the exact normal, which is within normalError of the line
// of w, is proved to have a level above the least so far. It is within twice that of w
// or −w. Moving w by a distance changes Σ|φᵀw| by at most that times Σ‖φ‖, and changes
// its weighted length by at most that distance.
func (e *enumeration) ruledOut(w []float64, normalError float64) bool {
	raw := e.scaled.RawMatrix()
	distance := 2*normalError + e.basisError + rounding.Error(raw.Rows+raw.Cols)
	var squaredLength float64
	for j, weight := range e.weights {
		squaredLength += (weight * w[j]) * (weight * w[j])
	}
	length := math.Sqrt(squaredLength) + distance
	needed := rounding.Up(e.leastSum*length + distance*e.totalNorm + rounding.Underflow)
	var sum float64
	for i := range raw.Rows {
		var dot float64
		for j, p := range raw.Data[i*raw.Stride:][:raw.Cols] {
			dot += p * w[j]
		}
		sum += math.Abs(dot)
		if sum > needed {
			return true
		}
	}
	return false
}

// evaluateExactly finds the level along the normal of the rows chosen.
func (e *enumeration) evaluateExactly() {
	if e.integers == nil {
		e.integers = newIntegerRows(e.rows)
	}
	e.allowance -= e.integers.cost(len(e.chosen))
	if e.allowance < 0 {
		return
	}
	normals := e.integers.nullSpace(e.chosen)
	if len(normals) > 1 {
		return // the rows chosen are dependent
	}
	level := e.integers.level(normals[0])
	if level < e.least {
		e.setLeast(level)
		e.direction = unitVector(normals[0])
	}
}
