package narx_test

import (
	"encoding/json"
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/narx"
)

func saveOnline(t *testing.T, online *narx.Online, path string) {
	t.Helper()
	if err := online.Save(path); err != nil {
		t.Fatal(err)
	}
}

// The run is quiet, excited and quiet again, and has gaps and wild readings. A stride that is
// prime to a block's length meets each block at other samples.
func TestOnlineResumesBitForBit(t *testing.T) {
	const warmup, stride = 20, 7
	path := filepath.Join(t.TempDir(), "online.json")
	lower := []float64{noFloor, noFloor, 0.4, noFloor}
	guarded := guardedHB(ht.Robustness{DeadZone: 1e-4, Leakage: 1e-4})
	for name, options := range map[string]narx.OnlineOptions{
		"HB":          {},
		"bounded NA":  {Tuner: ht.Default(ht.LawNA).New, Lower: lower},
		"guarded HB":  {Tuner: guarded, Lower: lower},
		"RLS":         {Tuner: forgetfulRLS.New},
		"bounded RLS": {Tuner: forgetfulRLS.New, Lower: lower},
		"NLMS":        {Tuner: ht.Default(ht.LawNLMS).New},
		"bounded AP":  {Tuner: ht.Default(ht.LawAP).New, Lower: lower},
		"Kalman":      {Tuner: ht.Default(ht.LawKalman).New},
		"raw":         {Raw: true, Start: loopTheta},
		"tuner only":  {TunerOnly: true},
		"two outputs": {Outputs: 2},
	} {
		if testing.Short() && name != "guarded HB" && name != "bounded RLS" {
			continue
		}
		loop := usualLoop()
		loop.settled = true
		options.Warmup = warmup
		unbroken := must(narx.NewOnline(loop.terms(), options))
		resumed := must(narx.NewOnline(loop.terms(), options))
		for k := range 300 {
			var dither float64
			if k >= 70 && k < 130 {
				dither = 1
			}
			input, output := loop.next(dither)
			outputs := []float64{output, input * output}[:max(1, options.Outputs)]
			if k%100 == 90 {
				outputs[0] = 1e9
			}
			if k%100 == 41 {
				unbroken.Gap()
				resumed.Gap()
			}
			if k%stride == 0 {
				_, err := resumed.StepAll([]float64{math.Inf(1)}, outputs)
				if !errors.Is(err, ht.ErrNotFinite) {
					t.Fatalf("got %v", err)
				}
				saveOnline(t, resumed, path)
				resumed = must(narx.LoadOnline(path))
			}
			want := must(unbroken.StepAll([]float64{input}, outputs))
			got := must(resumed.StepAll([]float64{input}, outputs))
			if !slices.Equal(got, want) || resumed.Excitation() != unbroken.Excitation() {
				t.Fatalf("%s: the runs part at sample %d", name, k)
			}
		}
		near(t, name, resumed.Theta(), unbroken.Theta(), 0)
		sameShare := resumed.LeastSquaresShare() == unbroken.LeastSquaresShare()
		if !sameShare || resumed.SetAside() != unbroken.SetAside() {
			t.Errorf("%s: the reports differ", name)
		}
	}
}

// This file is what users have on disk. It must open in every release.
func TestOnlineVersion1Opens(t *testing.T) {
	// θ = Wᵀ(1, 2) = (2, 7), and φ = (−3, 5).
	online := must(narx.LoadOnline("testdata/online_v1.json"))
	near(t, "θ", online.Theta(), []float64{2, 7}, 0)
	e := must(online.Step([]float64{0}, 1))
	if e != 28 {
		t.Errorf("e is %v, want 28", e)
	}
}

func TestOnlineVersion2Opens(t *testing.T) {
	// The first θ is (1, −1) + Wᵀ(1, 2) = (3, 6), the second (4, 0.5), and φ = (−3, 5).
	online := must(narx.LoadOnline("testdata/online_v2.json"))
	near(t, "θ", online.Theta(), []float64{3, 6, 4, 0.5}, 0)
	near(t, "e", must(online.StepAll([]float64{0}, []float64{1, 1})), []float64{20, -10.5}, 0)
}

func TestOnlineWritesTheLeastVersionThatSuffices(t *testing.T) {
	path := filepath.Join(t.TempDir(), "online.json")
	for _, c := range []struct {
		options narx.OnlineOptions
		gap     bool
		version int
	}{
		{options: narx.OnlineOptions{Raw: true}, version: 1},
		{options: narx.OnlineOptions{Raw: true, Start: loopTheta}, version: 2},
		{options: narx.OnlineOptions{Raw: true}, gap: true, version: 3},
		{version: 3},
	} {
		loop := usualLoop()
		online := must(narx.NewOnline(loop.terms(), c.options))
		loop.run(online, 50, 1)
		if c.gap {
			online.Gap()
		}
		saveOnline(t, online, path)
		var header struct{ Version int }
		if err := json.Unmarshal(must(os.ReadFile(path)), &header); err != nil {
			t.Fatal(err)
		}
		if header.Version != c.version {
			t.Errorf("%+v: got version %d", c, header.Version)
		}
	}
}

