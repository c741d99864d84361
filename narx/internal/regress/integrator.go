package regress

import (
	"errors"
	"slices"

	"github.com/hotune/hotune/narx/internal/term"
)

// Integrator ties the parameters of an output's own linear terms, −y[k−i], so that they add
// up to −1. The model then has a pole at exactly 1.
//
// The first of those terms is called the anchor. Its parameter follows from the others. With
// y[k−1] as the anchor, y[k] = −a₁·y[k−1] − a₂·y[k−2] + … becomes
//
//	y[k] − y[k−1] = a₂·(y[k−1] − y[k−2]) + …
type Integrator struct {
	Anchor int   // its index among the terms
	Others []int // the indices of the output's other linear terms
}

// NewIntegrator fails unless one of the terms is linear in the output.
func NewIntegrator(terms []term.Term, output int) (*Integrator, error) {
	var own []int
	for i, t := range terms {
		v, isLinear := t.Linear()
		if isLinear && !v.Input && v.Channel == output {
			own = append(own, i)
		}
	}
	if len(own) == 0 {
		return nil, errors.New("an integrator needs a past value of the output among the terms")
	}
	return &Integrator{Anchor: own[0], Others: own[1:]}, nil
}

// tieRow rewrites a row of the regression in the free parameters, and returns its new
// target. The anchor's element becomes zero. A nil integrator changes nothing.
func (n *Integrator) tieRow(phi []float64, y float64) float64 {
	if n == nil {
		return y
	}
	anchor := phi[n.Anchor]
	for _, i := range n.Others {
		phi[i] -= anchor
	}
	phi[n.Anchor] = 0
	return y + anchor
}

// Complete sets the anchor's parameter from the others.
func (n *Integrator) Complete(theta []float64) {
	theta[n.Anchor] = -1
	for _, i := range n.Others {
		theta[n.Anchor] -= theta[i]
	}
}

// WithAnchor returns the indices in rising order, with the anchor's among them. A nil
// integrator adds nothing.
func (n *Integrator) WithAnchor(indices []int) []int {
	if n != nil && !slices.Contains(indices, n.Anchor) {
		return sorted(append([]int{n.Anchor}, indices...))
	}
	return sorted(indices)
}
