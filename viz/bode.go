package viz

import (
	"errors"
	"fmt"
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/floats"

	"github.com/hotune/hotune/internal/fault"
)

// LinearSystem is a linear system in discrete time, such as a linear *narx.Model.
type LinearSystem interface {
	// FrequencyResponse returns the complex gain from an input to an output at each
	// frequency, in radians per sample.
	FrequencyResponse(input, output int, frequencies []float64) ([]complex128, error)
}

// Response is one curve of a [Bode] plot.
type Response struct {
	// Name is the curve's entry in the legend. By default it has none.
	Name string

	// System must not be nil.
	System LinearSystem

	// Input and Output choose the path through the system. They count from 0.
	Input, Output int

	// SampleTime is in seconds. If it is set, frequencies are shown in radians per second
	// and not per sample. Set it for all the responses of a plot or for none.
	SampleTime float64

	// Hertz shows frequencies in cycles, not radians: in hertz if SampleTime is set. The
	// first response decides for the whole plot.
	Hertz bool
}

// Bode returns the gain in decibels above the unwrapped phase in degrees:
//
//	viz.Show(viz.Bode("Tank", viz.Response{System: model}))
//
// Frequencies run up to 0.999 of the Nyquist frequency. They start at a thousandth of it,
// or as low as a millionth if a response is slow, and lie closer where the phase turns
// fast, so that resonances and long delays are followed. The phase starts within ±180°.
//
// Showing or saving the figure fails if there is no response, a system is nil or returns
// an error, or a sample time is negative, not finite, or set for only some responses.
func Bode(title string, responses ...Response) *Figure {
	xLabel := "frequency"
	if len(responses) > 0 {
		xLabel += ", " + responses[0].unit()
	}
	gain := NewPlot(title, xLabel, "gain, dB").LogX()
	phase := NewPlot("", xLabel, "phase, degrees").LogX()
	phase.y.degrees = true
	phase.unlisted = true
	if err := addResponses(gain, phase, responses); err != nil {
		gain.fail("the Bode plot %q: %w", title, err)
	}
	return Panels(1, gain, phase).Size(500, 380)
}

func addResponses(gain, phase *Plot, responses []Response) error {
	if len(responses) == 0 {
		return errors.New("there is no response to draw")
	}
	lowest := math.Inf(1)
	for _, r := range responses {
		if (r.SampleTime == 0) != (responses[0].SampleTime == 0) {
			return errors.New("set the sample time of all the responses or of none")
		}
		start, err := r.start()
		if err != nil {
			return err
		}
		lowest = min(lowest, start/r.period())
	}
	for _, r := range responses {
		s, err := r.sweep(lowest * r.period())
		if err != nil {
			return err
		}
		if responses[0].Hertz {
			floats.Scale(1/(2*math.Pi), s.frequencies)
		}
		gain.Line(r.Name, s.frequencies, s.decibels)
		phase.Line(r.Name, s.frequencies, s.degrees)
	}
	return nil
}

// unit names the unit of frequency.
func (r Response) unit() string {
	switch {
	case r.SampleTime != 0 && r.Hertz:
		return "Hz"
	case r.SampleTime != 0:
		return "rad/s"
	case r.Hertz:
		return "cycles/sample"
	}
	return "rad/sample"
}

// period is the sample time, or 1 if there is none.
func (r Response) period() float64 {
	if r.SampleTime == 0 {
		return 1
	}
	return r.SampleTime
}

func (r Response) at(frequency float64) (complex128, error) {
	gains, err := r.System.FrequencyResponse(r.Input, r.Output, []float64{frequency})
	if err != nil {
		return 0, err
	}
	if len(gains) != 1 {
		return 0, fmt.Errorf("the system returned %d gains for one frequency", len(gains))
	}
	return gains[0], nil
}

// start returns a frequency, in radians per sample, below which the phase hardly moves.
// It fails if the response cannot be drawn.
func (r Response) start() (float64, error) {
	if fault.IsNil(r.System) {
		return 0, errors.New("the system is nil")
	}
	if !finite(r.SampleTime) || r.SampleTime < 0 {
		return 0, fmt.Errorf("%v is no sample time", r.SampleTime)
	}
	start := math.Pi * 1e-6
	slowest, err := r.at(start)
	if err != nil {
		return 0, err
	}
	for _, frequency := range []float64{math.Pi * 1e-5, math.Pi * 1e-4, math.Pi * 1e-3} {
		gain, err := r.at(frequency)
		if err != nil {
			return 0, err
		}
		if math.Abs(turn(slowest, gain)) > 15 {
			break
		}
		start = frequency
	}
	return start, nil
}

// hasPhase is false for zero and for what is not finite.
func hasPhase(gain complex128) bool {
	return gain != 0 && finite(cmplx.Abs(gain))
}

// turn returns the shortest turn from the phase of a to that of b, in degrees.
func turn(a, b complex128) float64 {
	return math.Remainder(cmplx.Phase(b)-cmplx.Phase(a), 2*math.Pi) * 180 / math.Pi
}

// sweep is a response at rising frequencies.
type sweep struct {
	frequencies, decibels, degrees []float64
}

// sweep steps from the start, in radians per sample, towards the Nyquist frequency. A step
// is halved until the phase turns little over it, and may then grow by half. It thus never
// grows so fast as to hide a whole turn.
func (r Response) sweep(start float64) (sweep, error) {
	const (
		end                    = 0.999 * math.Pi // a zero at z = −1 would give −∞ dB at π
		longestStep, leastStep = 0.015, 1e-8     // as fractions of the frequency
		greatestTurn           = 8               // degrees
		mostTrials             = 500_000
	)
	var s sweep
	frequency := start
	step := 0.0
	degrees := 0.0
	last := complex(1, 0) // the last gain that had a phase
	for range mostTrials {
		next := min(frequency*(1+step), end)
		gain, err := r.at(next)
		if err != nil {
			return s, err
		}
		if hasPhase(gain) && math.Abs(turn(last, gain)) > greatestTurn && step > leastStep {
			step /= 2
			continue
		}
		phase := math.NaN()
		if hasPhase(gain) {
			degrees += turn(last, gain)
			phase = degrees
			last = gain
		}
		s.frequencies = append(s.frequencies, next/r.period())
		s.decibels = append(s.decibels, 20*math.Log10(cmplx.Abs(gain)))
		s.degrees = append(s.degrees, phase)
		if next == end {
			return s, nil
		}
		frequency = next
		if step == 0 {
			step = longestStep
		}
		step = min(1.5*step, longestStep)
	}
	return s, errors.New("the phase turns too fast to follow")
}
