package main

import (
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/hotune/hotune/ht"
)

// leastSquares is the choice of --tuner that runs no tuner.
const leastSquares = "ls"

// gainFlags are the flags of all gains, and gainFlagsOf gives those that each law reads.
var (
	gainFlags   = []string{"alpha", "beta", "gamma", "forgetting", "covariance"}
	gainFlagsOf = map[ht.Law][]string{
		ht.LawHB:  {"beta", "gamma"},
		ht.LawNA:  {"beta", "gamma"},
		ht.LawNGD: {"alpha"},
		ht.LawRLS: {"forgetting", "covariance"},
	}
)

// tunerFlags choose a law and its gains.
type tunerFlags struct {
	law   string
	gains ht.Spec
}

// register adds --tuner, with a choice of the given laws, and the flags of their gains.
func (f *tunerFlags) register(c *cobra.Command, laws ...string) {
	flags := c.Flags()
	f.law = string(ht.LawHB)
	flags.Func("tuner", "the `law`: "+strings.Join(laws, ", ")+" (default hb)",
		oneOf(&f.law, laws...))
	hb := ht.Default(ht.LawHB)
	flags.Float64Var(&f.gains.Beta, "beta", hb.Beta, "β of hb and na")
	flags.Float64Var(&f.gains.Gamma, "gamma", hb.Gamma, "γ of hb and na")
	if slices.Contains(laws, string(ht.LawNGD)) {
		flags.Float64Var(&f.gains.Alpha, "alpha", ht.Default(ht.LawNGD).Alpha, "α of ngd")
	}
	if slices.Contains(laws, string(ht.LawRLS)) {
		rls := ht.Default(ht.LawRLS)
		flags.Float64Var(&f.gains.Forgetting, "forgetting", rls.Forgetting, "λ of rls")
		flags.Float64Var(&f.gains.Covariance, "covariance", rls.Covariance,
			"the initial covariance of rls")
	}
}

// spec returns the chosen law with its gains, and warns of gains that belong to
// another law. Meaningless gains are wrong usage.
func (f *tunerFlags) spec(c *cobra.Command) (ht.Spec, error) {
	f.gains.Law = ht.Law(f.law)
	for _, name := range gainFlags {
		if !slices.Contains(gainFlagsOf[f.gains.Law], name) {
			warnIgnored(c, "--tuner "+f.law, name)
		}
	}
	if f.law == leastSquares {
		return f.gains, nil
	}
	if _, err := f.gains.New(1); err != nil {
		return f.gains, usagef("%w", err)
	}
	return f.gains, nil
}
