package online

import (
	"math"

	"github.com/hotune/hotune/narx/internal/adapt"
	"github.com/hotune/hotune/narx/internal/series"
)

// Step learns from one sample, and returns each output's prediction error ŷ − y.
func (o *Identifier) Step(u, y []float64) ([]float64, error) {
	if err := o.checkMade(); err != nil {
		return nil, err
	}
	r := o.regressor
	o.refused = o.refused[:0]
	phi, err := r.Peek(u, y)
	if err != nil {
		if len(u) == len(r.U) && len(y) == len(r.Y) {
			o.refused = append(o.refused, u...)
			o.refused = append(o.refused, y...)
		}
		return nil, err
	}
	var affected int // the coming rows whose lags will hold a prediction
	isWild := false
	for i, learner := range o.learners {
		if phi == nil {
			o.errors[i] = -y[i]
			continue
		}
		outcome, err := learner.Step(phi, y[i], o.guessedRows > 0)
		if err != nil {
			return nil, atOutput(i, len(y), err)
		}
		o.errors[i] = outcome.Error
		isWild = isWild || outcome.Verdict != adapt.Sound
		if outcome.Verdict == adapt.WildOutput {
			r.Y[i][r.Next] = outcome.Prediction
			affected = o.outputLag
		}
	}
	if isWild {
		o.setAside++
	}
	o.advance(affected)
	return o.errors, nil
}

// advance makes the present sample part of the past. So many coming rows depend on a guess in it.
func (o *Identifier) advance(affected int) {
	o.guessedRows = max(o.guessedRows-1, affected)
	o.regressor.Advance()
}

// Gap stands in for a missing sample. If it cannot, the lags must fill again.
func (o *Identifier) Gap() {
	if !o.bridge() {
		o.regressor.Gap()
		o.guessedRows = 0
	}
	o.refused = o.refused[:0]
	for _, learner := range o.learners {
		learner.Skip()
	}
}

// bridge adds a sample to the past, with the latest inputs and the predicted outputs in
// place of those that are not known. It reports false if the lags are still filling, or
// if a prediction overflows.
func (o *Identifier) bridge() bool {
	r := o.regressor
	if r.Next == 0 || r.Next < r.Program.Lag {
		return false
	}
	var affected int
	for i, channel := range r.U {
		x, ok := o.known(i)
		if !ok {
			x = channel[r.Next-1]
			affected = max(affected, o.inputLag)
		}
		channel[r.Next] = x
	}
	phi, err := r.Present()
	if err != nil {
		return false
	}
	for i, learner := range o.learners {
		x, ok := o.known(len(r.U) + i)
		if !ok {
			x = learner.Predict(phi)
			affected = max(affected, o.outputLag)
		}
		if !inRange(x) {
			return false
		}
		r.Y[i][r.Next] = x
	}
	o.advance(affected)
	return true
}

// known returns a value of the sample that was just refused, if there is one and it is usable.
func (o *Identifier) known(index int) (x float64, ok bool) {
	if len(o.refused) == 0 {
		return 0, false
	}
	return o.refused[index], inRange(o.refused[index])
}

func inRange(x float64) bool { return math.Abs(x) < series.Huge }
