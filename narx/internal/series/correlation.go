package series

import "gonum.org/v1/gonum/floats"

// CrossCorrelation returns the correlation of a[k] with b[k−lag] at each lag from first to
// last. It is 0 if either signal is constant.
func CrossCorrelation(a, b []float64, first, last int) []float64 {
	a = Centred(a)
	b = Centred(b)
	scale := floats.Norm(a, 2) * floats.Norm(b, 2)
	values := make([]float64, last-first+1)
	if scale > 0 {
		for i := range values {
			values[i] = laggedDot(a, b, first+i) / scale
		}
	}
	return values
}

// laggedDot returns Σ a[k]·b[k−lag] over the samples that both signals have.
func laggedDot(a, b []float64, lag int) float64 {
	n := len(a)
	if lag < 0 {
		return floats.Dot(a[:n+lag], b[-lag:])
	}
	return floats.Dot(a[lag:], b[:n-lag])
}
