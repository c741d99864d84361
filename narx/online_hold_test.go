package narx_test

import (
	"fmt"
	"testing"

	"github.com/hotune/hotune/narx"
)

// Each of these raises the error of a quiet loop, although θ is still right. Least squares
// on the quiet data, which are mostly the sensor's noise, would be off by about 1.
func TestOnlineHoldsThetaThroughSmallUpsets(t *testing.T) {
	upsets := map[string]func(*piLoop){
		"a noisier sensor": func(loop *piLoop) { loop.sensorNoise *= 5 },
		"a jolt":           func(loop *piLoop) { loop.y1 += 0.03 },
	}
	for name, upset := range upsets {
		for seed := range uint64(5) {
			loop := usualLoop()
			loop.noise = 0
			loop.sensorNoise = 0.001
			loop.seed = seed
			online := must(narx.NewOnline(loop.terms(), narx.OnlineOptions{}))
			loop.run(online, 600, 1)
			loop.run(online, 300, 0.001)
			upset(&loop)
			what := fmt.Sprintf("the error after %s, seed %d", name, seed)
			checkWithin(t, what, loop.worst(online, 1500, 0.001), 0.01)
		}
	}
}

// The climb from rest to the set-point determines θ, in too few samples for the tuner,
// and nothing that follows does.
func TestOnlineKeepsWhatAStartUpTaught(t *testing.T) {
	terms := must(narx.Structure{NA: 1, NB: 1}.Terms())
	want := []float64{-0.9, 0.3}
	for name, tuner := range onlineTuners() {
		noise := narx.Noise{Measurement: 0.001, Seed: 1}
		plant := must(narx.NewPlant(model(terms, want...), noise))
		online := must(narx.NewOnline(terms, narx.OnlineOptions{Tuner: tuner}))
		var integral float64
		for range 1000 {
			output := must(plant.Output())[0]
			miss := 1000 - output
			integral += 0.1 * miss
			inputs := []float64{0.5*miss + integral}
			must(plant.Step(inputs))
			must(online.Step(inputs, output))
		}
		near(t, "θ of "+name, online.Theta(), want, 0.001)
	}
}
