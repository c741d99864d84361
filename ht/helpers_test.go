package ht_test

import (
	"math"
	"math/rand/v2"

	"github.com/hotune/hotune/ht"
)

var (
	thetaStar = []float64{20, -3, 1}
	allLaws   = []ht.Law{ht.LawNGD, ht.LawHB, ht.LawNA, ht.LawRLS, ht.LawOneLineHB, ht.LawOneLineNA}
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func figure1(k int) []float64 {
	if k <= 250 {
		return []float64{1, -2, 1}
	}
	return []float64{2, -1, -2}
}

func figure2(k int) []float64 {
	return []float64{1, 2 * math.Sin(float64(k)), 2 * math.Sin(2*float64(k))}
}

func normal(rng *rand.Rand, n int) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = rng.NormFloat64()
	}
	return x
}
