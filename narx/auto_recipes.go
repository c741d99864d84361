package narx

import (
	"fmt"
	"slices"
)

// recipe says how to make models from data, by several related methods that share
// their work. The model of the i-th method is the recipe's variant i.
type recipe struct {
	lags     lagSet
	methods  []string // a description of each
	isLinear bool     // whether it makes linear models with dynamics
	// fit returns at least the first count variants. One that cannot be made is nil
	// or missing: that is no error, only a candidate that loses.
	fit func(data []Data, count int) []*Model
}

// variantOf returns one of the models that a recipe's fit returned, or nil.
func variantOf(models []*Model, variant int) *Model {
	if variant >= len(models) {
		return nil
	}
	return models[variant]
}

// The search refines less thoroughly than [Refine] does.
const (
	searchIterations = 25
	searchTolerance  = 1e-4
)

// quicklyRefined returns a refined copy of m, or nil if m is nil or does not suit the data.
func (s *search) quicklyRefined(m *Model, data []Data) *Model {
	r, err := newRefiner(m, data)
	if err != nil {
		return nil
	}
	r.watcher = watcher{ctx: s.ctx}
	r.minimise(searchIterations, searchTolerance)
	return r.model()
}

// linearRecipe fits a linear model by least squares, and then refines it.
func (s *search) linearRecipe(lags lagSet) *recipe {
	return &recipe{
		lags:     lags,
		methods:  []string{"linear, least squares", "linear, refined"},
		isLinear: lags.na > 0,
		fit: func(data []Data, _ int) []*Model {
			m := s.fitLinear(lags, nil, data)
			return []*Model{m, s.quicklyRefined(m, data)}
		},
	}
}

// fitLinear returns the least-squares model in the linear terms, any extra ones and the
// constant, or nil if there is none.
func (s *search) fitLinear(lags lagSet, extra []Term, data []Data) *Model {
	structure := s.structure(lags, 1)
	structure.Extra = extra
	terms, err := structure.Terms()
	if err != nil {
		return nil
	}
	result, err := FitContext(s.ctx, terms, FitOptions{LeastSquares: true}, data...)
	if err != nil {
		return nil
	}
	for output, rails := range s.rails {
		result.Model.Equations[output].Limits = rails.clone()
	}
	return result.Model
}

// probeRecipe makes the small model that judges delays and rails. It has the inputs'
// squares, without which it would be blind to an even nonlinearity.
func (s *search) probeRecipe(delays []int) *recipe {
	order := min(2, s.maxOrder)
	lags := lagSet{na: order, nb: order, delays: delays}
	var squares []Term
	for input, delay := range delays {
		for _, lag := range Lags(delay, order) {
			v := U(lag).Of(input)
			squares = append(squares, Product(v, v))
		}
	}
	return &recipe{
		lags:    lags,
		methods: []string{"probe"},
		fit: func(data []Data, _ int) []*Model {
			m := s.fitLinear(lags, squares, data)
			return []*Model{s.quicklyRefined(m, data)}
		},
	}
}

// oneStepRecipe fits by least squares the terms that BIC selects from a dictionary, and
// all of its terms.
func (s *search) oneStepRecipe(lags lagSet, d dictionary) *recipe {
	return &recipe{
		lags: lags,
		methods: []string{
			d.name + ", selected by BIC, least squares",
			d.name + ", all terms, least squares",
		},
		fit: func(data []Data, _ int) []*Model { return s.fitSelectedAndAll(d.terms, data) },
	}
}

