package proof_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/ht/proof"
)

// On the regressors of the paper's Figure 2, the bound for this record is thirty times
// the theorem's.
func Example() {
	certificate, err := proof.Certify(proof.HB(0.5, 0.09), figure2(505), 6)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("theorem %.4g, window rate %.4g\n", certificate.Theorem.Mu, certificate.WindowRate)
	// Output: theorem 0.005583, window rate 0.1701
}

// Gains beyond every region may still be certified on one record.
func ExampleCertify() {
	phi := ht.Tabulate(500, func(k int) []float64 {
		t := float64(k)
		return []float64{1, 2 * math.Sin(t), 2 * math.Sin(2*t)}
	})
	for _, gamma := range []float64{0.09, 1.5, 9} {
		gains := proof.HB(0.5, gamma)
		certificate, err := proof.Certify(gains, phi, 20)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("γ = %g, region %q: %s\n", gamma, gains.Guarantee(), certificate.Verdict())
	}
	// Output:
	// γ = 0.09, region "theorem": guaranteed
	// γ = 1.5, region "none": guaranteed
	// γ = 9, region "none": may grow
}

func ExampleWindowRate() {
	phi := ht.Tabulate(519, func(k int) []float64 {
		t := float64(k)
		return []float64{1, 2 * math.Sin(t), 2 * math.Sin(2*t)}
	})
	rate, _, err := proof.WindowRate(proof.NA(0.5, 0.09), phi, 20)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("any 20 samples leave at most %.3f of V\n", math.Exp(-rate))
	// Output: any 20 samples leave at most 0.504 of V
}

// With φ = 1 and α = 0.5, each step leaves 3/4 of the error, and so 9/16 of V.
func ExampleRecordDecay() {
	phi := ht.Tabulate(10, func(int) []float64 { return []float64{1} })
	decay, err := proof.RecordDecay(ht.Spec{Law: ht.LawNGD, Alpha: 0.5}, phi)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(decay)
	// Output: over 10 rows V falls by a factor of at least 315; V never passes its start
}

// Two faint regressors that change quickly, beside a strong one, are where momentum pays.
func ExampleDesignGains() {
	phi := ht.Tabulate(500, func(k int) []float64 {
		t := float64(k)
		return []float64{3, 0.1 * math.Sin(t), 0.1 * math.Sin(2*t)}
	})
	options := proof.DesignOptions{MaxPeak: 100} // the error may grow tenfold on the way
	design, err := proof.DesignGains(context.Background(), ht.LawHB, phi, options)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("over ten times as fast as NGD:", design.Speedup() > 10)
	fmt.Println("safe on any regressors:", design.Best.Safe())
	// Output:
	// over ten times as fast as NGD: true
	// safe on any regressors: false
}
