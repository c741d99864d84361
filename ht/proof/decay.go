package proof

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/internal/regressors"
	"github.com/hotune/hotune/internal/rounding"
	"github.com/hotune/hotune/internal/transition"
)

// Decay is what is proved of V over one whole record, from any starting state.
// For other laws than HB and NA, V is ‖θ − θ*‖².
type Decay struct {
	Rows int
	// Rate is the decay per row: V ends at most exp(−Rate·Rows) times its start.
	Rate float64
	// Peak bounds V on the way: it is never above Peak times its start. Peak is 1 if V
	// cannot pass its start, and +Inf if the bound is too large for a float64.
	//
	// The error, √V, grows by at most √Peak. For HB and NA that covers θ and ϑ together;
	// from θ = ϑ, ‖θ − θ*‖ alone grows by at most √(2·Peak).
	Peak float64
	// Estimated is set if Rate and Peak are no bounds, but were computed in plain floating
	// point. Rows may then be fewer than the record's, if V fell too far to be followed.
	Estimated bool
}

// RecordDecay bounds V over the whole record, for NGD, HB or NA at any gains. Both
// bounds allow for rounding, so they may be weak but are never false.
//
// For any other law of package ht the result is [Decay.Estimated], and a one-line form
// starts at rest. RLS's floors against wind-up are taken as they act under noise. For a law
// of your own, use [Probe].
//
// It fails for an unknown law or a meaningless gain, and on the records and gains that
// [WindowRate] refuses.
func RecordDecay(spec ht.Spec, phi mat.Matrix) (Decay, error) {
	dense, _, err := regressors.Check(phi, 1)
	if err != nil {
		return Decay{}, err
	}
	ctx := context.Background()
	a, err := analysisOf(ctx, spec, dense)
	if err != nil {
		return Decay{}, err
	}
	return a.decay(ctx)
}

func transitionLawOf(spec ht.Spec) (transition.Law, error) {
	if err := checkCertifiable(spec.Law); err != nil {
		return transition.Law{}, err
	}
	if _, err := spec.New(1); err != nil {
		return transition.Law{}, err
	}
	if spec.Law == ht.LawNGD {
		return transition.NGD(spec.Alpha), nil
	}
	return Gains{Law: spec.Law, Beta: spec.Beta, Gamma: spec.Gamma}.transitionLaw(), nil
}

func checkCertifiable(law ht.Law) error {
	if law != ht.LawNGD && law != ht.LawHB && law != ht.LawNA {
		return fmt.Errorf("bounds can be proved for ngd, hb and na, not %q", law)
	}
	return nil
}

// decayOf is [RecordDecay] for NGD, HB or NA on a checked record. It saves time by giving
// any peak above peakLimit as +Inf.
func decayOf(ctx context.Context, spec ht.Spec, phi *mat.Dense, peakLimit float64) (Decay, error) {
	law, err := transitionLawOf(spec)
	if err != nil {
		return Decay{}, err
	}
	growth, err := law.Follow(ctx, phi, math.Log(peakLimit))
	if err != nil {
		return Decay{}, err
	}
	rows, _ := phi.Dims()
	decay := Decay{Rows: rows, Peak: 1}
	if growth.End != 0 {
		decay.Rate = rounding.Down(-growth.End / float64(rows))
	}
	if growth.Peak > 0 {
		decay.Peak = rounding.Up(math.Exp(growth.Peak))
	}
	return decay, nil
}

// ngdLimit is the largest α at which no regressor makes NGD's error rise.
const ngdLimit = 2

func inExactRegion(spec ht.Spec) bool {
	if spec.Law == ht.LawNGD {
		return spec.Alpha > 0 && spec.Alpha <= ngdLimit
	}
	return Gains{Law: spec.Law, Beta: spec.Beta, Gamma: spec.Gamma}.Guarantee() != NoGuarantee
}

// logFall returns the least amount by which ln V falls over the record.
func (d Decay) logFall() float64 { return d.Rate * float64(d.Rows) }

// halves reports whether V is proved to halve over the record.
func (d Decay) halves() bool { return d.logFall() >= math.Ln2 }

// String gives both figures in words. The digits of a bound are rounded to the safe side.
func (d Decay) String() string {
	return fmt.Sprintf("%s; %s", d.describeEnd(), d.describePeak())
}

func (d Decay) describeEnd() string {
	rows := counted(d.Rows, "row")
	if d.Estimated && d.Rate == 0 {
		return fmt.Sprintf("over %s V is estimated not to change", rows)
	}
	if d.Estimated {
		change := "falls"
		if d.Rate < 0 {
			change = "grows"
		}
		return fmt.Sprintf("over %s V %s by an estimated factor of %s",
			rows, change, formatExp(math.Abs(d.logFall()), math.Round))
	}
	if d.logFall() >= math.Log(1.01) {
		return fmt.Sprintf("over %s V falls by a factor of at least %s",
			rows, formatExp(d.logFall(), math.Floor))
	}
	if d.Rate >= 0 {
		return fmt.Sprintf("over %s V is not proved to fall by even 1%%", rows)
	}
	return fmt.Sprintf("after %s V may be up to %s times its start",
		rows, formatExp(-d.logFall(), math.Ceil))
}

// counted returns a number with its noun, such as "1 row" or "2 rows".
func counted(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

func (d Decay) describePeak() string {
	switch {
	case d.Peak == 1:
		return "V never passes its start"
	case math.IsInf(d.Peak, 1):
		return "on the way V may overflow"
	}
	logPeak := math.Log(d.Peak)
	return fmt.Sprintf("on the way V may reach %s times its start (the error, %s times)",
		formatExp(logPeak, math.Ceil), formatExp(logPeak/2, math.Ceil))
}

// formatExp prints eˣ for an x ≥ 0, which may be far beyond the range of a float64.
// It rounds with the given function, to three digits or to as many more as show how
// little the value is above 1.
func formatExp(x float64, round func(float64) float64) string {
	if x > 0 && x < 1e-3 {
		decimals := min(15, int(math.Ceil(-math.Log10(x))))
		scale := math.Pow10(decimals)
		return fmt.Sprintf("%.*f", decimals, 1+round(math.Expm1(x)*scale)/scale)
	}
	exponent := math.Floor(x / math.Ln10)
	digits := round(100 * math.Exp(x-exponent*math.Ln10))
	if digits >= 1000 {
		digits /= 10
		exponent++
	}
	if exponent < 5 {
		return fmt.Sprintf("%.5g", digits/100*math.Pow(10, exponent))
	}
	return fmt.Sprintf("%.3ge%.0f", digits/100, exponent)
}
