package response

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/internal/regressors"
)

// FirstOrder is a law without momentum on one record. At row k it makes the step
//
//	θ ← θ − Σⱼ gⱼ·(φₖ₋ⱼᵀθ − yₖ₋ⱼ)
//
// over the last few samples, with gain vectors gⱼ that depend only on the regressors. NLMS,
// RLS and the Kalman filter use one sample, and affine projection as many as its order.
type FirstOrder struct {
	phi   *mat.Dense
	gains []*mat.Dense // gⱼ for each row, by j
}

// NewFirstOrder reads the gains of a law that uses so many samples from real tuners, which
// must be [ht.Adjustable]. From θ = 0, with yₖ₋ⱼ = 1 and its other samples 0, a step ends at
// gⱼ. So it runs a tuner for each j, and sets its θ back to 0 after every row.
func NewFirstOrder(
	ctx context.Context, factory ht.Factory, samples int, phi *mat.Dense,
) (*FirstOrder, error) {
	rows, n := phi.Dims()
	samples = min(samples, rows)
	if err := regressors.CheckMemory(1+samples*rows/n, n); err != nil {
		return nil, err
	}
	f := &FirstOrder{phi: phi}
	for range samples {
		f.gains = append(f.gains, mat.NewDense(rows, n, nil))
	}
	var gain []float64
	takeGain := func(theta []float64) {
		copy(gain, theta)
		clear(theta)
	}
	for first := range samples {
		tuner, err := factory(n)
		if err != nil {
			return nil, err
		}
		for k := range rows {
			if k%rowsBetweenChecks == 0 && ctx.Err() != nil {
				return nil, ctx.Err()
			}
			lag := (k + samples - first) % samples // of the last y that was 1
			var y float64
			if lag == 0 {
				y = 1
			}
			if _, err := tuner.Step(phi.RawRowView(k), y); err != nil {
				return nil, fmt.Errorf("row %d: %w", k, err)
			}
			gain = f.gains[lag].RawRowView(k)
			tuner.(ht.Adjustable).Adjust(takeGain)
		}
	}
	return f, nil
}

// WhitenedNGD returns NGD with the step size α on z = R⁻ᵀφ, where RᵀR is the mean of φφᵀ over
// the record. In terms of θ its gain is αR⁻¹z/(1 + ‖z‖²). It fails with [ht.ErrOverflow] if R
// is singular.
func WhitenedNGD(alpha float64, phi *mat.Dense) (*FirstOrder, error) {
	rows, n := phi.Dims()
	if rows < n {
		return nil, fmt.Errorf("%w: %d rows cannot whiten %d regressors", ht.ErrOverflow, rows, n)
	}
	factors := mat.DenseCopyOf(phi).RawMatrix()
	lapack64.Geqrf(factors, make([]float64, n), make([]float64, n), n)
	r := blas64.Triangular{
		Uplo:   blas.Upper,
		Diag:   blas.NonUnit,
		N:      n,
		Stride: factors.Stride,
		Data:   factors.Data,
	}
	rootRows := math.Sqrt(float64(rows))
	gains := mat.DenseCopyOf(phi)
	blas64.Trsm(blas.Right, blas.NoTrans, rootRows, r, gains.RawMatrix())
	for k := range rows {
		z := gains.RawRowView(k)
		floats.Scale(alpha/(1+floats.Dot(z, z)), z)
	}
	blas64.Trsm(blas.Right, blas.Trans, rootRows, r, gains.RawMatrix())
	if !(gains.Norm(1) <= math.MaxFloat64) {
		return nil, fmt.Errorf("%w: the regressors are dependent", ht.ErrOverflow)
	}
	return &FirstOrder{phi: phi, gains: []*mat.Dense{gains}}, nil
}

// sample is a regressor that a step uses, with its gain vector.
type sample struct {
	phi, gain []float64
	residual  float64 // room for φᵀx less the noise
}

