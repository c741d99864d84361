package ht_test

import (
	"errors"
	"path/filepath"
	"slices"
	"testing"

	"github.com/hotune/hotune/ht"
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
				phi, y := normal(rng, n), rng.NormFloat64()
				if must(unbroken.Step(phi, y)) != must(resumed.Step(phi, y)) || !slices.Equal(unbroken.Theta(), resumed.Theta()) {
					t.Fatalf("%T drifted after resuming", unbroken)
				}
			}
		}
	}
}

// These texts are what users have on disk. They must open in every release.
func TestVersion1StatesOpen(t *testing.T) {
	for _, body := range []string{
		`"law":"ngd","alpha":0.5,"theta":[1,2]`,
		`"law":"hb","beta":0.5,"gamma":0.09,"theta":[1,2],"vartheta":[3,4]`,
		`"law":"one-line-na","beta":0.5,"gamma":0.09,"theta":[1,2],"vartheta":[3,4]`,
		`"law":"rls","forgetting":0.9,"covariance":10,"theta":[1,2],"root":[1,2,0,3],"energy":[4,5]`,
		`"law":"na","beta":0.5,"gamma":0.09,"theta":[1,2],"vartheta":[3,4],"robustness":{"dead_zone":0.1,"leakage":0.2,"prior":[0,1],"lower":[0,0],"upper":[9,9]}`,
	} {
		text := `{"format":"hotune-tuner","version":1,` + body + `}`
		if got := string(must(ht.Marshal(must(ht.Unmarshal([]byte(text)))))); got != text {
			t.Errorf("\n got %s\nwant %s", got, text)
		}
	}
}

func TestDamagedStatesAreRefused(t *testing.T) {
	for body, want := range map[string]error{
		`"version":2`: ht.ErrNewerVersion,
		`"version":1,"law":"hb","beta":1,"gamma":1,"theta":[1]`:                       ht.ErrLength,
		`"version":1,"law":"ngd","theta":[1]`:                                         ht.ErrGain,
		`"version":1,"law":"rls","forgetting":1,"covariance":1,"theta":[1],"root":[]`: ht.ErrLength,
	} {
		if _, err := ht.Unmarshal([]byte(`{"format":"hotune-tuner",` + body + `}`)); !errors.Is(err, want) {
			t.Errorf("%s: got %v, want %v", body, err, want)
		}
	}
}
