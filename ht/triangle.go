package ht

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/hotune/hotune/internal/vec"
)

// triangle is a least-squares problem reduced to R·x = rhs, with R upper triangular.
// RᵀR is the information matrix. The diagonal elements of R are called pivots.
type triangle struct {
	n, stride int
	root      []float64 // R by rows, which start stride elements apart
	rhs       []float64

	// Between scaleFrom and absorb, the elements above the diagonal are scale·source.
	source []float64
	scale  float64
}

func newTriangle(n int) triangle {
	// A row takes an odd number of cache lines. With a power of two, the elements of a column
	// would all compete for the same few places in the cache.
	const line = 8
	stride := ((n+line-1)/line | 1) * line
	return triangle{n: n, stride: stride, root: vec.Aligned(n * stride), rhs: vec.Aligned(n)}
}

func (t *triangle) row(i int) []float64 { return t.root[i*t.stride:][:t.n] }

func (t *triangle) pivot(i int) float64 { return t.root[i*t.stride+i] }

// elements returns a copy of R, n×n by rows.
func (t *triangle) elements() []float64 {
	elements := make([]float64, 0, t.n*t.n)
	for i := range t.n {
		elements = append(elements, t.row(i)...)
	}
	return elements
}

// setElements sets R from the result of elements.
func (t *triangle) setElements(elements []float64) {
	for i := range t.n {
		copy(t.row(i), elements[i*t.n:])
	}
}

// scaleFrom sets R to a multiple of another triangle's, and rhs to zero. It writes only the
// pivots. The next absorb scales the rest as it rotates, which saves a pass over memory.
func (t *triangle) scaleFrom(source *triangle, scale float64) {
	t.source = source.root
	t.scale = scale
	for i := range t.n {
		t.row(i)[i] = scale * source.pivot(i)
	}
	clear(t.rhs)
}

// rotation is a Givens rotation. It takes the pair that it was made for to (length, 0).
type rotation struct{ cos, sin, length float64 }

// rotationFor returns the rotation that moves x into the pivot. If x is 0 there is none,
// and the result is zero.
func rotationFor(pivot, x float64) rotation {
	if x == 0 {
		return rotation{}
	}
	length := math.Hypot(pivot, x)
	return rotation{cos: pivot / length, sin: x / length, length: length}
}

// absorb adds the equation rowᵀx = target by Givens rotations. It leaves in row[i]
// the part of that element which the earlier columns do not explain.
func (t *triangle) absorb(row []float64, target float64) {
	source := t.root
	scale := 1.0
	isDeferred := t.source != nil
	if isDeferred {
		source = t.source
		scale = t.scale
		t.source = nil
	}
	next := rotationFor(t.pivot(0), row[0])
	for i := range row {
		g := next
		r := t.row(i)
		from := source[i*t.stride:][:t.n]
		j := i + 1
		if row[i] == 0 {
			if isDeferred {
				floats.ScaleTo(r[j:], scale, from[j:])
			}
			if j < t.n {
				next = rotationFor(t.pivot(j), row[j])
			}
			continue
		}
		r[i] = g.length
		if j < t.n {
			// Column j is rotated first. The slow square root and divisions of the next
			// rotation can then run while the processor rotates the other columns.
			old := scale * from[j]
			r[j] = g.cos*old + g.sin*row[j]
			row[j] = g.cos*row[j] - g.sin*old
			next = rotationFor(t.pivot(j), row[j])
			vec.Rotate(row[j+1:], from[j+1:], r[j+1:], scale, g.cos, g.sin)
		}
		old := t.rhs[i]
		t.rhs[i] = g.cos*old + g.sin*target
		target = g.cos*target - g.sin*old
	}
}

// solve overwrites rhs with the solution x, and returns it.
func (t *triangle) solve() []float64 {
	// Up to this size the order of the sums costs little, and stays that of the releases.
	const small = 64
	if t.n > small {
		return t.solveLarge()
	}
	x := t.rhs
	for i := t.n - 1; i >= 0; i-- {
		r := t.row(i)
		x[i] = (x[i] - floats.Dot(r[i+1:], x[i+1:])) / r[i]
	}
	return x
}

// solveLarge subtracts the latest few unknowns last. The long sum over the others need not
// wait for them, so the processor works on several rows at once.
func (t *triangle) solveLarge() []float64 {
	const latest = 4
	x := t.rhs
	for i := t.n - 1; i >= 0; i-- {
		r := t.row(i)
		others := min(t.n, (i+latest+4)&^3) // a multiple of 4, so that the loads are aligned
		sum := x[i] - vec.Dot(r[others:], x[others:])
		for j := others - 1; j > i; j-- {
			sum -= r[j] * x[j]
		}
		x[i] = sum / r[i]
	}
	return x
}
