package narx

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
)

// lagSet is na lags of each output, and nb of each input from its own first.
type lagSet struct {
	na, nb int
	first  []int
}

func (l lagSet) String() string {
	if l.na == 0 {
		return "no lags"
	}
	parts := []string{fmt.Sprint("output lags ", Lags(1, l.na))}
	for _, first := range l.first {
		parts = append(parts, fmt.Sprint("input lags ", Lags(first, l.nb)))
	}
	return strings.Join(parts, ", ")
}

func (s *autoSearch) structure(l lagSet, degree int) Structure {
	structure := Structure{NA: l.na, Outputs: len(s.deviations), Degree: degree, Constant: true}
	for _, first := range l.first {
		structure.ULags = append(structure.ULags, Lags(first, l.nb))
	}
	return structure
}

// A recipe makes a model by each of several related methods.
type recipe struct {
	lags     lagSet
	methods  []string
	isLinear bool
	// fit returns at least the first count models. One that cannot be made is nil
	// or missing.
	fit func(data []Data, count int) []*Model
}

type dictionary struct {
	name  string
	terms []Term
}

// dictionaries returns the sets of nonlinear candidates that are small enough to search.
func (s *autoSearch) dictionaries(lags lagSet) (all []dictionary) {
	const mostCandidates = 250
	add := func(name string, structure Structure) {
		if terms, err := structure.Terms(); err == nil && len(terms) <= mostCandidates && len(terms) > 1 {
			all = append(all, dictionary{name, terms})
		}
	}
	for degree := 2; degree <= min(s.MaxDegree, MaxDegree); degree++ {
		add(fmt.Sprint("degree ", degree), s.structure(lags, degree))
	}
	if s.MaxDegree > 1 {
		static := s.structure(lags, 2)
		vars, _ := static.Vars() // add meets the same error
		for _, v := range vars {
			signal := s.sample[0].Y
			if v.Input {
				signal = s.sample[0].U
			}
			rms := floats.Norm(signal[v.Channel], 2) / math.Sqrt(float64(s.sample[0].Len()))
			static.Extra = append(static.Extra, Abs(v), SignedRoot(v), Tanh(v, 1/cmp.Or(rms, 1)))
		}
		add("degree 2 with abs, signed root and tanh", static)
	}
	return all
}

// The search refines less thoroughly than Refine does.
const searchIterations, searchTolerance = 25, 1e-4

func quicklyRefined(m *Model, data []Data) *Model {
	if m == nil {
		return nil
	}
	r, err := newRefiner(m, data)
	if err != nil {
		return nil
	}
	r.minimise(searchIterations, searchTolerance)
	return r.model(m)
}

func (s *autoSearch) fitLinear(lags lagSet, extra []Term, data []Data) *Model {
	structure := s.structure(lags, 1)
	structure.Extra = extra
	terms, err := structure.Terms()
	if err != nil {
		return nil
	}
	result, err := Fit(terms, FitOptions{LeastSquares: true}, data...)
	if err != nil {
		return nil
	}
	for output, rails := range s.rails {
		result.Model.Equations[output].Limits = rails
	}
	return result.Model
}

func (s *autoSearch) linear(lags lagSet) *recipe {
	return &recipe{lags, []string{"linear, least squares", "linear, refined"}, lags.na > 0, func(data []Data, _ int) []*Model {
		m := s.fitLinear(lags, nil, data)
		return []*Model{m, quicklyRefined(m, data)}
	}}
}

// probe is the model that looks for a delay. It has the inputs' squares, without
// which it would be blind to an even nonlinearity.
func (s *autoSearch) probe(lags lagSet) *recipe {
	var squares []Term
	for input, first := range lags.first {
		for _, lag := range Lags(first, lags.nb) {
			squares = append(squares, Product(U(lag).Of(input), U(lag).Of(input)))
		}
	}
	return &recipe{lags, []string{"probe"}, false, func(data []Data, _ int) []*Model {
		return []*Model{quicklyRefined(s.fitLinear(lags, squares, data), data)}
	}}
}

// oneStep is least squares on the terms that BIC selects, and on all of them.
func (s *autoSearch) oneStep(lags lagSet, d dictionary) *recipe {
	methods := []string{d.name + ", selected by BIC, least squares", d.name + ", all terms, least squares"}
	return &recipe{lags, methods, false, func(data []Data, _ int) []*Model {
		models := []*Model{new(Model), new(Model)}
		for output := range data[0].Y {
			r, err := newRegression(d.terms, output, data)
			if err != nil {
				return nil
			}
			t, err := r.compress(nil)
			if err != nil || t.Rows < 2*len(d.terms) {
				return nil
			}
			selection, err := selectTerms(t, d.terms, SelectOptions{Criterion: BIC})
			if err != nil {
				return nil
			}
			for i, kept := range [][]int{slices.Sorted(slices.Values(selection.Indices)), Lags(0, len(d.terms))} {
				spectrum, err := t.Only(kept).Decompose()
				if err != nil {
					return nil
				}
				models[i].Inputs, models[i].Outputs = data[0].names()
				models[i].Equations = append(models[i].Equations, Equation{pick(d.terms, kept), spectrum.LeastSquares(), s.rails[output]})
			}
		}
		return models
	}}
}

// refined is a candidate followed by refinement.
func refined(c Candidate) *recipe {
	return &recipe{c.recipe.lags, []string{c.recipe.methods[c.variant] + ", then refined"}, false, func(data []Data, _ int) []*Model {
		if models := c.recipe.fit(data, c.variant+1); c.variant < len(models) {
			return []*Model{quicklyRefined(models[c.variant], data)}
		}
		return nil
	}}
}

// grown starts from the refined linear model and adds, one at a time, the term
// that lowers the free-run error most. Unlike one-step selection it is not misled
// by measurement noise, and every model on its way is stable on the data.
func (s *autoSearch) grown(lags lagSet, d dictionary) *recipe {
	const mostAdded, leastGain = 10, 0.01
	var methods []string
	for added := 1; added <= mostAdded; added++ {
		methods = append(methods, fmt.Sprintf("%s, up to %d nonlinear terms chosen and fitted on free-run error", d.name, added))
	}
	return &recipe{lags, methods, false, func(data []Data, count int) (models []*Model) {
		start := quicklyRefined(s.fitLinear(lags, nil, data), data)
		if start == nil {
			return nil
		}
		// A dictionary begins with the linear terms and ends with the constant.
		full, linearTerms := start.clone(), len(start.Equations[0].Terms)-1
		for i, e := range start.Equations {
			theta := make([]float64, len(d.terms))
			copy(theta, e.Theta[:linearTerms])
			theta[len(theta)-1] = e.Theta[linearTerms]
			full.Equations[i] = Equation{d.terms, theta, e.Limits}
		}
		r, err := newRefiner(full, data)
		if err != nil {
			return nil
		}
		r.active = 0
		for j, t := range r.terms {
			if _, linear := t.linear(); linear || len(t.factors) == 0 {
				r.activate(j)
			}
		}
		cost, growing := r.cost(), true
		for len(models) < count {
			if growing = growing && r.activateBest(); growing {
				previous := cost
				cost = r.minimise(searchIterations, searchTolerance)
				growing = cost < (1-leastGain)*previous
			}
			models = append(models, r.model(full))
		}
		return models
	}}
}
