package narx_test

import (
	"errors"
	"fmt"
	"testing"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/narx"
)

func TestSliceRefusesSamplesThatAreNotThere(t *testing.T) {
	roomy := make([]float64, 500, 512)
	for name, slice := range map[string]func(){
		"past the end": func() { narx.SISO(roomy, roomy).Slice(400, 512) },
		"short input":  func() { narx.SISO(roomy[:450], roomy).Slice(400, 500) },
		"backwards":    func() { narx.SISO(roomy, roomy).Slice(2, 1) },
	} {
		t.Run(name, func(t *testing.T) {
			defer func() {
				err, _ := recover().(error)
				if !errors.Is(err, ht.ErrLength) {
					t.Errorf("the panic is %v", err)
				}
			}()
			slice()
		})
	}
}

// spoil overwrites everything in a model.
func spoil(m *narx.Model) {
	clear(m.Inputs)
	clear(m.Outputs)
	for _, e := range m.Equations {
		clear(e.Terms)
		clear(e.Theta)
		if e.Limits != nil {
			*e.Limits = narx.Limits{}
		}
	}
}

func TestResultsShareNoMemoryWithArguments(t *testing.T) {
	// Each of these makes something from a model and its data, and overwrites the result.
	for name, use := range map[string]func(m *narx.Model, d narx.Data){
		"NewModel": func(m *narx.Model, _ narx.Data) {
			spoil(must(narx.NewModel(m.Equations...)))
		},
		"Refine": func(m *narx.Model, d narx.Data) {
			spoil(must(narx.Refine(m, narx.RefineOptions{}, d)))
		},
		"Fit": func(m *narx.Model, d narx.Data) {
			result := must(narx.Fit(m.Equations[0].Terms, leastSquares, d))
			spoil(result.Model)
		},
		"Auto": func(_ *narx.Model, d narx.Data) {
			result := must(narx.Auto(narx.AutoOptions{MaxOrder: 1, MaxDegree: 1}, d))
			spoil(result.Model)
		},
		"Select": func(m *narx.Model, d narx.Data) {
			selection := must(narx.Select(m.Equations[0].Terms, 0, narx.SelectOptions{}, d))
			clear(selection.Terms)
		},
		"Generate": func(m *narx.Model, d narx.Data) {
			generated := must(m.Generate(narx.Noise{}, d.U...))
			clear(generated.Inputs)
			clear(generated.Outputs)
			clear(generated.U[0])
		},
		"Simulate": func(m *narx.Model, d narx.Data) {
			clear(must(m.Simulate(d))[0])
		},
		"Predict": func(m *narx.Model, d narx.Data) {
			clear(must(m.Predict(d, 2))[0])
		},
		"Slice": func(_ *narx.Model, d narx.Data) {
			part := d.Slice(0, 10)
			clear(part.Inputs)
			clear(part.Outputs)
			part.Y[0] = append(part.Y[0], 99)
		},
		"Segments": func(_ *narx.Model, d narx.Data) {
			clear(narx.Segments(d)[0].Outputs)
		},
	} {
		m := model(plantTerms, plantTheta...)
		m.Equations[0].Limits = &narx.Limits{Low: -5, High: 5}
		d := experiment(60, narx.Noise{})
		before := fmt.Sprint(m, d)
		use(m, d)
		if fmt.Sprint(m, d) != before {
			t.Errorf("changing the result of %s changes its arguments", name)
		}
	}
}
