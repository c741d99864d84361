package narx_test

import (
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/hotune/hotune/narx"
)

// piLoop is y[k] = 1.2y[k−1] − 0.5y[k−2] + 0.5u[k−1] + 0.2u[k−2] under PI control. It is
// written out by hand, so that it owes nothing to the code under test.
type piLoop struct {
	setPoint    float64
	kp, ki      float64
	noise       float64 // in the equation
	sensorNoise float64
	constant    bool // the identifier has a constant term too
	settled     bool // the loop starts at its set-point, not at rest
	seed        uint64

	rng            *rand.Rand
	y1, y2, u1, u2 float64
	integral       float64
}

var loopTheta = []float64{-1.2, 0.5, 0.5, 0.2}

func usualLoop() piLoop {
	return piLoop{setPoint: 5, kp: 0.1, ki: 0.05, noise: 0.001, seed: 1}
}

func (l *piLoop) terms() []narx.Term {
	return must(narx.Structure{NA: 2, NB: 2, Constant: l.constant}.Terms())
}

func (l *piLoop) start() {
	l.rng = rand.New(rand.NewPCG(l.seed, 0))
	if !l.settled {
		return
	}
	const staticGain = 0.7 / 0.3
	l.y1 = l.setPoint
	l.y2 = l.setPoint
	l.integral = l.setPoint / staticGain
	l.u1 = l.integral
	l.u2 = l.integral
}

// next returns one sample, with ±dither added to the input at random.
func (l *piLoop) next(dither float64) (input, measured float64) {
	if l.rng == nil {
		l.start()
	}
	output := 1.2*l.y1 - 0.5*l.y2 + 0.5*l.u1 + 0.2*l.u2 + l.noise*l.rng.NormFloat64()
	measured = output + l.sensorNoise*l.rng.NormFloat64()
	l.integral += l.ki * (l.setPoint - measured)
	if l.rng.IntN(2) == 0 {
		dither = -dither
	}
	input = l.kp*(l.setPoint-measured) + l.integral + dither
	l.y2 = l.y1
	l.y1 = output
	l.u2 = l.u1
	l.u1 = input
	return input, measured
}

// run feeds samples to the identifier and returns its error at the end.
func (l *piLoop) run(online *narx.Online, samples int, dither float64) float64 {
	inputs := make([]float64, 1)
	for range samples {
		var output float64
		inputs[0], output = l.next(dither)
		must(online.Step(inputs, output))
	}
	return l.distance(online)
}

// worst is like run, but returns the largest error seen, looking every tenth sample.
func (l *piLoop) worst(online *narx.Online, samples int, dither float64) float64 {
	var worst float64
	for range samples / 10 {
		worst = max(worst, l.run(online, 10, dither))
	}
	return worst
}

// distance returns ‖θ − θ*‖. A constant is the model's value at zero, so the others'
// errors reach it multiplied by the set-point. Beyond 5 it is scaled down to match.
func (l *piLoop) distance(online *narx.Online) float64 {
	miss := online.Theta()
	floats.Sub(miss[:4], loopTheta)
	if l.constant {
		miss[4] /= max(1, l.setPoint/5, -l.setPoint/5)
	}
	return floats.Norm(miss, 2)
}
