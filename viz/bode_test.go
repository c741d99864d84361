package viz_test

import (
	"math"
	"strings"
	"testing"

	"github.com/hotune/hotune/viz"
)

type unitGain struct{}

func (unitGain) FrequencyResponse(_, _ int, frequencies []float64) ([]complex128, error) {
	gains := make([]complex128, len(frequencies))
	for i := range gains {
		gains[i] = 1
	}
	return gains, nil
}

func TestBodeNamesItsUnitOfFrequency(t *testing.T) {
	for unit, test := range map[string]struct {
		response viz.Response
		nyquist  float64
	}{
		"rad/sample":    {response: viz.Response{}, nyquist: math.Pi},
		"rad/s":         {response: viz.Response{SampleTime: 0.01}, nyquist: 100 * math.Pi},
		"cycles/sample": {response: viz.Response{Hertz: true}, nyquist: 0.5},
		"Hz":            {response: viz.Response{SampleTime: 0.01, Hertz: true}, nyquist: 50},
	} {
		test.response.System = unitGain{}
		table := string(must(viz.Bode("", test.response).Encode("csv")))
		if !strings.HasPrefix(table, `"frequency, `+unit+`"`) {
			t.Errorf("%s: the table starts with %.40s", unit, table)
		}
		frequencies := bodeColumns(test.response)[0]
		first := frequencies[0] / test.nyquist
		last := frequencies[len(frequencies)-1] / test.nyquist
		if math.Abs(first-0.001) > 1e-12 || math.Abs(last-0.999) > 1e-12 {
			t.Errorf("%s: the span is %v to %v of the Nyquist frequency", unit, first, last)
		}
	}
}
