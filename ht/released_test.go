package ht_test

import (
	"bytes"
	"encoding/json"
	"math"
	"os"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/hotune/hotune/ht"
)

// releasedSample is the k-th sample of the runs in released_states.jsonl.
func releasedSample(k int) (phi []float64, y float64) {
	x := float64(k)
	phi = []float64{1 + math.Sin(x), 2*math.Sin(2*x) + math.Sin(x)}
	return phi, 20*phi[0] - 3*phi[1] + 0.2*math.Sin(7*x)
}

// Each line of the file has a state that a release wrote, and the θ that this release
// then reached on the samples 40 to 99. The file must never change.
func TestReleasedStatesGoOnAsTheyDid(t *testing.T) {
	for line := range bytes.Lines(must(os.ReadFile("testdata/released_states.jsonl"))) {
		var run struct {
			State json.RawMessage
			Final []float64
		}
		if err := json.Unmarshal(line, &run); err != nil {
			t.Fatal(err)
		}
		tuner := must(ht.Unmarshal(run.State))
		for k := 40; k < 100; k++ {
			if k%30 == 10 { // today's format must keep all that the release's did
				tuner = must(ht.Unmarshal(must(ht.Marshal(tuner))))
			}
			must(tuner.Step(releasedSample(k)))
		}
		if !floats.EqualApprox(tuner.Theta(), run.Final, 1e-11) {
			t.Errorf("%sgoes on to θ = %v", line, tuner.Theta())
		}
	}
}

// Without leakage, the squares in a column of the root add up to 1/p₀ + energy. A run
// that began in the first release and went on in the second has only a little more.
func TestAnyLeakageInTheRootMarksTheSecondRelease(t *testing.T) {
	cases := []struct {
		name, numbers string
		plain         bool
	}{
		{name: "no leakage", numbers: `"root":[3,0,0,5],"energy":[8.75,24.75]`, plain: true},
		{name: "one idle column", numbers: `"root":[0.5,0,0,5],"energy":[0,24.75]`, plain: true},
		{name: "a little leakage", numbers: `"root":[3,0,0,5],"energy":[8.75,24.7499]`},
		{name: "leakage off the diagonal", numbers: `"root":[3,1,0,5],"energy":[8.75,24.75]`},
		{name: "too little data to tell", numbers: `"root":[0.5,0,0,0.5],"energy":[1e-9,0]`},
	}
	for _, c := range cases {
		text := `{"format":"hotune-tuner","version":1,"law":"rls","forgetting":1,"covariance":4,` +
			`"theta":[8,8],` + c.numbers + `,"robustness":{"leakage":0.25}}`
		state := must(ht.Marshal(must(ht.Unmarshal([]byte(text)))))
		if bytes.Contains(state, []byte(`"plain":true`)) != c.plain {
			t.Errorf("%s: got %s", c.name, state)
		}
	}
}

func TestStatesHaveTheLowestVersionThatNoReleaseMisreads(t *testing.T) {
	version := func(tuner ht.Tuner) int {
		var header struct{ Version int }
		if err := json.Unmarshal(must(ht.Marshal(tuner)), &header); err != nil {
			t.Fatal(err)
		}
		return header.Version
	}
	cases := []struct {
		law    ht.Law
		guards ht.Robustness
		want   int
	}{
		{law: ht.LawHB, guards: ht.Robustness{Leakage: 0.1, Lower: []float64{0, 0}}, want: 1},
		{law: ht.LawRLS, guards: ht.Robustness{DeadZone: 0.1}, want: 1},
		{law: ht.LawRLS, guards: ht.Robustness{Leakage: 0.1}, want: 2},
		{law: ht.LawRLS, guards: ht.Robustness{Lower: []float64{math.Inf(-1), 0}}, want: 2},
		{law: ht.LawRLS, guards: ht.Robustness{Upper: []float64{0, math.Inf(1)}}, want: 2},
	}
	for _, c := range cases {
		got := version(must(ht.Robust(must(ht.Default(c.law).New(2)), c.guards)))
		if got != c.want {
			t.Errorf("%s with %+v has version %d, want %d", c.law, c.guards, got, c.want)
		}
	}
}

// This text is what users have on disk. It must open in every later release.
func TestVersion3StateOpens(t *testing.T) {
	const text = `{"format":"hotune-tuner","version":3,"law":"rls","forgetting":1,` +
		`"covariance":1,"theta":[2],"root":[1],"energy":[0],` +
		`"robustness":{"leakage":0.25,"prior":[1],"lower":[0],"upper":[9],"plain":true}}`
	tuner := must(ht.Unmarshal([]byte(text)))
	if got := string(must(ht.Marshal(tuner))); got != text {
		t.Errorf("\n got %s\nwant %s", got, text)
	}
	// The step goes halfway from 2 to y, and the leakage a quarter of the way back to 1.
	must(tuner.Step([]float64{1}, 8))
	if !near(tuner.Theta()[0], 4, 1e-14) {
		t.Errorf("θ = %v, want 4", tuner.Theta())
	}
}

// For φ = 1 the gain of RLS tends to 1 − λ. So θ tends to the solution of
// θ = (1 − σ)(λθ + (1 − λ)y), which is 4.5 for these numbers.
func TestWrappedRLSGetsThePlainGuards(t *testing.T) {
	wrapped := struct{ ht.Adjustable }{must(ht.NewRLS(1, 0.8, 1))}
	tuner := must(ht.Robust(wrapped, ht.Robustness{Leakage: 0.1}))
	for range 200 {
		must(tuner.Step([]float64{1}, 7))
	}
	if !near(tuner.Theta()[0], 4.5, 1e-12) {
		t.Errorf("θ = %v, want 4.5", tuner.Theta())
	}
}

// Whatever its numbers, a state with a later version or with floors is not from the
// first release.
func TestLaterStatesKeepTheirGuards(t *testing.T) {
	for _, keys := range []string{
		`"version":2,"forgetting":1`,
		`"version":1,"forgetting":0.5,"floors":{"noise":1,"last_error":1,"columns":[{"peak":3,` +
			`"size":0,"novelty":1,"excited":true,"error_votes":0,"change_votes":0}]}`,
	} {
		text := `{"format":"hotune-tuner",` + keys + `,"law":"rls","covariance":1,` +
			`"theta":[8],"root":[3],"energy":[8],"robustness":{"leakage":0.25}}`
		state := must(ht.Marshal(must(ht.Unmarshal([]byte(text)))))
		if bytes.Contains(state, []byte("plain")) {
			t.Errorf("%s became %s", text, state)
		}
	}
}
