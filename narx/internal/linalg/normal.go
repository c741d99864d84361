package linalg

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Normal holds the normal equations JᵀJ·x = Jᵀe of a weighted least-squares problem,
// built a row of J at a time.
//
// The first columns of J are active: they are the ones solved for. The rest are
// candidates, of which it keeps only what [Normal.BestCandidate] needs.
type Normal struct {
	active   int
	upper    *mat.Dense // the active rows of JᵀJ, from the diagonal on
	diagonal []float64  // of JᵀJ
	gradient []float64  // Jᵀe
}

// NewNormal returns the equations of no rows. It panics unless 0 < active ≤ columns.
func NewNormal(active, columns int) *Normal {
	return &Normal{
		active:   active,
		upper:    mat.NewDense(active, columns, nil),
		diagonal: make([]float64, columns),
		gradient: make([]float64, columns),
	}
}

// Add takes a row of J, its element of e, and the weight of its squared error.
func (n *Normal) Add(row []float64, e, weight float64) {
	upper := n.upper.RawMatrix()
	for j := range n.active {
		if row[j] == 0 {
			continue
		}
		fromDiagonal := upper.Data[j*upper.Stride+j : (j+1)*upper.Stride]
		floats.AddScaled(fromDiagonal, weight*row[j], row[j:])
	}
	diagonal := n.diagonal[:len(row)]
	gradient := n.gradient[:len(row)]
	for j, x := range row {
		diagonal[j] += weight * x * x
		gradient[j] += weight * x * e
	}
}

// Solve returns the x over the active columns with (JᵀJ + damping·D)·x = Jᵀe, where D
// is the diagonal of JᵀJ. This is the step of Levenberg and Marquardt. It reports false
// if that matrix is not finite and positive definite.
func (n *Normal) Solve(damping float64) (x []float64, ok bool) {
	f, ok := n.factorise(damping)
	if !ok {
		return nil, false
	}
	return f.solve(n.gradient[:n.active]), true
}

// BestCandidate returns the column that would lower the least sum of squares most if
// it joined the active ones. It reports false if no candidate both helps and is
// independent of them.
func (n *Normal) BestCandidate() (column int, ok bool) {
	const (
		slightDamping  = 1e-13
		leastRemainder = 1e-9 // as a share of the column's squared length
	)
	f, ok := n.factorise(slightDamping)
	if !ok {
		return 0, false
	}
	var bestGain float64
	for j := n.active; j < len(n.diagonal); j++ {
		// Only the candidate's remainder counts: its part orthogonal to the active columns.
		// The gain is the square of its product with e, over its squared length.
		products := mat.Col(nil, j, n.upper)
		coefficients := f.solve(products)
		squaredRemainder := n.diagonal[j] - floats.Dot(products, coefficients)
		alongErrors := n.gradient[j] - floats.Dot(n.gradient[:n.active], coefficients)
		gain := alongErrors * alongErrors / squaredRemainder
		if squaredRemainder > leastRemainder*n.diagonal[j] && gain > bestGain {
			column = j
			bestGain = gain
		}
	}
	return column, bestGain > 0
}

// scaledCholesky is the factor of the damped active block of JᵀJ, after its rows and
// columns were scaled to make the diagonal 1.
type scaledCholesky struct {
	cholesky mat.Cholesky
	scales   []float64
}

func (n *Normal) factorise(damping float64) (f *scaledCholesky, ok bool) {
	diagonal := n.diagonal[:n.active]
	total := floats.Sum(diagonal)
	if math.IsNaN(total) || math.IsInf(total, 0) {
		return nil, false
	}
	f = &scaledCholesky{scales: make([]float64, n.active)}
	for j, squaredLength := range diagonal {
		f.scales[j] = 1
		if squaredLength > 0 {
			f.scales[j] = 1 / math.Sqrt(squaredLength)
		}
	}
	scaled := mat.NewSymDense(n.active, nil)
	for i := range n.active {
		scaled.SetSym(i, i, 1+damping)
		for j := i + 1; j < n.active; j++ {
			scaled.SetSym(i, j, n.upper.At(i, j)*f.scales[i]*f.scales[j])
		}
	}
	return f, f.cholesky.Factorize(scaled)
}

// solve returns x with (JᵀJ + damping·D)·x = b.
func (f *scaledCholesky) solve(b []float64) []float64 {
	x := make([]float64, len(b))
	floats.MulTo(x, f.scales, b)
	v := mat.NewVecDense(len(x), x)
	_ = f.cholesky.SolveVecTo(v, v) // it only warns of bad conditioning
	floats.Mul(x, f.scales)
	return x
}
