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

// The run is quiet, excited and quiet again, so it holds every kind of review. A stride
// that is prime to the window's length meets them at each of its samples in turn.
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

func TestOnlineWritesVersion1WhileThatSuffices(t *testing.T) {
	path := filepath.Join(t.TempDir(), "online.json")
	loop := usualLoop()
	loop.setPoint = 0
	online := must(narx.NewOnline(loop.terms(), narx.OnlineOptions{}))
	for _, stage := range []struct {
		samples int
		dither  float64
		version int
	}{
		{samples: 50, dither: 1, version: 1},
		{samples: 100, dither: 1, version: 1},
		{samples: 200, dither: 100, version: 2}, // whitened again
	} {
		loop.run(online, stage.samples, stage.dither)
		saveOnline(t, online, path)
		var header struct{ Version int }
		if err := json.Unmarshal(must(os.ReadFile(path)), &header); err != nil {
			t.Fatal(err)
		}
		if header.Version != stage.version {
			t.Errorf("%+v: got version %d", stage, header.Version)
		}
	}
}

func TestEditedOnlineFilesAreRefused(t *testing.T) {
	text := string(must(os.ReadFile("testdata/online_v2.json")))
	path := filepath.Join(t.TempDir(), "online.json")
	const whitening = `"whitening": [2, 1, 0, 3],`
	for _, c := range []struct{ old, edited, want string }{
		{old: `"version": 2`, edited: `"version": 3`, want: "newer hotune"},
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
		{old: `"since_review": 1`, edited: `"since_review": 19`, want: "since_review"},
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
