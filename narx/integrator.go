package narx

import (
	"errors"
	"slices"
)

// integrator ties the parameters of an output's own linear terms, −y[k−i], so that they add
// up to −1. The model then has a pole at exactly 1.
//
// The first of those terms is the anchor, and its parameter follows from the others. With
// y[k−1] as the anchor, y[k] = −a₁·y[k−1] − a₂·y[k−2] + … becomes
//
//	y[k] − y[k−1] = a₂·(y[k−1] − y[k−2]) + …
type integrator struct {
	anchor int   // its index among the terms
	others []int // the indices of the output's other linear terms
}

// newIntegrator fails unless one of the terms is linear in the output.
func newIntegrator(terms []Term, output int) (*integrator, error) {
	var own []int
	for i, t := range terms {
		v, isLinear := t.linear()
		if isLinear && !v.Input && v.Channel == output {
			own = append(own, i)
		}
	}
	if len(own) == 0 {
		return nil, errors.New("an integrator needs a past value of the output among the terms")
	}
	return &integrator{anchor: own[0], others: own[1:]}, nil
}

// tieRow rewrites a row of the regression in the free parameters, and returns its new
// target. The anchor's element becomes zero. A nil integrator changes nothing.
func (n *integrator) tieRow(phi []float64, y float64) float64 {
	if n == nil {
		return y
	}
	anchor := phi[n.anchor]
	for _, i := range n.others {
		phi[i] -= anchor
	}
	phi[n.anchor] = 0
	return y + anchor
}

// complete sets the anchor's parameter from the others.
func (n *integrator) complete(theta []float64) {
	theta[n.anchor] = -1
	for _, i := range n.others {
		theta[n.anchor] -= theta[i]
	}
}

// withAnchor returns the indices in rising order, with the anchor's among them. A nil
// integrator adds nothing.
func (n *integrator) withAnchor(indices []int) []int {
	if n != nil && !slices.Contains(indices, n.anchor) {
		return sorted(append([]int{n.anchor}, indices...))
	}
	return sorted(indices)
}
