// Package signal makes test inputs. Each has n samples within [−1, 1]; use
// [Between] for another range. Frequencies are in cycles per sample, up to 0.5.
// A length below 0 counts as 0, and a hold below 1 as 1. Every function returns new
// memory, and like make it panics if n samples cannot be allocated. A frequency,
// level or limit that is not finite gives samples that are not.
package signal

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/hotune/hotune/internal/provenance"
)

// held returns n samples that take a new value every hold samples.
func held(n, hold int, next func(index int) float64) []float64 {
	u := make([]float64, max(n, 0))
	hold = max(hold, 1)
	for k := range u {
		if k%hold == 0 {
			u[k] = next(k / hold)
		} else {
			u[k] = u[k-1]
		}
	}
	return u
}

// feedback holds a primitive polynomial over GF(2) for each length of a linear-feedback
// shift register, as the bits that a step in Galois form inverts.
var feedback = [...]uint32{
	2: 0x3, 0x6, 0xC, 0x14, 0x30, 0x60, 0xB8, 0x110, 0x240, 0x500, 0xE08,
	0x1C80, 0x3802, 0x6000, 0xD008, 0x12000, 0x20400, 0x72000, 0x90000,
}

// PRBS returns a pseudo-random binary sequence of ±1, each bit held for hold
// samples. It is the shortest maximum-length sequence that does not repeat within
// n samples, up to 2²⁰ − 1 bits; the seed chooses where in it to start. With only
// two levels it cannot excite powers of the input.
func PRBS(n, hold int, seed uint64) []float64 {
	needed := (max(n, 1)-1)/max(hold, 1) + 1 // the length of the sequence, in bits
	bits := 2
	for bits < len(feedback)-1 && 1<<bits-1 < needed {
		bits++
	}
	rng := provenance.Rand(seed, "prbs")
	register := 1 + rng.Uint32N(1<<bits-1)
	return held(n, hold, func(int) float64 {
		bit := register & 1
		register >>= 1
		if bit == 0 {
			return -1
		}
		register ^= feedback[bits]
		return 1
	})
}

// Multisine returns equally strong sines at the frequencies, with random phases,
// scaled to a peak of 1. Each frequency has the same mean square, and excites two parameters
// of a linear model; 0 and 0.5 excite one.
func Multisine(n int, frequencies []float64, seed uint64) []float64 {
	u := make([]float64, max(n, 0))
	rng := provenance.Rand(seed, "multisine")
	for _, f := range frequencies {
		phase := rng.Float64()
		if math.Remainder(f, 0.5) == 0 {
			// The samples are all ±sin(2π·phase), so only their sign may be random. These
			// phases give them a mean square of ½, as at the other frequencies.
			phase = math.Floor(2*phase)/2 + 1.0/8
		}
		for k := range u {
			u[k] += math.Sin(2 * math.Pi * (f*float64(k) + phase))
		}
	}
	peak := floats.Norm(u, math.Inf(1))
	if peak > 0 {
		for k := range u {
			u[k] /= peak
		}
	}
	return u
}

// Chirp returns a sine whose frequency moves linearly from one value to another.
func Chirp(n int, from, to float64) []float64 {
	return held(n, 1, func(index int) float64 {
		k := float64(index)
		meanFrequency := from + (to-from)*k/float64(2*n)
		return math.Sin(2 * math.Pi * k * meanFrequency)
	})
}

// Steps returns the levels in turn, each held for hold samples, repeated as
// needed. With no levels it is zero.
func Steps(n, hold int, levels ...float64) []float64 {
	if len(levels) == 0 {
		levels = []float64{0}
	}
	return held(n, hold, func(index int) float64 { return levels[index%len(levels)] })
}

// RandomSteps returns uniformly random levels, each held for hold samples. It
// suits nonlinear plants; with hold 1 it is white noise.
func RandomSteps(n, hold int, seed uint64) []float64 {
	rng := provenance.Rand(seed, "steps")
	return held(n, hold, func(int) float64 { return 2*rng.Float64() - 1 })
}

// Between returns u with [−1, 1] mapped onto [low, high].
func Between(low, high float64, u []float64) []float64 {
	mapped := make([]float64, len(u))
	for k, x := range u {
		mapped[k] = low + (high-low)*(x+1)/2
	}
	return mapped
}
