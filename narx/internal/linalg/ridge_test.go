package linalg

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// gram returns ΦᵀΦ.
func gram(phi mat.Matrix) *mat.Dense {
	var g mat.Dense
	g.Mul(phi.T(), phi)
	return &g
}

func TestRidgeSolvesThePenalisedNormalEquations(t *testing.T) {
	p := randomProblem(1, 30, 3)
	penalties := []float64{0, 2, 5}
	a := gram(p.phi)
	a.Add(a, mat.NewDiagDense(3, []float64{0, 4, 25}))
	var want mat.VecDense
	want.MulVec(p.phi.T(), mat.NewVecDense(30, p.y))
	if err := want.SolveVec(a, &want); err != nil {
		t.Fatal(err)
	}
	got := p.triangle().Ridge(penalties)
	if !floats.EqualApprox(got, want.RawVector().Data, 1e-12) {
		t.Errorf("got %v, want %v", got, want.RawVector().Data)
	}
}

func TestRidgeSharesTheWeightOfEqualColumnsAndGivesZerosNone(t *testing.T) {
	x := []float64{1, 2, 3}
	triangle := Triangle{Columns: [][]float64{x, x, {0, 0, 0}}, Target: []float64{4, 8, 12}}
	got := triangle.Ridge([]float64{0, 0, 0})
	if want := []float64{2, 2, 0}; !floats.EqualApprox(got, want, 1e-6) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestMergedTrianglesSolveTheWholeProblem(t *testing.T) {
	p := randomProblem(2, 30, 3)
	part := func(from, to int) Triangle {
		phi := mat.DenseCopyOf(p.phi.Slice(from, to, 0, 3))
		return problem{phi: phi, y: p.y[from:to]}.triangle()
	}
	merged := Merge(part(0, 2), part(2, 20), part(20, 30))
	want, rss := p.solve(t, []int{0, 1, 2})
	got := decompose(t, merged).LeastSquares()
	if merged.Rows != 30 || !floats.EqualApprox(got, want, 1e-12) {
		t.Errorf("got %v from %d rows, want %v from 30", got, merged.Rows, want)
	}
	if residual := merged.Residual(want); !(math.Abs(residual-math.Sqrt(rss)) < 1e-12) {
		t.Errorf("the residual is %v, want %v", residual, math.Sqrt(rss))
	}
}

func TestTheSpanOfAPlane(t *testing.T) {
	plane := NewSpan([]float64{2, 0, 0}, []float64{-5, 0, 0}, []float64{1, 3, 0})
	if len(plane) != 2 {
		t.Fatalf("got %v, want two unit vectors", plane)
	}
	x := []float64{7, -2, 4}
	if got := plane.Remainder(x); !floats.EqualApprox(got, []float64{0, 0, 4}, 1e-14) {
		t.Errorf("the remainder is %v", got)
	}
	if got, _ := plane.Direction(x); !floats.EqualApprox(got, []float64{0, 0, 1}, 1e-14) {
		t.Errorf("the direction is %v", got)
	}
	for height, want := range map[float64]bool{0: false, 1e-4: false, 1e-2: true} {
		if _, isNew := plane.Direction([]float64{1e6, 0, height}); isNew != want {
			t.Errorf("at a height of %v: new is %v", height, isNew)
		}
	}
}
