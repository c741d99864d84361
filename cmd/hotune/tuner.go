package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/hotune/hotune/ht"
)

// leastSquares is the choice of --tuner that runs no tuner.
const leastSquares = "ls"

// gainFlags are the flags of all gains, and gainFlagsOf gives those that each law reads.
var (
	gainFlags = []string{
		"alpha", "beta", "gamma", "forgetting", "covariance", "epsilon", "order", "drift",
	}
	gainFlagsOf = map[ht.Law][]string{
		ht.LawHB:     {"beta", "gamma"},
		ht.LawNA:     {"beta", "gamma"},
		ht.LawNGD:    {"alpha"},
		ht.LawRLS:    {"forgetting", "covariance"},
		ht.LawNLMS:   {"alpha", "epsilon"},
		ht.LawAP:     {"alpha", "epsilon", "order"},
		ht.LawKalman: {"drift", "covariance"},
	}
)

// tunerFlags choose a law and its gains.
type tunerFlags struct {
	law   string
	gains ht.Spec
	laws  []string // the choices of --tuner
}

// register adds --tuner, with a choice of the given laws, and the flags of their gains.
func (f *tunerFlags) register(c *cobra.Command, laws ...string) {
	flags := c.Flags()
	f.law = string(ht.LawHB)
	flags.Func("tuner", "the `law`: "+strings.Join(laws, ", ")+" (default hb)",
		oneOf(&f.law, laws...))
	f.laws = laws
	hb := ht.Default(ht.LawHB)
	flags.Float64Var(&f.gains.Beta, "beta", hb.Beta, "β of hb and na")
	flags.Float64Var(&f.gains.Gamma, "gamma", hb.Gamma, "γ of hb and na")
	ngd := ht.Default(ht.LawNGD)
	rls := ht.Default(ht.LawRLS)
	nlms := ht.Default(ht.LawNLMS)
	ap := ht.Default(ht.LawAP)
	if f.offers("alpha") {
		flags.Float64Var(&f.gains.Alpha, "alpha", 0,
			fmt.Sprintf("α of ngd (default %g), nlms (%g) and ap (%g)",
				ngd.Alpha, nlms.Alpha, ap.Alpha))
	}
	if f.offers("epsilon") {
		flags.Float64Var(&f.gains.Epsilon, "epsilon", 0,
			fmt.Sprintf("ε of nlms (default %g) and ap (%g)", nlms.Epsilon, ap.Epsilon))
	}
	if f.offers("order") {
		flags.IntVar(&f.gains.Order, "order", ap.Order, "the number of rows that ap projects on")
	}
	if f.offers("forgetting") {
		flags.Float64Var(&f.gains.Forgetting, "forgetting", rls.Forgetting, "λ of rls")
	}
	if f.offers("covariance") {
		flags.Float64Var(&f.gains.Covariance, "covariance", rls.Covariance,
			"the initial covariance of rls and kalman")
	}
	if f.offers("drift") {
		flags.Float64Var(&f.gains.Drift, "drift", ht.Default(ht.LawKalman).Drift,
			"q of kalman: each parameter's change a row, in deviations of the noise")
	}
}

// offers reports whether any law that the command offers reads the flag of a gain.
func (f *tunerFlags) offers(name string) bool {
	return slices.ContainsFunc(f.laws, func(law string) bool {
		return slices.Contains(gainFlagsOf[ht.Law(law)], name)
	})
}

// spec returns the chosen law with its gains, and warns of gains that belong to
// another law. Meaningless gains are wrong usage.
func (f *tunerFlags) spec(c *cobra.Command) (ht.Spec, error) {
	f.gains.Law = ht.Law(f.law)
	for _, name := range gainFlags {
		// A flag of this name that is not offered as a gain is the command's own.
		if f.offers(name) && !slices.Contains(gainFlagsOf[f.gains.Law], name) {
			warnIgnored(c, "--tuner "+f.law, name)
		}
	}
	// The defaults of these two depend on the law.
	defaults := ht.Default(f.gains.Law)
	if !c.Flags().Changed("alpha") {
		f.gains.Alpha = defaults.Alpha
	}
	if !c.Flags().Changed("epsilon") {
		f.gains.Epsilon = defaults.Epsilon
	}
	if f.law == leastSquares {
		return f.gains, nil
	}
	if _, err := f.gains.New(1); err != nil {
		return f.gains, usagef("%w", err)
	}
	return f.gains, nil
}

// cureOfDivergence names the gains that can make a law diverge. The law may be unknown.
func cureOfDivergence(law string) string {
	switch ht.Law(law) {
	case ht.LawHB, ht.LawNA:
		return "start again with a lower --gamma or --beta"
	case ht.LawNGD, ht.LawNLMS, ht.LawAP:
		return "start again with a lower --alpha"
	case ht.LawRLS:
		return "start again with --forgetting nearer to 1"
	case ht.LawKalman:
		return "start again with a lower --drift"
	}
	return "start again with lower gains"
}