func TestEditedOnlineFilesAreRefused(t *testing.T) {
	text := string(must(os.ReadFile("testdata/online_v2.json")))
	path := filepath.Join(t.TempDir(), "online.json")
	const whitening = `"whitening": [2, 1, 0, 3],`
	for _, c := range []struct{ old, edited, want string }{
		{old: `"version": 2`, edited: `"version": 4`, want: "newer hotune"},
		{old: `"version": 2`, edited: `"version": 1`, want: "need version 2"},
		{old: `"whitening"`, edited: `"whitenning"`, want: "whitenning"},
		{old: whitening, edited: ``, want: "whitening is missing"},
		{old: `[2, 1, 0, 3]`, edited: `[2, 1, 0]`, want: "whitening has 3"},
		{old: `[2, 1, 0, 3]`, edited: `[2, null, 0, 3]`, want: "whitening[1]"},
		{old: `[2, 1, 0, 3]`, edited: `[2, 1, 0, 1e308]`, want: "no finite θ"},
		{old: `[2, 1, 0, 3]`, edited: `[2, 0, 1, 0]`, want: "column 1"},
		{old: whitening, edited: whitening + `"warmup": 50,`, want: "warm-up goes on"},
		{old: whitening, edited: whitening + `"block": [1, 2, 3],`, want: "block has 3"},
		{old: `"base": [1, -1],`, edited: ``, want: "base is missing"},
		{old: `"base": [1, -1]`, edited: `"base": [1]`, want: "base has 1"},
		{old: `"upper": [9, 9]`, edited: `"upper": [9, -9]`, want: "no range"},
		{old: `"recent": [1, 2, 3]`, edited: `"recent": [1, 2]`, want: "recent has 2"},
		{old: `"recent": [1, 2, 3]`, edited: `"recent": [1, 2e200, 3]`, want: "recent[1]"},
		{old: `[2, 1, 0, 3]`, edited: `[2, 1, 4, 2]`, want: "singular"},
		{old: `"window": 20`, edited: `"window": -1`, want: "negative"},
		{old: `"y": [3]`, edited: `"y": [3, 4]`, want: "u and y"},
		{old: `"theta": [1, 2]`, edited: `"theta": [1, 2, 3]`, want: "3 parameters"},
		{old: `"input": true, "lag": 1`, edited: `"input": true`, want: "lag"},
	} {
		edited := strings.Replace(text, c.old, c.edited, 1)
		if err := os.WriteFile(path, []byte(edited), 0o600); err != nil {
			t.Fatal(err)
		}
		_, err := narx.LoadOnline(path)
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s for %s: got %v, want %q", c.edited, c.old, err, c.want)
		}
	}
}

// θ was (2, 7) under a W that expects terms of about 0.3, so such rows must not be taken for
// the first ones, on which least squares would make θ fit exactly.
func TestAnOldOnlineStateKeepsItsConfidence(t *testing.T) {
	online := must(narx.LoadOnline("testdata/online_v1.json"))
	online.Gap()
	must(online.Step([]float64{0.1}, 0.1))
	before := online.Theta()
	must(online.Step([]float64{0}, 0))

	// With φ = (−0.1, 0.1), z = Wφ = (−0.1, 0.3) and e = 0.5, NGD moves θ by −α·e·Wᵀz/(1 + ‖z‖²).
	step := -0.5 * 0.5 / 1.1
	want := []float64{before[0] + step*-0.2, before[1] + step*0.8}
	near(t, "θ", online.Theta(), want, 1e-12)
	near(t, "θ before", before, []float64{2, 7}, 0)
}

func TestAnOldStateFromTheWarmUpLearnsItsBlock(t *testing.T) {
	// The rows say that −1·θ₁ = 0.5 and −2·θ₁ + θ₂ = 4.
	text := strings.Replace(string(must(os.ReadFile("testdata/online_v1.json"))),
		`"whitening": [2, 1, 0, 3]`, `"warmup": 3, "block": [-1, 0, 0.5, -2, 1, 4]`, 1)
	path := filepath.Join(t.TempDir(), "online.json")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	online := must(narx.LoadOnline(path))
	near(t, "θ", online.Theta(), []float64{-0.5, 3}, 1e-9)
	wasReady := online.Ready()
	must(online.Step([]float64{0}, 16.5))
	if wasReady || !online.Ready() {
		t.Errorf("ready after two rows: %v, and after three: %v", wasReady, online.Ready())
	}
}

func TestEditedOnlineFilesOfVersion3AreRefused(t *testing.T) {
	text := string(must(os.ReadFile("testdata/online_v3.json")))
	path := filepath.Join(t.TempDir(), "online.json")
	online := must(narx.LoadOnline("testdata/online_v3.json"))
	near(t, "θ", online.Theta(), []float64{2, 7}, 0)
	near(t, "ŷ", must(online.Predict([]float64{0})), []float64{29}, 0)
	// Under U = diag(3, 4) the moves (1, 0) and (1, 7) have the lengths 3 and √793.
	share := 3 / (3 + math.Sqrt(793))
	near(t, "the share", []float64{online.LeastSquaresShare()}, []float64{share}, 1e-15)
	if online.SetAside() != 2 {
		t.Errorf("%d are set aside", online.SetAside())
	}
	for _, c := range []struct{ old, edited, want string }{
		{old: `"version": 3`, edited: `"version": 2`, want: "need version 3"},
		{old: `"set_aside": 2`, edited: `"set_aside": -2`, want: "negative"},
		{old: `"theta": [2, 7]`, edited: `"theta": [2]`, want: "whitened.theta has 1"},
		{old: `[[3, 0], [4]]`, edited: `[[3, 0]]`, want: "gain.factor has 1 rows"},
		{old: `[[3, 0], [4]]`, edited: `[[3, 0], [4, 0]]`, want: "gain.factor[1] has 2"},
		{old: `"rows": 100`, edited: `"rows": -1`, want: "negative"},
		{old: `"low": [-1, -1, -1], `, edited: `"low": [1], `, want: "screen.low has 1"},
	} {
		edited := strings.Replace(text, c.old, c.edited, 1)
		if err := os.WriteFile(path, []byte(edited), 0o600); err != nil {
			t.Fatal(err)
		}
		_, err := narx.LoadOnline(path)
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s for %s: got %v, want %q", c.edited, c.old, err, c.want)
		}
	}
}
