package narx_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/hotune/hotune/narx"
)

// noisyLoop has noise that is about a fifth of y's movement under a dither of 1. No block
// is then exciting, and HB's own error is up to 0.2.
func noisyLoop(seed uint64) piLoop {
	loop := usualLoop()
	loop.noise = 0.3
	loop.settled = true
	loop.seed = seed
	return loop
}

// spike feeds one sample whose output is misread, by the controller too if it is fed back.
func (l *piLoop) spike(online *narx.Online, size float64, fedBack bool) {
	input, output := l.next(1)
	if fedBack {
		l.integral -= l.ki * size
		input -= (l.kp + l.ki) * size
		l.u1 = input
	}
	must(online.Step([]float64{input}, output+size))
}

func TestOnlineRecoversFromASpikeInHeavyNoise(t *testing.T) {
	for seed := range uint64(60) {
		rng := rand.New(rand.NewPCG(seed, 3))
		loop := noisyLoop(seed)
		online := must(narx.NewOnline(loop.terms(), narx.OnlineOptions{}))
		loop.run(online, 500+rng.IntN(100), 1)
		size := math.Pow(10, 1+4*rng.Float64())
		loop.spike(online, size, seed%2 == 0)
		checkWithin(t, fmt.Sprint("the error with seed ", seed), loop.run(online, 3000, 1), 0.3)
	}
}
