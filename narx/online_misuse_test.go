package narx_test

import (
	"errors"
	"testing"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/narx"
)

func TestOnlineRefusesASharedOrNilTuner(t *testing.T) {
	shared := must(ht.Default(ht.LawHB).New(2))
	for name, tuner := range map[string]ht.Tuner{"shared": shared, "nil": (*plainGradient)(nil)} {
		factory := func(int) (ht.Tuner, error) { return tuner, nil }
		options := narx.OnlineOptions{Outputs: 2, Tuner: factory}
		if _, err := narx.NewOnline(lagOne, options); err == nil {
			t.Errorf("accepted a %s tuner", name)
		}
	}
}

func TestOnlineReportsATunerThatRunsAwaySlowly(t *testing.T) {
	factory := func(n int) (ht.Tuner, error) {
		return &plainGradient{theta: make([]float64, n), step: 2.1}, nil // it grows by 10% a step
	}
	options := narx.OnlineOptions{Tuner: factory, Raw: true}
	online := must(narx.NewOnline([]narx.Term{narx.Constant()}, options))
	var err error
	for k := 0; k < 1000 && err == nil; k++ {
		_, err = online.Step(nil, 1)
	}
	if !errors.Is(err, ht.ErrOverflow) {
		t.Errorf("got %v and θ = %v", err, online.Theta())
	}
}

func TestOnlineReportsABuiltInTunerThatRunsAway(t *testing.T) {
	for _, spec := range []ht.Spec{
		{Law: ht.LawHB, Beta: 2, Gamma: 0.09},
		{Law: ht.LawNGD, Alpha: 3},
		{Law: ht.LawNLMS, Alpha: 2.1, Epsilon: 1e-6},
	} {
		p := newOpenLoop(1)
		online := must(narx.NewOnline(twoLags, narx.OnlineOptions{Tuner: spec.New}))
		var err error
		for k := 0; k < 3000 && err == nil; k++ {
			_, err = online.Step(p.next())
		}
		if !errors.Is(err, ht.ErrOverflow) {
			t.Errorf("%s: got %v and θ = %.3g", spec.Law, err, online.Theta())
		}
	}
}

func TestAZeroOnlineOrPlantGivesErrors(t *testing.T) {
	var online narx.Online
	var p narx.Plant
	for i, err := range []error{
		errorOf(online.Step(nil, 0)),
		errorOf(online.Predict(nil)),
		online.Save(t.TempDir() + "/online.json"),
		errorOf(p.Step(nil)),
		errorOf(p.Output()),
		p.SetTheta(nil),
	} {
		if err == nil {
			t.Errorf("call %d gave no error", i)
		}
	}
}
