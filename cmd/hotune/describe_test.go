package main

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// impulseResponse divides num by den, both in falling powers of z.
func impulseResponse(num, den []any, samples int) []float64 {
	delay := len(den) - len(num)
	response := make([]float64, samples)
	for k := range response {
		if k >= delay && k < len(den) {
			response[k] = num[k-delay].(float64)
		}
		for lag := 1; lag < len(den) && lag <= k; lag++ {
			response[k] -= den[lag].(float64) * response[k-lag]
		}
	}
	return response
}

// The fixture is written by .ci/peers/describe.py.
func TestDescribeAgreesWithSciPy(t *testing.T) {
	var cases map[string]struct {
		Model   json.RawMessage
		Impulse [][][]float64 // by output and input
	}
	fixture := contents(t, "testdata/describe/scipy.json")
	if err := json.Unmarshal([]byte(fixture), &cases); err != nil || len(cases) == 0 {
		t.Fatal(err)
	}
	t.Chdir(t.TempDir())
	for name, c := range cases {
		write(t, "m.json", string(c.Model))
		values := decoded(t, "describe m.json", "")
		if values["dt"] != 0.05 {
			t.Errorf("%s: dt is %v", name, values["dt"])
		}
		for output, row := range c.Impulse {
			for input, want := range row {
				num := values["num"].([]any)
				den := values["den"].([]any)
				if len(c.Impulse) > 1 {
					num = num[output].([]any)[input].([]any)
					den = den[output].([]any)[input].([]any)
				}
				got := impulseResponse(num, den, len(want))
				if num[0] == 0.0 || !floats.EqualApprox(got, want, 1e-12) {
					t.Errorf("%s, %d → %d: %v over %v", name, input, output, num, den)
				}
			}
		}
	}
}

func TestDescribeInWords(t *testing.T) {
	t.Chdir(t.TempDir())
	const file = `{"format":"hotune-model","version":1,"inputs":["u"],"outputs":["y"],
		"sample_time":2,"equations":[{"theta":[%v,0.5],"terms":[
		{"factors":[{"args":[{"lag":1}]}]},
		{"factors":[{"func":%q,"args":[{"input":true,"lag":2}]}]}]}]}`
	for _, c := range []struct {
		a1       float64
		function string
		want     []string
	}{
		{a1: -0.8, want: []string{
			"static gain:    2.5",
			"time constant 8.963 s", // −2/ln 0.8
			"scipy.signal.dlti([0.5], [1, -0.8, 0], dt=2)",
			"control.tf([0.5], [1, -0.8, 0], 2)",
		}},
		{a1: 0.5, want: []string{"0.25 Hz"}},
		{a1: -1, want: []string{"an integrator", "need not settle"}},
		{a1: -1 - 1e-13, want: []string{"an integrator"}}, // as a fit leaves it
		{a1: -0.99999, want: []string{"static gain:    50000"}},
		{a1: -0.8, function: "abs", want: []string{"0.5 * abs(u[k-2])", "not linear"}},
	} {
		write(t, "m.json", fmt.Sprintf(file, c.a1, c.function))
		decoded(t, "describe m.json", "")
		got := hotune("describe m.json", "")
		for _, want := range c.want {
			if !strings.Contains(got.stdout, want) {
				t.Errorf("%q is missing from %+v", want, got)
			}
		}
	}
}
