package proof

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// resampled returns the regressors as they would be if time ran so many times as fast, which
// multiplies each frequency in them by that speed. It has no more rows than phi.
//
// The values between rows come from Lanczos interpolation. Linear interpolation would also
// shrink a fast signal, by up to half at two radians a row.
func resampled(phi *mat.Dense, speed float64) *mat.Dense {
	const lobes = 8
	rows, n := phi.Dims()
	count := min(rows, 1+int(float64(rows-1)/speed))
	result := mat.NewDense(count, n, nil)
	for k := range count {
		time := speed * float64(k)
		row := result.RawRowView(k)
		var total float64
		for i := int(time) - lobes + 1; i <= int(time)+lobes; i++ {
			distance := time - float64(i)
			weight := sinc(distance) * sinc(distance/lobes)
			nearest := min(max(i, 0), rows-1) // the first and last rows stand for those beyond
			floats.AddScaled(row, weight, phi.RawRowView(nearest))
			total += weight
		}
		floats.Scale(1/total, row) // so that a constant stays as it is
	}
	return result
}

// sinc returns sin(πx)/(πx).
func sinc(x float64) float64 {
	if x == 0 {
		return 1
	}
	return math.Sin(math.Pi*x) / (math.Pi * x)
}
