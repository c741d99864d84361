package simulate

import (
	"slices"

	"github.com/hotune/hotune/narx/internal/movavg"
	"github.com/hotune/hotune/narx/internal/series"
)

// noisePredictor runs a simulator with the help of its equations' noise models. Without any
// it only runs the simulator.
type noisePredictor struct {
	*Simulator
	// By output, and then by sample; nil without a noise model.
	predictors []movavg.Predictor
	errors     [][]float64 // one step ahead, as far as they are known
	carried    [][]float64 // what those errors add to the present run
}

func (s *Simulator) noisePredictor(samples int) noisePredictor {
	p := noisePredictor{Simulator: s}
	hasNoise := func(o Output) bool { return len(o.noise) > 0 }
	if !slices.ContainsFunc(s.Outputs, hasNoise) {
		return p
	}
	for _, o := range s.Outputs {
		p.predictors = append(p.predictors, movavg.NewPredictor(o.noise, samples))
	}
	p.errors = series.Zeros(len(s.Outputs), samples)
	p.carried = series.Zeros(len(s.Outputs), samples)
	return p
}

// predictFrom writes samples from … to−1 of y, to which the program must be bound. It
// knows the errors before the first of them, and expects the later ones to be zero.
func (p noisePredictor) predictFrom(y [][]float64, from, to int) error {
	for output, e := range p.errors {
		for k := from; k < to; k++ {
			weights := p.predictors[output].Weights(k - p.Lag)
			p.carried[output][k] = movavg.CarriedOver(weights, e, k, from)
		}
	}
	return p.Run(y, p.carried, from, to)
}

// correct puts a measurement in the place of the one-step prediction y[output][k], and
// notes the error.
func (p noisePredictor) correct(y [][]float64, output, k int, measured float64) {
	if p.errors != nil {
		p.errors[output][k] = measured - y[output][k]
	}
	y[output][k] = measured
}
