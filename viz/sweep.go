package viz

import (
	"errors"
	"fmt"
	"math"
	"math/cmplx"

	"github.com/hotune/hotune/internal/fault"
)

// gainAt returns the complex gain at a frequency in radians per sample.
func (r Response) gainAt(frequency float64) (complex128, error) {
	gains, err := r.System.FrequencyResponse(r.Input, r.Output, []float64{frequency})
	if err != nil {
		return 0, err
	}
	if len(gains) != 1 {
		return 0, fmt.Errorf("the system returned %d gains for one frequency", len(gains))
	}
	return gains[0], nil
}

// lowestFrequency returns a frequency, in radians per sample, below which the phase
// changes by little. It fails if the response cannot be drawn.
func (r Response) lowestFrequency() (float64, error) {
	if fault.IsNil(r.System) {
		return 0, errors.New("the system is nil")
	}
	if !finite(r.SampleTime) || r.SampleTime < 0 {
		return 0, fmt.Errorf("%v is no sample time", r.SampleTime)
	}
	const maxPhaseChange = 15 // degrees
	start := math.Pi * 1e-6
	firstGain, err := r.gainAt(start)
	if err != nil {
		return 0, err
	}
	for _, frequency := range []float64{math.Pi * 1e-5, math.Pi * 1e-4, math.Pi * 1e-3} {
		gain, err := r.gainAt(frequency)
		if err != nil {
			return 0, err
		}
		if math.Abs(phaseChange(firstGain, gain)) > maxPhaseChange {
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

// phaseChange returns the phase of b less that of a, in degrees within ±180.
func phaseChange(a, b complex128) float64 {
	return math.Remainder(cmplx.Phase(b)-cmplx.Phase(a), 2*math.Pi) * 180 / math.Pi
}

// sweep is a response at rising frequencies.
type sweep struct {
	frequencies, decibels, degrees []float64
}

// sweep steps from the start, in radians per sample, towards the Nyquist frequency. A step
// is halved until the phase changes little over it, and may then grow by half. Faster growth
// could step over a change of 360°, which unwrapping would miss.
func (r Response) sweep(start float64) (sweep, error) {
	const (
		end            = 0.999 * math.Pi // a zero at z = −1 would give −∞ dB at π
		maxStep        = 0.015           // as a fraction of the frequency
		minStep        = 1e-8
		maxPhaseChange = 8 // degrees
		maxTrials      = 500_000
	)
	var s sweep
	frequency := start
	step := 0.0
	degrees := 0.0
	last := complex(1, 0) // the last gain that had a phase
	for range maxTrials {
		next := min(frequency*(1+step), end)
		gain, err := r.gainAt(next)
		if err != nil {
			return s, err
		}
		change := phaseChange(last, gain)
		if hasPhase(gain) && math.Abs(change) > maxPhaseChange && step > minStep {
			step /= 2
			continue
		}
		phase := math.NaN()
		if hasPhase(gain) {
			degrees += change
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
			step = maxStep
		}
		step = min(1.5*step, maxStep)
	}
	return s, errors.New("the phase turns too fast to follow")
}
