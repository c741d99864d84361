package ht_test

import (
	"errors"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/internal/store"
)

func TestResumedRunIsBitForBit(t *testing.T) {
	rng := ht.NewRand(6)
	path := filepath.Join(t.TempDir(), "state.json")
	for _, n := range []int{3, 45} {
		for _, unbroken := range everyTuner(n) {
			for range 30 {
				must(unbroken.Step(normal(rng, n), rng.NormFloat64()))
			}
			if err := ht.Save(path, unbroken); err != nil {
				t.Fatal(err)
			}
			resumed := must(ht.Load(path))
			for range 30 {
				phi := normal(rng, n)
				y := rng.NormFloat64()
				want := must(unbroken.Step(phi, y))
				got := must(resumed.Step(phi, y))
				if got != want || !slices.Equal(unbroken.Theta(), resumed.Theta()) {
					t.Fatalf("%T drifted after resuming", unbroken)
				}
			}
		}
	}
}

// These texts are what users have on disk. They must open in every release.
func TestVersion1StatesOpen(t *testing.T) {
	bodies := []string{
		`"law":"one-line-hb","gamma":0.09,"theta":[1,2],"vartheta":[3,4]`,
		`"law":"ngd","alpha":0.5,"theta":[1,2]`,
		`"law":"hb","beta":0.5,"gamma":0.09,"theta":[1,2],"vartheta":[3,4]`,
		`"law":"one-line-na","beta":0.5,"gamma":0.09,"theta":[1,2],"vartheta":[3,4]`,
		`"law":"rls","forgetting":0.9,"covariance":10,"theta":[1,2],` +
			`"root":[1,2,0,3],"energy":[4,5]`,
		`"law":"nlms","alpha":0.5,"epsilon":0.1,"theta":[1,2]`,
		`"law":"ap","alpha":0.5,"order":4,"theta":[1,2],` +
			`"past":[{"phi":[3,4],"y":5},{"phi":[6,7],"y":0}]`,
		`"law":"kalman","drift":0.1,"theta":[1,2],"covariance_matrix":[4,2,2,1]`,
		`"law":"na","beta":0.5,"gamma":0.09,"theta":[1,2],"vartheta":[3,4],` +
			`"robustness":{"dead_zone":0.1,"leakage":0.2,"prior":[0,1],` +
			`"lower":[0,0],"upper":[9,9]}`,
	}
	for _, body := range bodies {
		text := `{"format":"hotune-tuner","version":1,` + body + `}`
		tuner := must(ht.Unmarshal([]byte(text)))
		got := string(must(ht.Marshal(tuner)))
		if got != text {
			t.Errorf("\n got %s\nwant %s", got, text)
		}
	}
}

func TestDamagedStatesAreRefused(t *testing.T) {
	const rls = `"version":1,"law":"rls","forgetting":1,"covariance":1,`
	cases := map[string]error{
		`"version":4`: ht.ErrNewerVersion,
		`"version":1,"law":"hb","beta":1,"gamma":1,"theta":[1]`: ht.ErrLength,
		`"version":1,"law":"ngd","theta":[1]`:                   ht.ErrGain,
		rls + `"theta":[1],"root":[]`:                           ht.ErrLength,
	}
	for body, want := range cases {
		_, err := ht.Unmarshal([]byte(`{"format":"hotune-tuner",` + body + `}`))
		if !errors.Is(err, want) {
			t.Errorf("%s: got %v, want %v", body, err, want)
		}
	}
}

func TestEditedStatesNameTheFault(t *testing.T) {
	const (
		ngd    = `"law":"ngd","alpha":1,`
		rls    = `"law":"rls","forgetting":1,"covariance":1,"theta":[1,2],`
		ap     = `"law":"ap","alpha":1,"order":2,"theta":[1],`
		kalman = `"law":"kalman","theta":[1,2],`
	)
	cases := []struct{ body, place string }{
		{body: ngd + `"theta":[1,null]`, place: "theta"},
		{body: ngd + `"theta":null`, place: "theta"},
		{body: ngd + `"theta":[1],"robustness":{"leekage":0.1}`, place: "leekage"},
		{body: ngd + `"theta":[1],"robustness":{"upper":[null]}`, place: "upper"},
		{body: ngd + `"theta":[1],"robustnes":{"leakage":0.1}`, place: "robustnes"},
		{body: `"law":"one-line-hb","bta":1,"gamma":1,"theta":[1],"vartheta":[1]`, place: "bta"},
		{body: `"law":"hb","beta":1,"theta":[1],"vartheta":[1]`, place: "gamma"},
		{body: rls + `"root":[1,0,2,1],"energy":[1,1]`, place: "root[2]"},
		{body: rls + `"root":[1,0,0,0],"energy":[1,1]`, place: "root[3]"},
		{body: rls + `"root":[1,0,0,1],"energy":[1,-1]`, place: "energy[1]"},
		{body: `"law":"ap","alpha":1,"theta":[1]`, place: "order"},
		{body: ap + `"past":[{"phi":[1,2],"y":1}]`, place: "past[0].phi"},
		{body: ap + `"past":[{"phi":[1e200],"y":1}]`, place: "past[0].phi"},
		{body: ap + `"past":[{"phi":[1]}]`, place: "past[0].y"},
		{body: ap + `"past":[{"phi":[1],"y":1},{"phi":[1],"y":1}]`, place: "past has 2"},
		{body: kalman + `"drift":1`, place: "covariance_matrix"},
		{body: kalman + `"covariance_matrix":[1,0,1]`, place: "covariance_matrix has 3"},
		{body: kalman + `"covariance_matrix":[1,0,0.5,1]`, place: "not symmetric"},
		{body: kalman + `"covariance_matrix":[1,2,2,1]`, place: "semidefinite"},
		{body: kalman + `"covariance_matrix":[0,1,1,1]`, place: "semidefinite"},
		{body: kalman + `"covariance_matrix":[1,0,0,-1]`, place: "semidefinite"},
	}
	for _, c := range cases {
		_, err := ht.Unmarshal([]byte(`{"format":"hotune-tuner","version":1,` + c.body + `}`))
		if err == nil || !strings.Contains(err.Error(), c.place) {
			t.Errorf("%s: got %v, want an error that names %s", c.body, err, c.place)
		}
	}
}

