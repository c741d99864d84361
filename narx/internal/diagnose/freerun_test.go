package diagnose

import (
	"math"
	"testing"

	"github.com/hotune/hotune/narx/internal/dataset"
	"github.com/hotune/hotune/narx/internal/model"
	"github.com/hotune/hotune/narx/internal/term"
)

// A free run of y[k] = a·y[k−1] is y[0]·aᵏ. Its derivative is k·y[0]·aᵏ⁻¹ in a, and aᵏ in y[0].
func TestStartRowsOfADecay(t *testing.T) {
	const (
		a       = 0.8
		samples = 30
	)
	terms := []term.Term{term.Linear(term.Y(1))}
	m, err := model.New(model.Equation{Terms: terms, Theta: []float64{-a}})
	if err != nil {
		t.Fatal(err)
	}
	y := make([]float64, samples)
	y[0] = 3
	var want float64
	for k := 1.0; k < samples; k++ {
		want += k * y[0] * math.Pow(a, k-1) * math.Pow(a, k)
	}
	rows, err := startRows(m, dataset.Data{Y: [][]float64{y}})
	if err != nil {
		t.Fatal(err)
	}
	if len(rows) != 1 || !(math.Abs(rows[0][0]/want-1) < 1e-6) {
		t.Errorf("got %v, want [[%v]]", rows, want)
	}
}
