package viz

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
)

// axis maps data onto [0, 1]. gonum/plot sees only that interval, which spares it
// the empty, degenerate and non-positive ranges on which it panics.
type axis struct {
	label     string
	log       bool
	fixed     []float64
	low, high float64 // after any logarithm; set by fit
}

// scaled is NaN for a value that the axis cannot show.
func (a axis) scaled(v float64) float64 {
	if a.log {
		v = math.Log10(v)
	}
	if !finite(v) {
		return math.NaN()
	}
	return v
}

func (a axis) unit(v float64) float64 { return a.unitOfScaled(a.scaled(v)) }

func (a axis) unitOfScaled(v float64) float64 {
	const far = 1e6
	return min(max((v/2-a.low/2)/(a.high/2-a.low/2), -far), far) // halves cannot overflow
}

// fit returns the axis spanning the values, with a margin as a fraction of the span.
func (a axis) fit(margin float64, values ...[]float64) (axis, error) {
	if a.fixed != nil {
		if a.log && a.fixed[0] <= 0 {
			return a, fmt.Errorf("the logarithmic axis %q cannot start at %v", a.label, a.fixed[0])
		}
		values, margin = [][]float64{a.fixed}, 0
	}
	a.low, a.high = math.Inf(1), math.Inf(-1)
	for _, list := range values {
		for _, v := range list {
			if v = a.scaled(v); !math.IsNaN(v) {
				a.low, a.high = min(a.low, v), max(a.high, v)
			}
		}
	}
	if a.low > a.high {
		a.low, a.high = 0, 1
	}
	half, size := a.high/2-a.low/2, max(math.Abs(a.low), math.Abs(a.high))
	pad := 2 * margin * half
	if half <= 1e-12*size || half < 1e-300 {
		if pad = size / 10; a.log || size < 1e-290 {
			pad = 1
		}
	}
	a.low, a.high = max(a.low-pad, -math.MaxFloat64), min(a.high+pad, math.MaxFloat64)
	return a, nil
}

// roundValues returns at most about count round numbers in [low, high], and their step.
func roundValues(low, high, count, leastStep float64) (values []float64, step float64) {
	rough := max(high/count-low/count, leastStep)
	decade := math.Pow10(int(math.Floor(math.Log10(rough))))
	for _, multiple := range []float64{10, 5, 2, 1} {
		if multiple*decade >= rough*(1-1e-9) {
			step = multiple * decade
		}
	}
	for i := math.Ceil(low/step - 1e-9); i <= high/step+1e-9 && len(values) < 50; i++ {
		values = append(values, i*step+0)
	}
	return values, step
}

var superscripts = strings.NewReplacer("-", "⁻", "0", "⁰", "1", "¹", "2", "²", "3", "³", "4", "⁴", "5", "⁵", "6", "⁶", "7", "⁷", "8", "⁸", "9", "⁹")

func (a axis) ticks(count float64) (ticks plot.ConstantTicks) {
	add := func(scaled float64, label string) {
		if at := a.unitOfScaled(scaled); at > -1e-9 && at < 1+1e-9 {
			ticks = append(ticks, plot.Tick{Value: min(max(at, 0), 1), Label: strings.ReplaceAll(label, "-", "−")})
		}
	}
	switch span := a.high - a.low; {
	case a.log && span >= 2.5:
		exponents, _ := roundValues(a.low, a.high, count, 1)
		for _, e := range exponents {
			add(e, "10"+superscripts.Replace(strconv.Itoa(int(e))))
		}
	case a.log && span >= 0.8:
		for e := int(math.Floor(a.low)); float64(e) <= a.high; e++ {
			for _, v := range []float64{math.Pow10(e), 2 * math.Pow10(e), 5 * math.Pow10(e)} {
				add(math.Log10(v), strconv.FormatFloat(v, 'g', 4, 64))
			}
		}
	default:
		low, high := a.low, a.high
		if a.log {
			low, high = math.Pow(10, low), math.Pow(10, high)
		}
		values, step := roundValues(low, high, count, 1e-307)
		for _, v := range values {
			add(a.scaled(v), tickLabel(v, step, max(math.Abs(low), math.Abs(high))))
		}
	}
	return ticks
}

func tickLabel(v, step, size float64) string {
	decimals := -int(math.Floor(math.Log10(step) + 1e-9))
	if size >= 1e-3 && size < 1e7 {
		return strconv.FormatFloat(v, 'f', max(decimals, 0), 64)
	}
	return strconv.FormatFloat(v, 'g', max(1, int(math.Floor(math.Log10(size)))+decimals+1), 64)
}
