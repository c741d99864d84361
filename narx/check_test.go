package narx_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/hotune/hotune/narx"
	"github.com/hotune/hotune/narx/signal"
)

func TestCheckScoresAsPredictAndSimulateDo(t *testing.T) {
	d := experiment(300, narx.Noise{Measurement: 0.05})
	quality := must(plant.Check(d))
	o := quality.Outputs[0]
	want := []float64{oneStep(plant, d).RMSE, freeRun(plant, d).RMSE}
	near(t, "RMSE", []float64{o.OneStep.RMSE, o.FreeRun.RMSE}, want, 1e-14)
	if len(quality.Warnings) > 0 {
		t.Errorf("the true model draws %q", quality.Warnings)
	}
}

func TestCheckSurvivesAwkwardData(t *testing.T) {
	gappy := experiment(300, narx.Noise{Equation: 0.1})
	for k := 0; k < gappy.Len(); k += 4 {
		gappy.U[0][k] = math.NaN()
	}
	still := narx.SISO(signal.PRBS(50, 1, 1), make([]float64, 50))
	idle := narx.SISO(make([]float64, 50), make([]float64, 50))
	for want, d := range map[string]narx.Data{
		"touch a gap":     gappy,
		"y does not vary": still,
		"u does not vary": idle,
		"too few":         experiment(6, narx.Noise{Equation: 0.1}),
	} {
		quality := must(plant.Check(d))
		if !strings.Contains(fmt.Sprint(quality.Warnings), want) {
			t.Errorf("got %q, want %q", quality.Warnings, want)
		}
	}
	var none *narx.Model
	if _, err := none.Check(gappy); err == nil {
		t.Error("a nil model passes")
	}
	if _, err := plant.Check(timeSeries(1, 2, 3, 4, 5)); err == nil {
		t.Error("data without the input passes")
	}
}

func TestCheckWarnsOfTooLowAnOrder(t *testing.T) {
	d := must(linearPlant.Generate(narx.Noise{Equation: 0.01}, signal.PRBS(400, 1, 1)))
	for order, want := range map[int]bool{1: true, 2: false} {
		result := must(narx.Auto(narx.AutoOptions{MaxOrder: order, MaxDelay: 4, MaxDegree: 1}, d))
		warnings := fmt.Sprint(must(result.Check(d)).Warnings)
		if strings.Contains(warnings, "the order is at the edge") != want {
			t.Errorf("up to order %d: %s", order, warnings)
		}
	}
}

func TestCheckFindsDependentTermsInAnyModel(t *testing.T) {
	d := narx.SISO(signal.PRBS(100, 1, 1), signal.RandomSteps(100, 1, 2))
	m := model([]narx.Term{narx.Product(u(1), u(1)), narx.Constant()}, 0, 0) // u² is 1
	warnings := fmt.Sprint(must(m.Check(d)).Warnings)
	if !strings.Contains(warnings, "only 1 of the 2 terms") {
		t.Errorf("got %s", warnings)
	}
}
