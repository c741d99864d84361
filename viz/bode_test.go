package viz_test

import (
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

func TestBodeInHertzEndsAtHalfTheSampleRate(t *testing.T) {
	response := viz.Response{System: unitGain{}, SampleTime: 0.01, Hertz: true}
	table, err := viz.Bode("", response).Encode("csv")
	if err != nil {
		t.Fatal(err)
	}
	text := string(table)
	if !strings.Contains(text, "49.9") || strings.Contains(text, ",313.8") {
		t.Errorf("the last frequency should be 49.95 Hz:\n%s", text[len(text)-200:])
	}
}
