package ht

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"
)

// pastSamples returns the samples that the next step will use again, the oldest first.
func (t *AP) pastSamples() []sample {
	var samples []sample
	for i := t.past; i > 0; i-- {
		samples = append(samples, t.window[i].sample)
	}
	return samples
}

// restore gives a new AP the result of pastSamples.
func (t *AP) restore(past []sample) error {
	if order := len(t.window); len(past) >= order {
		return fmt.Errorf("%w: past has %d samples, and the order %d keeps at most %d",
			ErrLength, len(past), order, order-1)
	}
	for i, s := range past {
		name := fmt.Sprintf("past[%d].phi", i)
		if err := checkVector(name, s.Phi, len(t.theta)); err != nil {
			return err
		}
		t.enter(s.Phi, s.Y)
		if !finite(t.window[0].products[0]) {
			return fmt.Errorf("%w: %s is too large", ErrOverflow, name)
		}
		t.advance()
	}
	return nil
}

// restore sets P, unless the matrix cannot be a covariance.
func (t *Kalman) restore(p []float64) error {
	n := len(t.theta)
	if err := checkVector("covariance_matrix", p, n*n); err != nil {
		return err
	}
	for i := range n {
		for j := range i {
			if p[i*n+j] != p[j*n+i] {
				return fmt.Errorf("covariance_matrix[%d] and [%d] differ, so it is not symmetric",
					j*n+i, i*n+j)
			}
		}
	}
	if !isSemidefinite(mat.NewSymDense(n, p)) {
		return errors.New("covariance_matrix is not positive semidefinite")
	}
	copy(t.p, p)
	return nil
}

// isSemidefinite reports whether p is positive semidefinite but for rounding. It tests the
// matrix of correlations, so the answer does not depend on the parameters' units.
func isSemidefinite(p *mat.SymDense) bool {
	const rounding = 1e-9 // far above the error of the factorisation
	n := p.SymmetricDim()
	correlations := mat.NewSymDense(n, nil)
	for i := range n {
		if p.At(i, i) < 0 {
			return false
		}
		correlations.SetSym(i, i, 1+rounding)
		for j := range i {
			if p.At(i, j) != 0 {
				correlations.SetSym(i, j, p.At(i, j)/math.Sqrt(p.At(i, i))/math.Sqrt(p.At(j, j)))
			}
		}
	}
	return new(mat.Cholesky).Factorize(correlations)
}
