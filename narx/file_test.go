package narx_test

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/hotune/hotune/internal/store"
	"github.com/hotune/hotune/narx"
)

func TestModelFileRoundTrip(t *testing.T) {
	cube := narx.Custom("cube", func(x ...float64) float64 { return x[0] * x[0] * x[0] }, u(1))
	extra := []narx.Term{cube, narx.Saturation(y(1), -0.1, 1.0/3), narx.Constant()}
	m := model(slices.Concat(plantTerms, extra), -0.9, 0.4, 0.5, 0.2, -0.1, 1.0/7, 0.1, 0.3)
	path := filepath.Join(t.TempDir(), "model.json")
	if err := m.Save(path); err != nil {
		t.Fatal(err)
	}
	loaded := must(narx.Load(path, cube))
	d := experiment(50, narx.Noise{})
	near(t, "free run", must(loaded.Simulate(d))[0], must(m.Simulate(d))[0], 0)

	_, err := narx.Load(path)
	if err == nil || !strings.Contains(err.Error(), `"cube"`) {
		t.Errorf("without the function: %v", err)
	}
}

// This file is what users have on disk. It must open in every release.
func TestVersion1ModelOpens(t *testing.T) {
	// y[k] = 0.5y[k−1] + 2u[k]·sat(y[k−1], 0, 1) + 1, clipped to ±20
	m := must(narx.Load("testdata/model_v1.json"))
	d := narx.SISO([]float64{0, 3, 99}, []float64{4, 0, 0})
	near(t, "free run", must(m.Simulate(d))[0], []float64{4, 9, 20}, 0)
}

// edit replaces the first occurrence of some text in testdata/model_v1.json.
type edit struct {
	from, to string
	want     string // part of the error or warning; empty for none
}

// open decodes the edited file, and returns any warnings as one text.
func (e edit) open(t *testing.T) (m *narx.Model, warnings string, err error) {
	t.Helper()
	text := string(must(os.ReadFile("testdata/model_v1.json")))
	if !strings.Contains(text, e.from) {
		t.Fatalf("the file has no %s", e.from)
	}
	original := store.Warn
	defer func() { store.Warn = original }()
	store.Warn = func(message string) { warnings += message }
	m = new(narx.Model)
	err = m.UnmarshalJSON([]byte(strings.Replace(text, e.from, e.to, 1)))
	return m, warnings, err
}

func TestHarmfulEditsOfAModelFileAreRefused(t *testing.T) {
	for _, e := range []edit{
		{from: `"limits"`, to: `"limit"`, want: `"equations[0].limit": did you mean "limits"`},
		{from: `"input"`, to: `"inptu"`, want: `did you mean "input"`},
		{from: `"factors"`, to: `"factor"`, want: `did you mean "factors"`},
		{from: `"func"`, to: `"function"`, want: `did you mean "func"`},
		{from: `"low"`, to: `"lo"`, want: `did you mean "low"`},
		{from: `2, 1]`, to: `2, null]`, want: "equations[0].theta[2] is null"},
		{from: `, "lag": 0`, to: ``, want: "terms[1].factors[0].args[0].lag is missing"},
		{from: `"lag": 0`, to: `"lag": 0, "lag": 2`, want: "lag is given twice"},
		{from: `"lag": 1`, to: `"lag": 0`, want: "equations[0].terms[0].factors[0]: the lag"},
		{from: `"low": -20`, to: `"low": 30`, want: "equations[0].limits: low, 30, must be below"},
		{from: `"low": -20, "high": 20`, to: ``, want: "neither low nor high"},
		{from: `"name": "1"`, to: `"name": "pump[k-2]"`, want: "has no factors"},
		{from: `"version": 1`, to: `"version": 3`, want: "newer hotune"},
		{from: `"saturation"`, to: `"clip"`, want: `no function "clip": choose from abs, cos,`},
		{from: `"saturation"`, to: `"tanh"`, want: `"params" has 2 values, but tanh takes 1`},
		{from: `"lag": 0`, to: `"lag": 0}, {"lag": 1`, want: "a factor for each signal"},
		{from: `[-0.5,`, to: `[0, -0.5,`, want: "4 parameters"},
		{from: `"input": true`, to: `"input": true, "channel": 7`, want: "not among"},
		{from: `[{"lag": 1}]`, to: `[]`, want: "has 0 signals, want 1"},
	} {
		_, _, err := e.open(t)
		if err == nil || !strings.Contains(err.Error(), e.want) {
			t.Errorf("%s: got %v, want %q", e.to, err, e.want)
		}
	}
}

