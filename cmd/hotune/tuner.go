package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/hotune/hotune/ht"
)

// tunerFlags choose a law and its gains.
type tunerFlags struct {
	law   string
	gains ht.Spec
}

func (f *tunerFlags) register(c *cobra.Command, laws ...string) {
	flags, hb, rls := c.Flags(), ht.Default(ht.LawHB), ht.Default(ht.LawRLS)
	f.law = string(ht.LawHB)
	flags.Func("tuner", "the `law`: "+strings.Join(laws, ", ")+" (default hb)", oneOf(&f.law, laws...))
	flags.Float64Var(&f.gains.Beta, "beta", hb.Beta, "β of hb and na")
	flags.Float64Var(&f.gains.Gamma, "gamma", hb.Gamma, "γ of hb and na")
	if slices.Contains(laws, "ngd") {
		flags.Float64Var(&f.gains.Alpha, "alpha", ht.Default(ht.LawNGD).Alpha, "α of ngd")
		flags.Float64Var(&f.gains.Forgetting, "forgetting", rls.Forgetting, "λ of rls")
		flags.Float64Var(&f.gains.Covariance, "covariance", rls.Covariance, "the initial covariance of rls")
	}
}

const leastSquares = "ls"

func (f *tunerFlags) spec(c *cobra.Command) (ht.Spec, error) {
	own := map[string][]string{"hb": {"beta", "gamma"}, "na": {"beta", "gamma"}, "ngd": {"alpha"}, "rls": {"forgetting", "covariance"}}[f.law]
	for _, name := range []string{"alpha", "beta", "gamma", "forgetting", "covariance"} {
		if !slices.Contains(own, name) {
			warnIgnored(c, "--tuner "+f.law, name)
		}
	}
	if f.gains.Law = ht.Law(f.law); f.law != leastSquares {
		if _, err := f.gains.New(1); err != nil {
			return f.gains, usageError{err}
		}
	}
	return f.gains, nil
}

func warnIgnored(c *cobra.Command, because string, flags ...string) {
	for _, name := range flags {
		if c.Flags().Changed(name) {
			warn(c, fmt.Sprintf("--%s has no effect with %s", name, because))
		}
	}
}
