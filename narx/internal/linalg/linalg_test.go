package linalg

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// problem is a regression in full, for gonum to solve directly.
type problem struct {
	phi *mat.Dense
	y   []float64
}

// randomProblem returns a regression with correlated columns.
func randomProblem(seed uint64, rows, columns int) problem {
	rng := rand.New(rand.NewPCG(seed, 0))
	p := problem{phi: mat.NewDense(rows, columns, nil), y: make([]float64, rows)}
	for i := range rows {
		common := rng.NormFloat64()
		p.y[i] = rng.NormFloat64()
		for j := range columns {
			x := common + rng.NormFloat64()
			p.phi.Set(i, j, x)
			p.y[i] += x / math.Pow(2, float64(j))
		}
	}
	return p
}

func (p problem) triangle() Triangle {
	_, columns := p.phi.Dims()
	c := NewCompressor(columns)
	for i, y := range p.y {
		c.Add(p.phi.RawRowView(i), y)
	}
	return c.Triangle()
}

// solve returns gonum's least-squares solution on some of the columns.
func (p problem) solve(t *testing.T, indices []int) (theta []float64, rss float64) {
	t.Helper()
	phi := mat.NewDense(len(p.y), len(indices), nil)
	for j, index := range indices {
		phi.SetCol(j, mat.Col(nil, index, p.phi))
	}
	y := mat.NewVecDense(len(p.y), p.y)
	var solution, residual mat.VecDense
	if err := solution.SolveVec(phi, y); err != nil {
		t.Fatal(err)
	}
	residual.MulVec(phi, &solution)
	residual.SubVec(&residual, y)
	return solution.RawVector().Data, mat.Dot(&residual, &residual)
}

func decompose(t *testing.T, triangle Triangle) *Spectrum {
	t.Helper()
	s, err := triangle.Decompose()
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestLeastSquaresEqualsGonums(t *testing.T) {
	for _, rows := range []int{4, 503, 504, 505, 1700} { // about the ends of blocks
		p := randomProblem(1, rows, 4)
		for _, indices := range [][]int{{0, 1, 2, 3}, {3, 1}} {
			got := decompose(t, p.triangle().Only(indices)).LeastSquares()
			want, _ := p.solve(t, indices)
			if !floats.EqualApprox(got, want, 1e-10) {
				t.Errorf("%d rows, columns %v: got %v, want %v", rows, indices, got, want)
			}
		}
	}
}

func TestWhiteningGivesUnitCovarianceInAnyUnits(t *testing.T) {
	const rows = 700
	var phi, z, covariance mat.Dense
	phi.Mul(randomProblem(2, rows, 3).phi, mat.NewDiagDense(3, []float64{1e-20, 1, 1e20}))
	s := decompose(t, Compress(&phi))
	z.Mul(&phi, s.Whitening().T())
	covariance.Mul(z.T(), &z)
	want := mat.NewDiagDense(3, []float64{rows, rows, rows})
	if !mat.EqualApprox(&covariance, want, 1e-9) {
		t.Errorf("ZᵀZ is\n%v", mat.Formatted(&covariance))
	}
}

func TestDependentColumnsShareTheirWeight(t *testing.T) {
	// The columns are x, 2x and 0, and y is 4x.
	p := problem{
		phi: mat.NewDense(3, 3, []float64{1, 2, 0, 2, 4, 0, -1, -2, 0}),
		y:   []float64{4, 8, -4},
	}
	s := decompose(t, p.triangle())
	theta := s.LeastSquares()
	if s.Rank != 1 || !floats.EqualApprox(theta, []float64{2, 1, 0}, 1e-12) {
		t.Errorf("rank %d, θ = %v", s.Rank, theta)
	}
	if chosen := p.triangle().Forward(3, always).Indices; !slices.Equal(chosen, []int{0}) {
		t.Errorf("chose the columns %v", chosen)
	}
}

func TestZerosHaveNoSpectrum(t *testing.T) {
	_, err := Compress(mat.NewDense(5, 2, nil)).Decompose()
	if !errors.Is(err, ErrNoSignal) {
		t.Errorf("got %v", err)
	}
}

func TestForwardTakesTheBestColumnEachRound(t *testing.T) {
	const columns = 6
	for seed := range uint64(10) {
		p := randomProblem(seed, 40, columns)
		ranking := p.triangle().Forward(columns, always)
		total := floats.Dot(p.y, p.y)
		before := total
		for round := range columns {
			earlier := ranking.Indices[:round]
			least := math.Inf(1)
			for j := range columns {
				if !slices.Contains(earlier, j) {
					_, rss := p.solve(t, append(slices.Clone(earlier), j))
					least = min(least, rss)
				}
			}
			got := []float64{ranking.RSS[round], ranking.Ratios[round]}
			want := []float64{least, (before - least) / total}
			if !floats.EqualApprox(got, want, 1e-10) {
				t.Errorf("seed %d, round %d: RSS and ratio %v, want %v", seed, round, got, want)
			}
			before = least
		}
	}
}

func TestBackwardDropsAColumnJustBelowTheFraction(t *testing.T) {
	p := randomProblem(3, 60, 3)
	all := []int{0, 1, 2}
	_, rss := p.solve(t, all)
	var bestPair []int
	least := math.Inf(1)
	for _, pair := range [][]int{{0, 1}, {0, 2}, {1, 2}} {
		_, pairRSS := p.solve(t, pair)
		if pairRSS < least {
			bestPair = pair
			least = pairRSS
		}
	}
	rise := least/rss - 1
	kept := p.triangle().Backward(all, rss, 1.001*rise, always)
	if !slices.Equal(kept, bestPair) {
		t.Errorf("kept %v, want %v", kept, bestPair)
	}
	kept = p.triangle().Backward(all, rss, 0.999*rise, always)
	if !slices.Equal(kept, []int{0, 1, 2}) {
		t.Errorf("kept %v, want all", kept)
	}
}

func always(_, _ int) bool { return true }
