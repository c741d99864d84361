package narx

import "github.com/hotune/hotune/narx/internal/dataset"

// Data is one experiment: equally long, evenly sampled signals. NaN marks a gap.
// No function of this package changes the data that it is given.
//
// A model with lags or a noise model holds for one sample time. So [Fit], [Select], [Refine]
// and [Auto] fail on experiments whose sample times differ by more than 2% from the first
// that is known.
type Data struct {
	U, Y            [][]float64 // one slice a channel; U may be empty
	Inputs, Outputs []string    // names; default u and y, or u1, u2, … and y1, y2, …
	SampleTime      float64     // in seconds; 0 if unknown
}

// SISO returns the experiment with one input and one output. It does not copy them.
func SISO(u, y []float64) Data {
	return Data{U: [][]float64{u}, Y: [][]float64{y}}
}

// Len returns the number of samples in the first output, or 0 if there is none.
func (d Data) Len() int { return d.unwrap().Len() }

// Slice returns samples from … to−1. The samples share d's memory, but the names do
// not, and appending to a channel leaves d as it is.
//
// Slice panics unless 0 ≤ from ≤ to ≤ the length of every channel. Unlike Go's own
// slicing, it never reaches into spare capacity.
func (d Data) Slice(from, to int) Data { return Data(d.unwrap().Slice(from, to)) }

// Segments returns the stretches between gaps, experiment after experiment. They
// share memory as those of [Data.Slice] do. An experiment with any other fault, such
// as channels of unequal length, is returned whole, so that whatever uses it can name
// the fault.
func Segments(experiments ...Data) []Data {
	return convertAll(dataset.Segments(unwrapData(experiments)...), wrapData)
}

// checkSampleTimes fails if one equation cannot describe all the experiments because their
// sample times differ. An equation without lags or past errors holds at any sample time.
func checkSampleTimes(terms []Term, noise int, experiments []Data) error {
	m := &Model{Equations: []Equation{{Terms: terms}}}
	if m.Lag() == 0 && noise == 0 {
		return nil
	}
	return dataset.CheckSampleTimes(unwrapData(experiments))
}
