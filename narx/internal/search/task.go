package search

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/hotune/hotune/narx/internal/crossval"
	"github.com/hotune/hotune/narx/internal/dataset"
	"github.com/hotune/hotune/narx/internal/model"
	"github.com/hotune/hotune/narx/internal/term"
)

// searchBudget bounds the work of [Auto], in about nanoseconds on one core. Work is counted
// and not timed, so the result does not depend on the machine.
const searchBudget = 50e9

// task is data to be searched, and the limits of that search.
type task struct {
	ctx      context.Context // once it is cancelled, every candidate fails at once
	options  Options
	segments []dataset.Data // without gaps
	budget   float64
	ownOrder bool  // whether the caller has limited the order
	horizon  int   // the length of the runs that score a candidate; 0 for free runs
	delays   []int // each input's first lag; nil if they are to be found
}

// solution is the result of a task.
type solution struct {
	Result
	errors    crossval.Errors     // of the chosen candidate
	trial     *trial              // nil if there is one for each output
	validator *crossval.Validator // that gave them
}

// solve searches several outputs both apart and together. Apart, each has few parameters and
// its own delays; together, one can act on another.
func (t task) solve() (*solution, error) {
	if len(t.segments) == 0 || len(t.segments[0].Y) == 1 || len(t.segments[0].U) == 0 {
		return t.solveTogether()
	}
	const shareApart = 0.75
	separate := t
	separate.budget *= shareApart
	apart, err := separate.solveApart()
	if err != nil {
		return nil, err
	}

	t.budget -= separate.budget
	t.delays = earliestDelays(apart.Edges)
	together, err := t.solveTogether()
	if err != nil {
		return nil, err
	}
	if together.Horizon > 0 {
		return together, nil
	}
	ranked := []*solution{apart, together}
	if together.Chosen.Terms < apart.Chosen.Terms {
		slices.Reverse(ranked)
	}
	best := ranked[0]
	if !together.validator.AboutAsGood(best.errors, ranked[1].errors) {
		best = ranked[1]
	}
	best.Candidates = append(slices.Clone(together.Candidates), apart.Chosen)
	rank(best.Candidates)
	return best, nil
}

// solveTogether searches on free runs, and again on short ones if free runs cannot judge
// the plant.
func (t task) solveTogether() (*solution, error) {
	s, err := t.search()
	if err != nil {
		return nil, err
	}
	free, err := s.finish()
	if err != nil {
		return nil, err
	}
	t.horizon = s.suitableHorizon(free)
	if t.horizon == 0 {
		return free, nil
	}
	t.budget = max(t.budget-s.spent(), t.budget/3)
	s, err = t.search()
	if err != nil {
		return nil, err
	}
	return s.finish()
}

// solveApart gives each output a model of its own, in its own past and the inputs.
func (t task) solveApart() (*solution, error) {
	inputs, outputs := t.segments[0].Names()
	joined := &solution{}
	joined.Model = &model.Model{Inputs: inputs, Outputs: outputs}
	var methods []string
	for output, name := range outputs {
		one := t
		one.budget /= float64(len(outputs))
		one.segments = onlyOutput(t.segments, output)
		one.options.Progress = func(stage string, done, total int) {
			t.options.Progress.Report(name+": "+stage, done, total)
		}
		s, err := one.search()
		if err != nil {
			return nil, err
		}
		part, err := s.finish()
		if err != nil {
			return nil, fmt.Errorf("searching for %s: %w", name, err)
		}

		equation := part.Model.Equations[0]
		for i, term := range equation.Terms {
			equation.Terms[i] = ofOutput(term, output)
		}
		joined.Model.Equations = append(joined.Model.Equations, equation)
		joined.Edges = append(joined.Edges, part.Edges...)
		joined.Chosen.Terms += part.Chosen.Terms
		methods = append(methods, name+" alone: "+part.Chosen.Method)
		for fold, e := range part.errors {
			share := e / math.Sqrt(float64(len(outputs)))
			joined.errors[fold] = math.Hypot(joined.errors[fold], share)
		}
	}
	joined.Chosen.Method = strings.Join(methods, ". ")
	joined.Chosen.NRMSE = joined.errors.Mean()
	return joined, nil
}

// onlyOutput returns the data with all its inputs and one of its outputs.
func onlyOutput(segments []dataset.Data, output int) []dataset.Data {
	var single []dataset.Data
	for _, d := range segments {
		_, names := d.Names()
		d.Y = d.Y[output : output+1]
		d.Outputs = names[output : output+1]
		single = append(single, d)
	}
	return single
}

// ofOutput returns the term with every past output taken from the given channel.
func ofOutput(t term.Term, output int) term.Term {
	factors := slices.Clone(t.Factors)
	for i, f := range factors {
		factors[i].Args = slices.Clone(f.Args)
		for j, v := range f.Args {
			if !v.Input {
				factors[i].Args[j] = v.Of(output)
			}
		}
	}
	return term.Term{Factors: factors}
}

// earliestDelays returns the first lag at which each input reaches any output.
func earliestDelays(edges []Edges) []int {
	delays := slices.Clone(edges[0].Lags.Delays)
	for _, e := range edges {
		for input, delay := range e.Lags.Delays {
			delays[input] = min(delays[input], delay)
		}
	}
	return delays
}
