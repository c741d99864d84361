package ht

import (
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
	for i := 0; i < t.n; {
		from := source[i*t.stride+i:]
		to := t.root[i*t.stride+i:]
		done := 1 // a zero needs no rotation
		if row[i] != 0 {
			done, target = vec.Eliminate(row[i:], from, to, t.rhs[i:], t.stride, scale, target)
		} else if isDeferred {
			floats.ScaleTo(to[1:t.n-i], scale, from[1:t.n-i])
		}
		i += done
	}
}

// solve overwrites rhs with the solution x, and returns it.
func (t *triangle) solve() []float64 {
	vec.BackSubstitute(t.rhs, t.root, t.stride)
	return t.rhs
}
