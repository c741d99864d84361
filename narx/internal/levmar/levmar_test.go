package levmar_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/hotune/hotune/narx/internal/levmar"
	"github.com/hotune/hotune/narx/internal/linalg"
)

// rosenbrock has the residuals 10·(y − x²) and 1 − x. Its curved valley leads to (1, 1).
type rosenbrock struct {
	at, base [2]float64
	costs    []float64 // at each linearisation
	blocked  bool      // whether every step fails
}

func newRosenbrock() *rosenbrock { return &rosenbrock{at: [2]float64{-1.2, 1}} }

func (r *rosenbrock) residuals() (valley, distance float64) {
	return 10 * (r.at[1] - r.at[0]*r.at[0]), 1 - r.at[0]
}

func (r *rosenbrock) cost() float64 {
	valley, distance := r.residuals()
	return valley*valley + distance*distance
}

func (r *rosenbrock) Linearise() *linalg.Normal {
	r.base = r.at
	r.costs = append(r.costs, r.cost())
	valley, distance := r.residuals()
	equations := linalg.NewNormal(2, 2)
	equations.Add([]float64{-20 * r.at[0], 10}, valley, 1)
	equations.Add([]float64{-1, 0}, distance, 1)
	return equations
}

func (r *rosenbrock) Try(step []float64) float64 {
	floats.SubTo(r.at[:], r.base[:], step)
	if r.blocked {
		return math.Inf(1)
	}
	return r.cost()
}

func (r *rosenbrock) Restore() { r.at = r.base }

func always(int) bool { return true }

func TestMinimiseDescendsToTheMinimum(t *testing.T) {
	r := newRosenbrock()
	cost := levmar.Minimise(r, r.cost(), levmar.Settings{Iterations: 50}, always)
	if !floats.EqualApprox(r.at[:], []float64{1, 1}, 1e-9) || cost != r.cost() {
		t.Errorf("it ends at %v, with the cost %v", r.at, cost)
	}
	slices.Reverse(r.costs)
	if !slices.IsSorted(r.costs) {
		t.Errorf("the cost rose; from the last iteration back it is %v", r.costs)
	}
}

func TestMinimiseStopsWhenItIsToldTo(t *testing.T) {
	beforeThird := func(iteration int) bool { return iteration < 2 }
	for name, c := range map[string]struct {
		settings levmar.Settings
		proceed  func(int) bool
		want     int
	}{
		"iterations": {settings: levmar.Settings{Iterations: 3}, proceed: always, want: 3},
		"proceed":    {settings: levmar.Settings{Iterations: 9}, proceed: beforeThird, want: 2},
		// Only a step to the minimum itself could remove 99% of the cost.
		"tolerance": {
			settings: levmar.Settings{Iterations: 9, Tolerance: 0.99}, proceed: always, want: 1,
		},
	} {
		r := newRosenbrock()
		levmar.Minimise(r, r.cost(), c.settings, c.proceed)
		if len(r.costs) != c.want {
			t.Errorf("%s: %d iterations, want %d", name, len(r.costs), c.want)
		}
	}
}

// Under strong damping λ, each parameter steps by its element of Jᵀe over λ times that of
// the diagonal of JᵀJ.
func TestStrongDampingGivesAScaledGradientStep(t *testing.T) {
	const damping = 1e5
	r := newRosenbrock()
	levmar.Minimise(r, r.cost(), levmar.Settings{Iterations: 1, Damping: damping}, always)
	got := []float64{damping * (r.at[0] + 1.2), damping * (r.at[1] - 1)}
	want := []float64{(24*4.4 + 2.2) / (24*24 + 1), 10 * 4.4 / (10 * 10)}
	if !floats.EqualApprox(got, want, 1e-4) {
		t.Errorf("λ times the step is %v, want %v", got, want)
	}
}

func TestMinimiseRestoresTheStartIfNoStepHelps(t *testing.T) {
	r := newRosenbrock()
	r.blocked = true
	start := r.cost()
	cost := levmar.Minimise(r, start, levmar.Settings{Iterations: 50}, always)
	if r.at != newRosenbrock().at || cost != start || len(r.costs) != 1 {
		t.Errorf("it ends at %v with the cost %v, after %d iterations", r.at, cost, len(r.costs))
	}
}
