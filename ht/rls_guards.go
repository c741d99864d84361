package ht

import "math"

// guardedRLS is RLS with leakage and projection as parts of its least-squares problem.
// Its gain differs between directions and can decay to zero, so guards that treat every
// coordinate alike would outweigh the data.
type guardedRLS struct {
	*RLS
	guards     *Robustness
	projection *projection
}

func (t guardedRLS) Step(phi []float64, y float64) (float64, error) {
	e, err := t.begin(phi, y)
	if err != nil {
		return 0, err
	}
	if t.guards.Leakage > 0 {
		t.addLeakagePriors(phi)
	}
	t.solve()
	if t.guards.Leakage > 0 {
		t.leakUnexcited()
	}
	if allFinite(t.next.theta) {
		t.projection.apply(t.next.theta, &t.next.triangle)
	}
	if err := t.commit(); err != nil {
		return 0, err
	}
	return e, nil
}

// addLeakagePriors adds σφᵢ²(θᵢ − Priorᵢ)² to the cost, for each i.
func (t guardedRLS) addLeakagePriors(phi []float64) {
	rootLeakage := math.Sqrt(t.guards.Leakage)
	for i, prior := range t.guards.Prior {
		t.addPrior(i, rootLeakage*phi[i], prior-t.now.theta[i])
	}
}

// leakUnexcited applies the plain leakage to each parameter that has under half of its
// information from its own column. The priors above, weighted by φᵢ², hardly move it.
func (t guardedRLS) leakUnexcited() {
	leakage := t.guards.Leakage
	for i, prior := range t.guards.Prior {
		pivot := t.next.pivot(i)
		if pivot*pivot > 2*(1+leakage)*t.next.energy[i] {
			t.next.theta[i] -= leakage * (t.next.theta[i] - prior)
		}
	}
}
