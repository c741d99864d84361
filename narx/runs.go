package narx

import (
	"math"
	"slices"
)

// shooting says how a record is cut into free runs. The zero value makes one run of each
// experiment, from its first measured outputs.
type shooting struct {
	length    int  // the most samples in a run; 0 for no limit
	lead      int  // the least number of samples before an experiment's first run
	estimated bool // whether the outputs that start each run are fitted too
}

// run is the samples from … to−1 of one experiment.
type run struct{ experiment, from, to int }

// runner measures a model's error in free runs on some data.
type runner struct {
	*simulator
	experiments []Data
	runs        []run
	simulated   [][][]float64 // by experiment and output; a run overwrites its own part
	deviations  []float64     // what each output's errors are divided by
	depth       int           // the longest lag of an output

	// offsets are added to the measured outputs that start the runs: by run, by output and
	// by lag. They are nil unless the starts are estimated.
	offsets []float64

	work int64 // done so far, in about nanoseconds of a present processor
}

// newRunner fails where [Model.simulatorFor] does.
func newRunner(m *Model, experiments []Data, style shooting) (*runner, error) {
	const mostOffsets = 240
	s, err := m.simulatorFor(experiments...)
	if err != nil {
		return nil, err
	}
	r := &runner{
		simulator:   s,
		experiments: experiments,
		deviations:  outputDeviations(experiments),
		depth:       m.outputLag(),
	}
	for i, d := range experiments {
		r.simulated = append(r.simulated, cloneChannels(d.Y))
		whole := run{experiment: i, from: max(s.lag, style.lead), to: d.Len()}
		r.runs = appendRuns(r.runs, whole, style.length)
	}
	offsets := len(r.runs) * len(r.outputs) * r.depth
	if style.estimated && offsets <= mostOffsets {
		r.offsets = make([]float64, offsets)
	}
	return r, nil
}

// appendRuns cuts a run into equal ones of at most a length, unless that is 0.
func appendRuns(runs []run, whole run, length int) []run {
	samples := max(whole.to-whole.from, 0)
	if length == 0 {
		length = max(samples, 1)
	}
	count := (samples + length - 1) / length
	for i := range count {
		runs = append(runs, run{
			experiment: whole.experiment,
			from:       whole.from + i*samples/count,
			to:         whole.from + (i+1)*samples/count,
		})
	}
	return runs
}

// outputDeviations returns each output's standard deviation, or 1 for a constant.
func outputDeviations(experiments []Data) []float64 {
	var deviations []float64
	for output := range experiments[0].Y {
		spread := deviation(outputSamples(experiments, output))
		if spread == 0 {
			spread = 1
		}
		deviations = append(deviations, spread)
	}
	return deviations
}

func (r *runner) variance(output int) float64 {
	return r.deviations[output] * r.deviations[output]
}

// samples returns how many are simulated in all runs together.
func (r *runner) samples() int {
	count := 0
	for _, one := range r.runs {
		count += one.to - one.from
	}
	return count
}

// offsetIndex returns where the offset of an output at a lag before the i-th run is kept.
func (r *runner) offsetIndex(i, output, lag int) int {
	return (i*len(r.outputs)+output)*r.depth + lag - 1
}

// begin sets the outputs that start the i-th run, and binds the program to it.
func (r *runner) begin(i int) {
	one := r.runs[i]
	d := r.experiments[one.experiment]
	simulated := r.simulated[one.experiment]
	for output, y := range simulated {
		for lag := 1; lag <= r.depth; lag++ {
			y[one.from-lag] = d.Y[output][one.from-lag]
			if r.offsets != nil {
				y[one.from-lag] += r.offsets[r.offsetIndex(i, output, lag)]
			}
		}
	}
	r.bind(d.U, simulated)
}

// cost makes every run with the present weights. It returns the sum of the squared errors,
// each over its output's variance, or +Inf if a run diverges. An estimated start counts too,
// as the error of the sample that it replaces.
func (r *runner) cost() float64 {
	var sum float64
	for i, one := range r.runs {
		r.begin(i)
		simulated := r.simulated[one.experiment]
		r.work += int64(one.to-one.from) * r.workPerSample()
		if err := r.run(simulated, nil, one.from, one.to); err != nil {
			return math.Inf(1)
		}
		for output, y := range simulated {
			measured := r.experiments[one.experiment].Y[output]
			var squares float64
			for k := one.from; k < one.to; k++ {
				e := y[k] - measured[k]
				squares += e * e
			}
			sum += squares / r.variance(output)
		}
	}
	for i, offset := range r.offsets {
		sum += offset * offset / r.variance(r.outputOfOffset(i))
	}
	return sum
}

func (r *runner) outputOfOffset(index int) int { return index / r.depth % len(r.outputs) }

// workPerSample estimates the nanoseconds that simulating one sample takes.
func (r *runner) workPerSample() int64 {
	return int64(15 + len(r.values) + len(r.weights) + 10*len(r.calls))
}

// clone returns a copy of the model that shares no memory with it, without noise models.
func (m *Model) clone() *Model {
	c := &Model{
		Inputs:     slices.Clone(m.Inputs),
		Outputs:    slices.Clone(m.Outputs),
		SampleTime: m.SampleTime,
	}
	for _, e := range m.Equations {
		c.Equations = append(c.Equations, Equation{
			Terms:  slices.Clone(e.Terms),
			Theta:  slices.Clone(e.Theta),
			Limits: e.Limits.clone(),
		})
	}
	return c
}
