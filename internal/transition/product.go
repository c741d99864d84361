package transition

import (
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"

	"github.com/hotune/hotune/internal/rounding"
)

// product encloses an exact product Φ of step matrices. With M the computed product,
//
//	‖Φ·2^−exponent − M‖ ≤ radius.
//
// Step k adds an error Δₖ of norm at most δₖ, and the later steps, whose exact
// product is Φₖ, carry it to the end. Bounding ‖Φₖ‖ by a product of norms would be
// useless where single steps expand. Instead, for a unit z and T steps, the
// Cauchy–Schwarz inequality gives
//
//	‖(Σ ΦₖΔₖ)ᵀz‖² ≤ (Σ δₖ‖Φₖᵀz‖)² ≤ T·zᵀQz,  where Q = Σ δₖ²ΦₖΦₖᵀ.
//
// Q obeys Q ← AQAᵀ + δ²I, so it shrinks when the true errors do. That update
// preserves the order of quadratic forms. Q's own rounding is therefore covered by
// adding its bound to the diagonal as well, and the radius is √(T‖Q‖).
type product struct {
	dim       int
	columns   []float64 // M, a column after another
	errorForm []float64 // Q
	steps     int       // T
	exponent  int       // keeps long products in range

	size          float64 // the Frobenius norm of M
	errorFormSize float64 // the Frobenius norm of Q
	radius        float64
}

// newProduct returns the product of no steps.
func newProduct(dim int) *product {
	p := &product{
		dim:       dim,
		columns:   make([]float64, dim*dim),
		errorForm: make([]float64, dim*dim),
		size:      math.Sqrt(float64(dim)),
	}
	for i := range dim {
		p.columns[i*dim+i] = 1
	}
	return p
}

// copyFrom makes p equal to other, in p's own memory.
func (p *product) copyFrom(other *product) {
	columns := append(p.columns[:0], other.columns...)
	errorForm := append(p.errorForm[:0], other.errorForm...)
	*p = *other
	p.columns = columns
	p.errorForm = errorForm
}

// advance replaces Φ by AΦ.
func (p *product) advance(a *step) {
	relativeError := a.relativeError()
	delta := relativeError*p.size + underflowFloor*a.size
	errorFormRounding := 2 * relativeError * a.size * p.errorFormSize // A is applied twice

	a.apply(p.columns)
	a.applyToBothSides(p.errorForm)
	for i := range p.dim {
		p.errorForm[i*p.dim+i] += square(delta) + errorFormRounding
	}
	p.steps++
	p.size = frobenius(p.columns)
	p.errorFormSize = frobenius(p.errorForm)
	p.rescale()
	p.radius = math.Sqrt(float64(p.steps)*p.errorFormSize) * (1 + p.sizeError())
	p.radius += underflowFloor
}

// rescale keeps the larger of M and √Q near 1. Scaling by a power of two is exact
// but for underflow.
func (p *product) rescale() {
	const lowest, highest = 0x1p-16, 0x1p16
	magnitude := max(p.size, math.Sqrt(p.errorFormSize))
	if magnitude >= lowest && magnitude <= highest {
		return
	}
	_, exponent := math.Frexp(magnitude)
	factor := math.Ldexp(1, -exponent)
	floats.Scale(factor, p.columns)
	floats.Scale(square(factor), p.errorForm)
	p.exponent += exponent
	p.size = frobenius(p.columns)
	p.errorFormSize = frobenius(p.errorForm)
}

// join makes p the product of the steps of first and then those of second, where
// first holds its product transposed. The result cannot be advanced.
func (p *product) join(first, second *product) {
	blas64.Gemm(blas.Trans, blas.NoTrans, 1, first.general(), second.general(), 0, p.general())
	p.exponent = first.exponent + second.exponent
	p.size = frobenius(p.columns)
	carried := first.radius*second.size + first.size*second.radius + first.radius*second.radius
	added := rounding.Error(p.dim) * first.size * second.size
	p.radius = (carried+added)*(1+p.sizeError()) + underflowFloor
}

// general returns Mᵀ.
func (p *product) general() blas64.General {
	return blas64.General{Rows: p.dim, Cols: p.dim, Stride: p.dim, Data: p.columns}
}

// finite reports whether nothing has overflowed.
func (p *product) finite() bool { return p.size+p.radius <= math.MaxFloat64 }

// sizeError bounds the relative error of a Frobenius norm and a few operations on it.
func (p *product) sizeError() float64 { return rounding.Error(p.dim*p.dim + 8) }

// logGrowth returns an upper bound on ln‖Φ‖², the most that ln V can rise. Go's
// logarithm and exponential are correct to about a unit in the last place, and
// several are allowed for here and in growthAtMost.
func (p *product) logGrowth(spectrum *rounding.Spectrum) float64 {
	logNorm := math.Log(rounding.Up(spectrum.Norm(p.columns) + p.radius))
	logScale := float64(p.exponent) * math.Ln2
	allowance := rounding.Error(8) * (1 + math.Abs(logNorm) + math.Abs(logScale))
	return 2 * (logNorm + logScale + allowance)
}

// growthAtMost reports whether ln‖Φ‖² is proved to be at most limit. It is much
// faster than logGrowth.
func (p *product) growthAtMost(limit float64, spectrum *rounding.Spectrum) bool {
	logScale := float64(p.exponent) * math.Ln2
	allowance := rounding.Error(8) * (1 + math.Abs(limit) + math.Abs(logScale))
	normLimit := math.Exp(limit/2-logScale-allowance) - p.radius
	if p.size*(1+p.sizeError())+underflowFloor <= normLimit {
		return true
	}
	return spectrum.NormAtMost(p.columns, rounding.Down(normLimit))
}

// frobenius returns the 2-norm of x. Underflow of the squares can take less than
// the square of underflowFloor from it.
func frobenius(x []float64) float64 { return math.Sqrt(floats.Dot(x, x)) }