func TestKeyOfAnotherLawCausesAWarning(t *testing.T) {
	original := store.Warn
	t.Cleanup(func() { store.Warn = original })
	var warnings []string
	store.Warn = func(message string) { warnings = append(warnings, message) }

	for _, tuner := range everyTuner(2) {
		must(ht.Unmarshal(must(ht.Marshal(tuner))))
	}
	text := `{"format":"hotune-tuner","version":1,"law":"ngd","alpha":1,"gamma":2,"theta":[1]}`
	must(ht.Unmarshal([]byte(text)))
	if len(warnings) != 1 || !strings.Contains(warnings[0], "gamma") {
		t.Errorf("got the warnings %q, want one about gamma", warnings)
	}
}

func TestWarningsNameTheFile(t *testing.T) {
	original := store.Warn
	t.Cleanup(func() { store.Warn = original })
	var warnings []string
	store.Warn = func(message string) { warnings = append(warnings, message) }

	path := filepath.Join(t.TempDir(), "state.json")
	text := `{"format":"hotune-tuner","version":1,"law":"ngd",` +
		`"alpha":1,"gamma":2,"theta":[1],"x":1}`
	if err := store.WriteFile(path, []byte(text)); err != nil {
		t.Fatal(err)
	}
	must(ht.Load(path))
	if len(warnings) != 2 {
		t.Fatalf("got the warnings %q, want one about x and one about gamma", warnings)
	}
	for _, warning := range warnings {
		if !strings.HasPrefix(warning, path+": ") {
			t.Errorf("%q does not name the file", warning)
		}
	}
}

func TestATunerWithoutItsConstructorIsRefused(t *testing.T) {
	for _, tuner := range []ht.Tuner{
		&ht.HB{}, &ht.NA{}, &ht.NGD{}, &ht.OneLine{}, &ht.RLS{}, &ht.NLMS{}, &ht.AP{}, &ht.Kalman{},
	} {
		if state, err := ht.Marshal(tuner); err == nil {
			t.Errorf("a zero %T was stored as %s", tuner, state)
		}
		err := ht.Feed(tuner, ht.Samples(mat.NewDense(1, 1, nil), []float64{1}))
		if !errors.Is(err, ht.ErrLength) {
			t.Errorf("a zero %T gives %v", tuner, err)
		}
	}
}

func TestAUsersTunerCannotBeSaved(t *testing.T) {
	own := newScripted(nil)
	guarded := must(ht.Robust(own, ht.Robustness{}))
	path := filepath.Join(t.TempDir(), "state.json")
	for _, tuner := range []ht.Tuner{own, guarded} {
		_, marshalErr := ht.Marshal(tuner)
		for _, err := range []error{marshalErr, ht.Save(path, tuner)} {
			if err == nil || !strings.Contains(err.Error(), "only package ht's tuners") {
				t.Errorf("%T: got %v", tuner, err)
			}
		}
	}
}

func TestStoredRLSIsChecked(t *testing.T) {
	const start = `{"format":"hotune-tuner","version":2,"law":"rls","forgetting":0.5,` +
		`"covariance":1,"theta":[1],`
	for want, body := range map[string]string{
		"root has 2 elements":   `"root":[1,1],"energy":[1]`,
		"energy has 2 elements": `"root":[1],"energy":[1,1]`,
		`needs "floors"`:        `"root":[1],"energy":[1]`,
		"floors.columns has 0": `"root":[1],"energy":[1],` +
			`"floors":{"noise":0,"last_error":0,"columns":[]}`,
	} {
		_, err := ht.Unmarshal([]byte(start + body + `}`))
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
