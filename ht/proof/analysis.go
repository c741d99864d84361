package proof

import (
	"context"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/ht/proof/internal/response"
)

// analysis finds how one law with its gains performs on one record.
type analysis interface {
	decay(ctx context.Context) (Decay, error)
	rmsError(ctx context.Context, drift float64) (float64, error)
}

// analysisOf chooses the most exact method that serves a law, for a checked record.
func analysisOf(ctx context.Context, spec ht.Spec, phi *mat.Dense) (analysis, error) {
	if _, err := spec.New(1); err != nil {
		return nil, err
	}
	switch spec.Law {
	case ht.LawNGD, ht.LawHB, ht.LawNA:
		return provedAnalysis{spec: spec, phi: phi}, nil
	case ht.LawOneLineHB, ht.LawOneLineNA:
		p, err := response.NewProber(ctx, spec.New, phi)
		return probedAnalysis{prober: p}, err
	}
	samples := 1
	if spec.Law == ht.LawAP {
		samples = spec.Order
	}
	f, err := response.NewFirstOrder(ctx, spec.New, samples, phi)
	return firstOrderAnalysis{law: f}, err
}

// provedAnalysis multiplies the step matrices of NGD, HB or NA.
type provedAnalysis struct {
	spec ht.Spec
	phi  *mat.Dense
}

func (a provedAnalysis) decay(ctx context.Context) (Decay, error) {
	return decayOf(ctx, a.spec, a.phi, math.Inf(1))
}

func (a provedAnalysis) rmsError(ctx context.Context, drift float64) (float64, error) {
	law, err := transitionLawOf(a.spec)
	if err != nil {
		return 0, err
	}
	return law.RMSError(ctx, a.phi, drift)
}

// firstOrderAnalysis uses the gain vectors of a law without momentum.
type firstOrderAnalysis struct{ law *response.FirstOrder }

func (a firstOrderAnalysis) decay(ctx context.Context) (Decay, error) {
	decay, err := a.law.Decay(ctx)
	return estimatedDecay(decay), err
}

func (a firstOrderAnalysis) rmsError(ctx context.Context, drift float64) (float64, error) {
	return a.law.RMSError(ctx, drift)
}

// probedAnalysis runs real tuners on impulses.
type probedAnalysis struct{ prober *response.Prober }

func (a probedAnalysis) decay(ctx context.Context) (Decay, error) {
	decay, err := a.prober.Decay(ctx)
	return estimatedDecay(decay), err
}

func (a probedAnalysis) rmsError(ctx context.Context, drift float64) (float64, error) {
	_, tracking, err := a.prober.RMSErrors(ctx, drift, func() {})
	return tracking, err
}

func estimatedDecay(d response.Decay) Decay {
	return Decay{Rows: d.Rows, Rate: d.Rate, Peak: d.Peak, Estimated: true}
}

// tuningOf evaluates an analysis in full. The caller adds the law.
func tuningOf(ctx context.Context, a analysis, drift float64) (Tuning, error) {
	decay, err := a.decay(ctx)
	if err != nil {
		return Tuning{}, err
	}
	noise, err := a.rmsError(ctx, 0)
	if err != nil {
		return Tuning{}, err
	}
	t := Tuning{Decay: decay, Noise: noise, Tracking: noise}
	if drift > 0 {
		t.Tracking, err = a.rmsError(ctx, drift)
	}
	return t, err
}

// evaluate returns the performance of a law with its gains on a checked record.
func evaluate(ctx context.Context, spec ht.Spec, phi *mat.Dense, drift float64) (Tuning, error) {
	a, err := analysisOf(ctx, spec, phi)
	if err != nil {
		return Tuning{}, err
	}
	t, err := tuningOf(ctx, a, drift)
	t.Spec = spec
	return t, err
}
