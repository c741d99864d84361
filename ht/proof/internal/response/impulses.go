package response

import (
	"context"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/hotune/hotune/internal/parallel"
)

// impulseSpacing is the number of rows between the impulses of one run.
const impulseSpacing = 1000

// Runs returns how many passes over the record [Prober.RMSErrors] makes.
func (p *Prober) Runs(drift float64) int {
	rows, n := p.phi.Dims()
	if drift == 0 {
		return min(rows, impulseSpacing)
	}
	return (1 + n) * min(rows, impulseSpacing)
}

// RMSErrors returns the root mean square of ‖θ − θ*‖ after the steps of the record, from
// θ*: under white noise of variance 1, and with a random walk of the deviation drift in
// each element of θ* as well. They are +Inf if they overflow. It calls done after each run,
// on any goroutine.
//
// Independent disturbances add their variances. So the mean square is the sum of the squared
// responses to an impulse in y at each row, and to a step in each element of θ* after each row.
// One run takes every thousandth of these, with random signs. Their products then have the mean
// zero, and vanish if each response has died away before the next begins.
func (p *Prober) RMSErrors(
	ctx context.Context, drift float64, done func(),
) (noise, tracking float64, err error) {
	rows, _ := p.phi.Dims()
	spacing := min(rows, impulseSpacing)
	squares := make([]float64, p.Runs(drift))
	err = parallel.For(ctx, len(squares), 0, func(run int) error {
		defer done()
		signs := make([]float64, rows)
		rng := rand.New(rand.NewPCG(uint64(run), 0))
		for k := run % spacing; k < rows; k += spacing {
			signs[k] = float64(2*rng.IntN(2) - 1)
		}
		var err error
		if run < spacing {
			squares[run], err = p.squaredError(ctx, signs, 0, make([]float64, rows))
		} else {
			squares[run], err = p.squaredStepError(ctx, run/spacing-1, signs)
		}
		return err
	})
	if err != nil {
		return 0, 0, err
	}
	ofNoise := floats.Sum(squares[:spacing]) / float64(rows)
	ofDrift := floats.Sum(squares[spacing:]) / float64(rows)
	return math.Sqrt(ofNoise), math.Sqrt(ofNoise + drift*drift*ofDrift), nil
}

// squaredStepError is squaredError without noise, if one element of θ* moves by so much after
// each row.
func (p *Prober) squaredStepError(
	ctx context.Context, element int, moves []float64,
) (float64, error) {
	after := floats.CumSum(make([]float64, len(moves)), moves)
	y := make([]float64, len(moves))
	for k := range y {
		y[k] = p.phi.At(k, element) * (after[k] - moves[k])
	}
	return p.squaredError(ctx, y, element, after)
}

// squaredError returns the sum of ‖θ − θ*‖² on the outputs y. After each row, one element of θ*
// has the given value and the others are 0.
func (p *Prober) squaredError(
	ctx context.Context, y []float64, element int, values []float64,
) (float64, error) {
	thetas, err := p.estimates(ctx, y)
	if err != nil {
		return 0, err
	}
	var sum float64
	for k, value := range values {
		x := thetas.RawRowView(k)
		x[element] -= value
		sum += floats.Dot(x, x)
	}
	return sum, nil
}