// samplesAt returns those that row k uses, the latest first, in the given memory.
func (f *FirstOrder) samplesAt(k int, samples []sample) []sample {
	samples = samples[:0]
	for j := range min(len(f.gains), k+1) {
		samples = append(samples, sample{
			phi:  f.phi.RawRowView(k - j),
			gain: f.gains[j].RawRowView(k),
		})
	}
	return samples
}

// step takes the error x = θ − θ* through a row, given the noise in each of its samples. The
// vectors are usually so short that plain loops are faster than calls.
func step(samples []sample, x, noise []float64) {
	for j := range samples {
		residual := -noise[j]
		for i, element := range samples[j].phi {
			residual += element * x[i]
		}
		samples[j].residual = residual
	}
	for j := range samples {
		residual := samples[j].residual
		for i, element := range samples[j].gain {
			x[i] -= residual * element
		}
	}
}

// Decay follows every initial error through the record, without noise.
func (f *FirstOrder) Decay(ctx context.Context) (Decay, error) {
	const resolution = 0x1p-53 // one step cannot shrink an error further
	rows, n := f.phi.Dims()
	noNoise := make([]float64, len(f.gains))
	var samples []sample
	g := newGrowth(n)
	for k := 0; k < rows && !g.ended; k++ {
		if k%rowsBetweenChecks == 0 && ctx.Err() != nil {
			return Decay{}, ctx.Err()
		}
		samples = f.samplesAt(k, samples)
		for i := range n {
			step(samples, g.unit[i*n:][:n], noNoise)
		}
		g.add(g.unit, g.logSize, resolution)
	}
	return g.decay(), nil
}

// RMSError returns the root mean square of ‖θ − θ*‖ after the steps of the record, from θ*,
// under white noise of variance 1 and a random walk of the deviation drift in each element
// of θ*. It is +Inf if that overflows.
//
// It follows the covariance of a state that holds θ − θ*, and then the noise in the present
// sample and in each earlier one that the law still uses.
func (f *FirstOrder) RMSError(ctx context.Context, drift float64) (float64, error) {
	rows, n := f.phi.Dims()
	dim := n + len(f.gains)
	covariance := mat.NewDense(dim, dim, nil)
	state := make([]float64, dim)
	var samples []sample
	var total float64
	for k := range rows {
		if k%rowsBetweenChecks == 0 && ctx.Err() != nil {
			return 0, ctx.Err()
		}
		samples = f.samplesAt(k, samples)

		// Σ ← AΣAᵀ, by applying A to the rows, transposing, and applying it again.
		for range 2 {
			for i := range dim {
				row := covariance.RawRowView(i)
				copy(row[n+1:], row[n:]) // the samples age, and the new noise comes below
				row[n] = 0
				step(samples, row[:n], row[n:])
			}
			transpose(covariance)
		}
		clear(state)
		state[n] = 1
		step(samples, state[:n], state[n:])
		addOuter(covariance, 1, state)

		// When θ* moves by Δ, the error loses Δ. Each y that is still used was made by the
		// old θ*, so its noise loses φᵀΔ.
		for i := 0; i < n && drift > 0; i++ {
			clear(state)
			state[i] = 1
			for j, s := range samples {
				state[n+j] = s.phi[i]
			}
			addOuter(covariance, drift*drift, state)
		}
		for i := range n {
			total += covariance.At(i, i)
		}
	}
	if !(total >= 0) {
		return math.Inf(1), nil
	}
	return math.Sqrt(total / float64(rows)), nil
}

// addOuter adds scale·xxᵀ to a.
func addOuter(a *mat.Dense, scale float64, x []float64) {
	for i, element := range x {
		if element == 0 {
			continue
		}
		row := a.RawRowView(i)
		for j, other := range x {
			row[j] += scale * element * other
		}
	}
}

// transpose transposes a square matrix in place.
func transpose(a *mat.Dense) {
	raw := a.RawMatrix()
	for i := range raw.Rows {
		for j := range i {
			below := &raw.Data[i*raw.Stride+j]
			above := &raw.Data[j*raw.Stride+i]
			*below, *above = *above, *below
		}
	}
}
