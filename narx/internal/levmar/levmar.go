// Package levmar minimises a sum of squares by the method of Levenberg and Marquardt.
//
// Each iteration linearises the residuals e at the present parameters, and solves
// (JᵀJ + λD)·x = Jᵀe, where J is their Jacobian and D the diagonal of JᵀJ. Near λ = 0 that is
// the Gauss–Newton step, and a large damping λ makes it a short step down the gradient.
package levmar

import (
	"math"

	"github.com/hotune/hotune/narx/internal/linalg"
)

// Problem is a sum of squared residuals, with the parameters that it depends on.
type Problem interface {
	// Linearise returns the normal equations at the present parameters, which become the
	// base of the next steps.
	Linearise() *linalg.Normal
	// Try sets the parameters to the base less the step, which it may overwrite. It returns
	// the sum of squares there, or +Inf if there is none.
	Try(step []float64) float64
	// Restore sets the parameters to the base.
	Restore()
}

// Settings says how a minimisation starts and when it stops.
type Settings struct {
	// Iterations is the most steps to take.
	Iterations int
	// Tolerance ends it at a step that lowers the sum by no more than this fraction.
	Tolerance float64
	// Damping is the first λ. The default, which is also the least, is 10⁻⁶.
	Damping float64
}

// λ rises tenfold after a step that fails, and falls tenfold after one that succeeds.
const (
	firstDamping = 1e-6
	leastDamping = 1e-14
	mostDamping  = 1e6
	dampingRise  = 10
	dampingFall  = 100 // applied after the rise
)

// Minimise moves the problem's parameters, at which the sum of squares is cost, and returns
// the sum at which it ends. It calls proceed before each iteration, and stops if that
// returns false. It also stops if no damping gives a step that lowers the sum.
func Minimise(p Problem, cost float64, s Settings, proceed func(iteration int) bool) float64 {
	m := minimiser{problem: p, damping: max(s.Damping, firstDamping)}
	for iteration := range s.Iterations {
		if !proceed(iteration) {
			break
		}
		previous := cost
		cost = m.iterate(cost)
		if previous-cost <= s.Tolerance*previous {
			break
		}
	}
	return cost
}

type minimiser struct {
	problem Problem
	damping float64
}

// iterate tries steps of rising damping, and takes the first that lowers the cost. It
// returns the cost at which it ends.
func (m *minimiser) iterate(cost float64) float64 {
	equations := m.problem.Linearise()
	for m.damping <= mostDamping {
		trial := math.Inf(1)
		if step, ok := equations.Solve(m.damping); ok {
			trial = m.problem.Try(step)
		}
		m.damping *= dampingRise
		if trial < cost {
			m.damping = max(m.damping/dampingFall, leastDamping)
			return trial
		}
	}
	m.problem.Restore()
	return cost
}