func TestOtherEditsOfAModelFileOpen(t *testing.T) {
	for _, e := range []edit{
		{from: `"version": 1`, to: `"version": 1, "comment": "rig 2", "name": "tank"`},
		{from: `"name": "1"`, to: `"note": "offset"`},
		{from: `"-level[k-1]"`, to: `"outflow"`},
		{from: `["pump"]`, to: `["valve"]`},
		{from: `"theta"`, to: `"rmse": 0.1, "theta"`, want: "equations[0].rmse"},
		{from: `"-level[k-1]"`, to: `"-level[k-2]"`, want: `factors make "-level[k-1]"`},
		{from: `"-level[k-1]"`, to: `"level[k-1]"`, want: `factors make "-level[k-1]"`},
		{from: `"low": -20, `, to: ``, want: "not clipped from below"},
		{from: `, "high": 20`, to: ``, want: "not clipped from above"},
	} {
		_, warnings, err := e.open(t)
		if err != nil {
			t.Errorf("%s: %v", e.to, err)
		}
		if !strings.Contains(warnings, e.want) || e.want == "" && warnings != "" {
			t.Errorf("%s: got the warning %q, want %q", e.to, warnings, e.want)
		}
	}
}

func TestALimitThatIsLeftOutIsFree(t *testing.T) {
	m, _, err := edit{from: `"low": -20, `}.open(t)
	if err != nil {
		t.Fatal(err)
	}
	want := narx.Limits{Low: -math.MaxFloat64, High: 20}
	if got := *m.Equations[0].Limits; got != want {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestOneNameCannotStandForTwoCustomFunctions(t *testing.T) {
	power := func(exponent float64, v narx.Var) narx.Term {
		raise := func(x ...float64) float64 { return math.Pow(x[0], exponent) }
		return narx.Custom("power", raise, v)
	}
	second := narx.Custom("power", func(x ...float64) float64 { return x[1] }, u(1), u(2))
	path := filepath.Join(t.TempDir(), "model.json")

	same := []narx.Term{power(2, u(1)), power(2, u(2))}
	if err := model(same, 1, 1).Save(path); err != nil {
		t.Fatalf("one function of two signals: %v", err)
	}
	if _, err := narx.Load(path, same...); err != nil {
		t.Errorf("one function of two signals: %v", err)
	}
	for _, other := range []narx.Term{power(3, u(1)), power(3, u(2)), second} {
		different := []narx.Term{same[0], other}
		if err := model(different, 1, 1).Save(path); err == nil {
			t.Errorf("saved %v", different)
		}
		if _, err := narx.Load(path, different...); err == nil {
			t.Errorf("loaded with %v", different)
		}
	}
}

func TestWarningsNameTheModelFile(t *testing.T) {
	original := store.Warn
	defer func() { store.Warn = original }()
	var warnings []string
	store.Warn = func(message string) { warnings = append(warnings, message) }

	edits := strings.NewReplacer(`"low": -20`, `"offset": 3`, `"lag": 0`, `"lag": 2`)
	text := edits.Replace(string(must(os.ReadFile("testdata/model_v1.json"))))
	path := filepath.Join(t.TempDir(), "model.json")
	if err := store.WriteFile(path, []byte(text)); err != nil {
		t.Fatal(err)
	}
	must(narx.Load(path))
	if len(warnings) != 3 {
		t.Fatalf("got %q, want warnings of a key, a name and a limit", warnings)
	}
	for _, warning := range warnings {
		if !strings.HasPrefix(warning, path+": ") {
			t.Errorf("%q does not name the file", warning)
		}
	}
}