// fitSelectedAndAll returns the two variants of a one-step recipe, from one pass over
// the data for each output. It returns nil unless there are two rows for every term.
func (s *search) fitSelectedAndAll(terms []Term, data []Data) []*Model {
	inputs, outputs := data[0].names()
	selected := &Model{Inputs: inputs, Outputs: outputs}
	all := &Model{Inputs: inputs, Outputs: outputs}
	w := watcher{ctx: s.ctx}
	for output := range outputs {
		r, err := newRegression(terms, output, data)
		if err != nil {
			return nil
		}
		triangle, err := r.compress(w)
		if err != nil || triangle.Rows < 2*len(terms) {
			return nil
		}
		selection, err := selectTerms(triangle, terms, SelectOptions{Criterion: BIC}, w)
		if err != nil {
			return nil
		}
		kept := sorted(selection.Indices)
		keptSpectrum, err := triangle.Only(kept).Decompose()
		if err != nil {
			return nil
		}
		fullSpectrum, err := triangle.Decompose()
		if err != nil {
			return nil
		}
		selected.Equations = append(selected.Equations, Equation{
			Terms:  pick(terms, kept),
			Theta:  keptSpectrum.LeastSquares(),
			Limits: s.rails[output].clone(),
		})
		all.Equations = append(all.Equations, Equation{
			Terms:  slices.Clone(terms),
			Theta:  fullSpectrum.LeastSquares(),
			Limits: s.rails[output].clone(),
		})
	}
	return []*Model{selected, all}
}

// refinedRecipe makes a candidate's model and then refines it.
func (s *search) refinedRecipe(c Candidate) *recipe {
	return &recipe{
		lags:    c.recipe.lags,
		methods: []string{c.recipe.methods[c.variant] + ", then refined"},
		fit: func(data []Data, _ int) []*Model {
			models := c.recipe.fit(data, c.variant+1)
			m := variantOf(models, c.variant)
			return []*Model{s.quicklyRefined(m, data)}
		},
	}
}

// grownRecipe starts from the refined linear model and adds, one at a time, the term
// that lowers the free-run error most. Unlike one-step selection it is not misled
// by measurement noise, and every model on its way is stable on the data.
func (s *search) grownRecipe(lags lagSet, d dictionary) *recipe {
	const mostAdded = 10
	var methods []string
	for added := 1; added <= mostAdded; added++ {
		method := fmt.Sprintf("%s, up to %d nonlinear terms chosen and fitted on free-run error",
			d.name, added)
		methods = append(methods, method)
	}
	return &recipe{
		lags:    lags,
		methods: methods,
		fit: func(data []Data, count int) []*Model {
			linear := s.quicklyRefined(s.fitLinear(lags, nil, data), data)
			if linear == nil {
				return nil
			}
			return s.grow(linear, d, data, count)
		},
	}
}

// grow returns count models, each with one more term of the dictionary than the one
// before. Once a term has gained less than 1%, or none is left, the last model repeats.
func (s *search) grow(linear *Model, d dictionary, data []Data, count int) []*Model {
	const leastGain = 0.01
	r, err := newRefiner(widened(linear, d), data)
	if err != nil {
		return nil
	}
	r.watcher = watcher{ctx: s.ctx}
	r.active = 0
	for position, t := range r.terms {
		_, isLinear := t.linear()
		if isLinear || t.isConstant() {
			r.activate(position)
		}
	}

	var models []*Model
	cost := r.cost()
	for len(models) < count && r.activateBest() {
		previous := cost
		cost = r.minimise(searchIterations, searchTolerance)
		models = append(models, r.model())
		worthwhile := cost < (1-leastGain)*previous
		if !worthwhile {
			break
		}
	}
	for len(models) < count {
		models = append(models, r.model())
	}
	return models
}

// widened returns a linear model with all the terms of a dictionary on the same lags.
// The new ones have θ = 0, so it behaves as before.
func widened(linear *Model, d dictionary) *Model {
	wide := &Model{Inputs: linear.Inputs, Outputs: linear.Outputs}
	for _, e := range linear.Equations {
		constant := len(e.Theta) - 1
		theta := make([]float64, len(d.terms))
		copy(theta, e.Theta[:constant])
		theta[len(theta)-1] = e.Theta[constant]
		equation := Equation{Terms: d.terms, Theta: theta, Limits: e.Limits}
		wide.Equations = append(wide.Equations, equation)
	}
	return wide
}
