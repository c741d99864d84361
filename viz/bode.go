package viz

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"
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
// or as low as a millionth if a response is slow, and lie closer where the phase changes
// fast, so that resonances and long delays are followed. The phase starts within ±180°.
//
// Showing or saving the figure fails if there is no response, a system is nil or returns
// an error, or a sample time is negative, not finite, or set for only some responses.
func Bode(title string, responses ...Response) *Figure {
	xLabel := "frequency"
	if len(responses) > 0 {
		xLabel += ", " + responses[0].frequencyUnit()
	}
	gain := NewPlot(title, xLabel, "gain, dB").LogX()
	phase := NewPlot("", xLabel, "phase, degrees").LogX()
	phase.y.degrees = true
	phase.hideLegend = true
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
		start, err := r.lowestFrequency()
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

func (r Response) frequencyUnit() string {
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
