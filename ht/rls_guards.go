package ht

import "math"

// guardedRLS is RLS with leakage and projection in the forms that suit it. Its gain
// differs between directions and dies away, so guards that treat every coordinate
// alike would overrule the data.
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
		t.pullToPrior(phi)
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

// pullToPrior adds σφᵢ²(θᵢ − Priorᵢ)² to the cost, for each i.
func (t guardedRLS) pullToPrior(phi []float64) {
	rootLeakage := math.Sqrt(t.guards.Leakage)
	for i, prior := range t.guards.Prior {
		t.pull(i, rootLeakage*phi[i], prior-t.now.theta[i])
	}
}

// leakUnexcited applies the plain leak to each parameter whose column has brought
// under half of what is known of it. The pull of such a column has no weight.
func (t guardedRLS) leakUnexcited() {
	leakage := t.guards.Leakage
	for i, prior := range t.guards.Prior {
		pivot := t.next.pivot(i)
		if pivot*pivot > 2*(1+leakage)*t.next.energy[i] {
			t.next.theta[i] -= leakage * (t.next.theta[i] - prior)
		}
	}
}
