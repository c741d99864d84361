package model

import (
	"fmt"
	"math"
	"strings"

	"github.com/hotune/hotune/narx/internal/series"
)

// Limits bound an output. Use ±math.MaxFloat64 for a side that is free.
type Limits struct {
	Low  float64 `json:"low"`
	High float64 `json:"high"`
}

// String describes the range in words, such as "at most 10".
func (l Limits) String() string {
	switch {
	case l.Low == -math.MaxFloat64:
		return fmt.Sprintf("at most %g", l.High)
	case l.High == math.MaxFloat64:
		return fmt.Sprintf("at least %g", l.Low)
	}
	return fmt.Sprintf("from %g to %g", l.Low, l.High)
}

// asRange is String, in words that can follow "clipped to".
func (l Limits) asRange() string {
	return strings.Replace(l.String(), "from ", "the range ", 1)
}

// Clip returns the value within the limits that is nearest to x.
func (l Limits) Clip(x float64) float64 { return min(max(x, l.Low), l.High) }

func (l Limits) isRange() bool {
	return series.Finite(l.Low) && series.Finite(l.High) && l.Low < l.High
}

// Clone returns a copy of the limits, or nil for none.
func (l *Limits) Clone() *Limits {
	if l == nil {
		return nil
	}
	return &Limits{Low: l.Low, High: l.High}
}
