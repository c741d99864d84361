package search

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/hotune/hotune/narx/internal/dataset"
	"github.com/hotune/hotune/narx/internal/series"
	"github.com/hotune/hotune/narx/internal/term"
)

// dictionary is a named set of nonlinear terms, from which a model takes some.
type dictionary struct {
	name  string
	terms []term.Term
}

// quantity is what a nonlinear term is made from: a lagged signal, or its latest change.
type quantity struct {
	term.Var
	isChange bool
	centre   float64   // what a signal far from zero is measured from; else 0
	size     float64   // the root mean square about that, or 1 if that is 0
	samples  []float64 // in rising order
}

// levelOf returns the signal itself. If zero lies far outside its range, its powers would
// all be nearly straight lines, so it is then measured from its mean.
func (s *search) levelOf(v term.Var) quantity {
	q := quantity{Var: v, samples: s.sortedSamples(v, false)}
	low := q.samples[0]
	high := q.samples[len(q.samples)-1]
	if width := high - low; width > 0 && (low > width || -high > width) {
		q.centre = roundedTo(stat.Mean(q.samples, nil), width)
	}
	return q.sized()
}

func (s *search) changeOf(v term.Var) quantity {
	return quantity{Var: v, isChange: true, samples: s.sortedSamples(v, true)}.sized()
}

// sortedSamples returns some of a signal's values or changes, in rising order.
func (s *search) sortedSamples(v term.Var, changes bool) []float64 {
	const most = 500
	data := s.validator.Whole.Subset
	stride := dataset.TotalLength(data)/most | 1
	var samples []float64
	for _, d := range data {
		x := d.Channel(v)
		for k := 1; k < len(x); k += stride {
			if changes {
				samples = append(samples, x[k]-x[k-1])
			} else {
				samples = append(samples, x[k])
			}
		}
	}
	slices.Sort(samples)
	return samples
}

func (q quantity) sized() quantity {
	about := slices.Clone(q.samples)
	floats.AddConst(-q.centre, about)
	q.size = series.RMS(about)
	if q.size < 1/series.Huge {
		q.size = 1
	}
	return q
}

// roundedTo keeps the digits of x down to about a hundredth of a size, so that terms are
// easy to read.
func roundedTo(x, size float64) float64 {
	digits := math.Floor(math.Log10(math.Abs(x))) - math.Floor(math.Log10(size)) + 2
	if !(digits >= 1) {
		return 0
	}
	rounded, _ := strconv.ParseFloat(fmt.Sprintf("%.*g", int(min(digits, 17)), x), 64)
	return rounded
}

func (q quantity) quantile(share float64) float64 {
	return stat.Quantile(share, stat.Empirical, q.samples, nil)
}

// of returns a built-in function of the quantity.
func (q quantity) of(function string, params ...float64) term.Term {
	if q.isChange {
		return term.OfChange(function, q.Var, params...)
	}
	return term.OfCentred(function, q.Var, q.centre, params...)
}

// value returns the quantity as a factor.
func (q quantity) value() term.Term {
	if !q.isChange && q.centre == 0 {
		return term.Linear(q.Var)
	}
	return q.of(term.Identity)
}

// dictionaries returns those on the lags that have at most so many terms.
func (s *search) dictionaries(lags LagSet, integrates bool, most int) []dictionary {
	if s.options.MaxDegree < 2 {
		return nil
	}
	var all []dictionary
	add := func(name string, terms []term.Term) {
		if len(terms) > 0 && len(terms) <= most {
			all = append(all, dictionary{name: name, terms: terms})
		}
	}
	var levels []quantity
	for _, v := range lags.vars(s.outputs) {
		levels = append(levels, s.levelOf(v))
	}
	if integrates {
		// An integrator never forgets an error and has no limits, so its terms must be safe
		// beyond the measured inputs. Products of those are not.
		inputs := slices.DeleteFunc(levels, func(q quantity) bool {
			return !q.Input || q.Lag != lags.Delays[q.Channel]
		})
		add("friction", s.frictionTerms())
		add("friction and bends", append(s.frictionTerms(), bends(inputs)...))
		return all
	}
	for degree := 2; degree <= min(s.options.MaxDegree, term.MaxDegree); degree++ {
		add(fmt.Sprint("degree ", degree), products(levels, degree, most))
	}
	add("degree 2 and bends", append(products(levels, 2, most), bends(levels)...))
	add("friction and hysteresis", s.motionTerms(lags))
	return all
}

