package narx

import (
	"fmt"
	"slices"
	"strings"
)

// lagSet is the lags that a candidate of [Auto] uses. With na = 0 it has none at all.
type lagSet struct {
	na     int   // each output enters at lags 1 … na
	nb     int   // each input enters at nb consecutive lags
	delays []int // the first of those, for each input
}

func (l lagSet) String() string {
	if l.na == 0 {
		return "no lags"
	}
	parts := []string{fmt.Sprint("output lags ", Lags(1, l.na))}
	for _, delay := range l.delays {
		parts = append(parts, fmt.Sprint("input lags ", Lags(delay, l.nb)))
	}
	return strings.Join(parts, ", ")
}

// equal reports whether two sets hold the same lags. Without inputs, nb does not count.
func (l lagSet) equal(other lagSet) bool {
	if l.na != other.na || !slices.Equal(l.delays, other.delays) {
		return false
	}
	return l.nb == other.nb || len(l.delays) == 0
}

// structure returns the polynomial of a degree in the lags, with a constant.
func (s *search) structure(lags lagSet, degree int) Structure {
	structure := Structure{NA: lags.na, Outputs: s.outputs, Degree: degree, Constant: true}
	for _, delay := range lags.delays {
		structure.ULags = append(structure.ULags, Lags(delay, lags.nb))
	}
	return structure
}

// dictionary is a named set of terms from which a nonlinear model is chosen. It begins
// with the linear terms and ends with the constant.
type dictionary struct {
	name  string
	terms []Term
}

// dictionaries returns those on the lags that are small enough to search.
func (s *search) dictionaries(lags lagSet) []dictionary {
	if s.maxDegree < 2 {
		return nil
	}
	var all []dictionary
	for degree := 2; degree <= min(s.maxDegree, MaxDegree); degree++ {
		name := fmt.Sprint("degree ", degree)
		all = appendIfSearchable(all, name, s.structure(lags, degree))
	}

	quadratic := s.structure(lags, 2)
	vars, err := quadratic.Vars()
	if err != nil {
		return all // there are too many signals
	}
	for _, v := range vars {
		gain := 1 / s.typicalSize(v) // so that tanh bends within the signal's range
		quadratic.Extra = append(quadratic.Extra, Abs(v), SignedRoot(v), Tanh(v, gain))
	}
	return appendIfSearchable(all, "degree 2 with abs, signed root and tanh", quadratic)
}

// appendIfSearchable appends the structure's dictionary, unless that is too large or
// holds only the constant.
func appendIfSearchable(all []dictionary, name string, structure Structure) []dictionary {
	const mostTerms = 250
	terms, err := structure.Terms()
	if err != nil || len(terms) > mostTerms || len(terms) == 1 {
		return all
	}
	return append(all, dictionary{name: name, terms: terms})
}

// typicalSize returns a signal's root mean square over the first stretch of the search,
// or 1 if it is zero there.
func (s *search) typicalSize(v Var) float64 {
	first := s.validator.stretches[0]
	channels := first.Y
	if v.Input {
		channels = first.U
	}
	size := rootMeanSquare(channels[v.Channel])
	if size == 0 {
		return 1
	}
	return size
}
