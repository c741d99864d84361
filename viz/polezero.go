package viz

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"github.com/hotune/hotune/internal/fault"
)

// Roots has the poles and zeros of a system in discrete time, as a linear *narx.Model has.
type Roots interface {
	// Poles returns the poles, each as often as it is repeated.
	Poles() ([]complex128, error)

	// Zeros returns the zeros of the path from an input to an output.
	Zeros(input, output int) ([]complex128, error)
}

// PoleZero returns a map of the system's poles, as crosses, and of the zeros from an
// input to an output, as rings, with the unit circle. Inputs and outputs count from 0; a
// negative input leaves the zeros out, for a system that has no input. Roots too close
// to tell apart are labelled with their number, unless there are more than 12 such places.
// Those beyond |z| = 5, which would shrink the circle to a dot, are only counted in the legend.
//
// Showing or saving the plot fails if the system is nil or returns an error.
func PoleZero(title string, system Roots, input, output int) *Plot {
	p := NewPlot(title, "real part", "imaginary part").EqualAspect()
	if fault.IsNil(system) {
		return p.fail("the pole–zero map %q: the system is nil", title)
	}
	poles, err := system.Poles()
	var zeros []complex128
	if err == nil && input >= 0 {
		zeros, err = system.Zeros(input, output)
	}
	if err != nil {
		return p.fail("the pole–zero map %q: %w", title, err)
	}
	circle := make([]complex128, 121)
	for i := range circle {
		circle[i] = cmplx.Rect(1, 2*math.Pi*float64(i)/float64(len(circle)-1))
	}
	x, y := realAndImaginary(circle)
	p.Line("", x, y).Color("grey").LineWidth(referenceWidth)
	p.addRoots("poles", poles, "blue", "cross")
	p.addRoots("zeros", zeros, "red", "ring")
	return p
}

func (p *Plot) addRoots(name string, roots []complex128, color, marker string) {
	if len(roots) == 0 {
		return
	}
	const maxModulus = 5
	near := slices.DeleteFunc(slices.Clone(roots), func(z complex128) bool {
		return cmplx.Abs(z) > maxModulus
	})
	if len(near) < len(roots) {
		name += fmt.Sprintf(" (%d not shown: |z| > %d)", len(roots)-len(near), maxModulus)
	}
	x, y := realAndImaginary(near)
	p.Points(name, x, y).Color(color).Marker(marker)

	// Rounding splits a triple root by about 10⁻⁵ and a fivefold one by 10⁻³.
	const clusterRadius = 5e-3
	var clusters []cluster
	rest := near
	for len(rest) > 0 {
		root := rest[0]
		before := len(rest)
		rest = slices.DeleteFunc(rest[1:], func(other complex128) bool {
			return cmplx.Abs(other-root) < clusterRadius
		})
		count := before - len(rest)
		if count > 1 {
			clusters = append(clusters, cluster{at: root, count: count})
		}
	}
	const maxLabels = 12 // more would hide the roots, as on the ring that a long lag makes
	if len(clusters) > maxLabels {
		return
	}
	for _, c := range clusters {
		p.Label(fmt.Sprint(c.count), real(c.at), imag(c.at)).Color(color)
	}
}

// cluster is several roots that are too close to tell apart.
type cluster struct {
	at    complex128
	count int
}

func realAndImaginary(numbers []complex128) (reals, imaginaries []float64) {
	for _, z := range numbers {
		reals = append(reals, real(z))
		imaginaries = append(imaginaries, imag(z))
	}
	return reals, imaginaries
}
