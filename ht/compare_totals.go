package ht

import (
	"math"

	"gonum.org/v1/gonum/stat"
)

// comparisonTotals gathers the runs of a comparison.
type comparisonTotals struct {
	experiment        *Experiment
	param, prediction []squaredErrors // one for each contender
}

func newComparisonTotals(experiment *Experiment, contenders []Contender) *comparisonTotals {
	empty := func(name string) squaredErrors {
		return squaredErrors{
			name:    name,
			mean:    make([]float64, experiment.Steps),
			scatter: make([]float64, experiment.Steps),
		}
	}
	t := &comparisonTotals{experiment: experiment}
	for _, c := range contenders {
		t.param = append(t.param, empty(c.Name))
		t.prediction = append(t.prediction, empty(c.Name))
	}
	return t
}

func (t *comparisonTotals) add(run *comparisonRun) {
	for i, e := range run.entries {
		t.param[i].add(e.param, t.experiment.From, t.experiment.To)
		t.prediction[i].add(e.prediction, t.experiment.From, t.experiment.To)
	}
}

func (t *comparisonTotals) comparison() *Comparison {
	c := &Comparison{Runs: t.experiment.Runs, From: t.experiment.From, To: t.experiment.To}
	for i := range t.param {
		c.ParamError = append(c.ParamError, t.param[i].curve(&t.param[0]))
		c.PredictionError = append(c.PredictionError, t.prediction[i].curve(&t.prediction[0]))
	}
	return c
}

// squaredErrors gathers one kind of squared error of one contender over the runs.
type squaredErrors struct {
	name     string
	mean     []float64 // over the runs, at each sample
	scatter  []float64 // the sum of squared deviations from that mean
	overall  []float64 // each run's mean over the samples From … To
	diverged int
}

// add takes in a run by Welford's method.
func (s *squaredErrors) add(squares []float64, from, to int) {
	s.overall = append(s.overall, stat.Mean(squares[from-1:to], nil))
	if math.IsInf(squares[len(squares)-1], 1) {
		s.diverged++
	}
	runs := float64(len(s.overall))
	for i, square := range squares {
		deviation := square - s.mean[i]
		s.mean[i] += deviation / runs
		s.scatter[i] += deviation * (square - s.mean[i])
	}
}

// curve returns the errors as roots of mean squares, and their ratio to those of first.
func (s *squaredErrors) curve(first *squaredErrors) LearningCurve {
	c := LearningCurve{
		Name:          s.name,
		Diverged:      s.diverged,
		RMS:           make([]float64, len(s.mean)),
		StdErr:        make([]float64, len(s.mean)),
		Overall:       math.Inf(1),
		OverallStdErr: math.NaN(),
		Ratio:         math.NaN(),
		RatioStdErr:   math.NaN(),
	}
	runs := float64(len(s.overall))
	for i, mean := range s.mean {
		c.RMS[i], c.StdErr[i] = rootOfMean(mean, s.scatter[i]/(runs-1), runs)
	}
	if s.diverged > 0 {
		return c
	}
	mean, variance := stat.MeanVariance(s.overall, nil)
	c.Overall, c.OverallStdErr = rootOfMean(mean, variance, runs)
	if first.diverged == 0 {
		c.Ratio, c.RatioStdErr = rootOfRatio(s.overall, first.overall)
	}
	return c
}

// rootOfMean returns the root of a mean over runs whose values have the given variance,
// and its standard error by the delta method: d√m = dm/(2√m).
func rootOfMean(mean, variance, runs float64) (root, stdErr float64) {
	if !finite(mean) {
		return math.Inf(1), math.NaN()
	}
	if mean == 0 {
		return 0, 0
	}
	root = math.Sqrt(mean)
	return root, math.Sqrt(variance/runs) / (2 * root)
}

// rootOfRatio returns r = √(ā/b̄) for paired values, and its standard error by the delta
// method: dr/r = (dā/ā − db̄/b̄)/2. What a and b have in common in a run cancels.
func rootOfRatio(a, b []float64) (root, stdErr float64) {
	meanA := stat.Mean(a, nil)
	meanB := stat.Mean(b, nil)
	differences := make([]float64, len(a))
	for i := range differences {
		differences[i] = a[i]/meanA - b[i]/meanB
	}
	root = math.Sqrt(meanA / meanB)
	return root, root / 2 * stat.StdErr(stat.StdDev(differences, nil), float64(len(a)))
}