// products returns all products of two or more of the quantities, up to a degree. It returns
// none if there would be more than most.
func products(quantities []quantity, degree, most int) []term.Term {
	if term.PolynomialSize(len(quantities), degree)-float64(len(quantities)+1) > float64(most) {
		return nil
	}
	var terms []term.Term
	var extend func(prefix term.Term, from, left int)
	extend = func(prefix term.Term, from, left int) {
		if left == 0 {
			terms = append(terms, prefix)
			return
		}
		for i := from; i < len(quantities); i++ {
			extend(prefix.Times(quantities[i].value()), i, left-1)
		}
	}
	for factors := 2; factors <= degree; factors++ {
		extend(term.Constant(), 0, factors)
	}
	return terms
}

// bends returns functions of one quantity each: smooth saturations, and corners at zero and
// at its quartiles, of which a dead zone or a stop is made.
func bends(quantities []quantity) []term.Term {
	var terms []term.Term
	for _, q := range quantities {
		terms = append(terms, q.of(term.SignedRoot), q.of(term.Tanh, 1/q.size))
		corners := []float64{q.centre}
		for _, share := range []float64{0.25, 0.5, 0.75} {
			corners = append(corners, roundedTo(q.quantile(share), q.size))
		}
		slices.Sort(corners)
		for _, corner := range slices.Compact(corners) {
			// With few samples on one side, a corner is a straight line with a wild end.
			if q.quantile(0.05) < corner && corner < q.quantile(0.95) {
				terms = append(terms, term.OfCentred(term.Abs, q.Var, corner))
			}
		}
	}
	return terms
}

// frictionTerms returns functions of each output's latest change, which is its speed.
func (s *search) frictionTerms() []term.Term {
	if s.options.MaxOrder < 2 {
		return nil // a change takes two lags
	}
	var terms []term.Term
	for output := range s.outputs {
		speed := s.changeOf(term.Y(1).Of(output))
		drag := speed.of(term.Abs).Times(speed.value())
		terms = append(terms, speed.of(term.Sign), speed.of(term.Abs), drag)
		terms = append(terms, smoothSigns(speed)...)
	}
	return terms
}

func smoothSigns(q quantity) []term.Term {
	const sharpness = 10 // in inverse sizes of the quantity
	return []term.Term{q.of(term.SignedRoot), q.of(term.Tanh, sharpness/q.size)}
}

// motionTerms returns functions of each signal's latest change, alone and times the latest
// levels and changes. Dry friction follows the sign of a change, and hysteresis its size.
func (s *search) motionTerms(lags LagSet) []term.Term {
	if s.options.MaxOrder < 2 {
		return nil
	}
	var changes, levels []quantity
	for _, v := range (LagSet{Na: 1, Nb: 1, Delays: lags.Delays}).vars(s.outputs) {
		changes = append(changes, s.changeOf(v))
		levels = append(levels, s.levelOf(v))
	}
	all := slices.Concat(changes, levels)

	const mostProducts = 100
	terms := products(all, min(3, s.options.MaxDegree), mostProducts)
	for _, change := range changes {
		terms = append(terms, smoothSigns(change)...)
		for _, switching := range []term.Term{change.of(term.Sign), change.of(term.Abs)} {
			terms = append(terms, switching)
			for _, q := range all {
				terms = append(terms, switching.Times(q.value()))
			}
		}
	}
	return terms
}
