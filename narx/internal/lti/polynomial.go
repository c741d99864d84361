package lti

import (
	"math/bits"

	"gonum.org/v1/gonum/floats"
)

// polynomial holds the coefficients of 1, z⁻¹, z⁻², …. It is 0 if it is empty.
type polynomial []float64

// padded returns p with at least so many coefficients. Like append, it may reuse p's memory.
func (p polynomial) padded(length int) polynomial {
	for len(p) < length {
		p = append(p, 0)
	}
	return p
}

// plus returns p + scale·z^(−lag)·q. Like append, it may reuse p's memory.
func (p polynomial) plus(scale float64, lag int, q polynomial) polynomial {
	p = p.padded(lag + len(q))
	floats.AddScaled(p[lag:lag+len(q)], scale, q)
	return p
}

// determinant expands by minors, which unlike elimination needs no division and keeps
// the coefficients that are zero by structure exactly zero.
func determinant(a [][]polynomial) polynomial {
	// The bits of an index into minors are a set of columns. Its minor is the
	// determinant of those columns in as many of the first rows.
	minors := make([]polynomial, 1<<len(a))
	minors[0] = polynomial{1}
	for set := 1; set < len(minors); set++ {
		lastRow := a[bits.OnesCount(uint(set))-1]
		sign := 1.0
		for column := len(a) - 1; column >= 0; column-- {
			bit := 1 << column
			if set&bit == 0 {
				continue
			}
			for lag, c := range lastRow[column] {
				if c != 0 {
					minors[set] = minors[set].plus(sign*c, lag, minors[set-bit])
				}
			}
			sign = -sign
		}
	}
	return minors[len(minors)-1]
}
