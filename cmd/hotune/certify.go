package main

import (
	"fmt"
	"math"

	"github.com/spf13/cobra"
	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/ht/proof"
)

type certify struct {
	regressorFlags
	tunerFlags
	printer
	window int
}

func certifyCommand() *cobra.Command {
	var f certify
	c := &cobra.Command{
		Use:   "certify FILE --phi COL,… --window T",
		Short: "Measure a record's excitation and a tuner's guaranteed rates",
		Long: "Examine every window of T rows, and say how fast the tuner must converge on " +
			"these regressors." + columnsHelp,
		Example: "  hotune certify log.csv --phi 1,2,3 --window 20 --beta 0.5 --gamma 0.09",
		Args:    cobra.ExactArgs(1),
		RunE:    f.run,
	}
	c.Flags().IntVar(&f.window, "window", 0, "the window's length ΔT, in rows")
	f.tunerFlags.register(c, "hb", "na")
	f.regressorFlags.register(c)
	f.printer.register(c)
	require(c, "window")
	return c
}

func (f *certify) run(c *cobra.Command, args []string) error {
	spec, err := f.spec(c)
	if err != nil {
		return err
	}
	if f.window < 1 {
		return usagef("--window must be at least 1")
	}
	phi, err := f.readRegressors(c, args[0])
	if err != nil {
		return err
	}
	f.announceLongWork(c, phi)
	gains := proof.Gains{Law: spec.Law, Beta: spec.Beta, Gamma: spec.Gamma}
	certificate, err := proof.Certify(gains, phi, f.window)
	if err != nil {
		return fmt.Errorf("%s: %w", args[0], err)
	}
	certificate.Excitation.Worst += f.From
	return f.print(c, certificate, certificateValues(certificate))
}

// announceLongWork prints a line on standard error if the certificate will take some seconds.
func (f *certify) announceLongWork(c *cobra.Command, phi *mat.Dense) {
	rows, n := phi.Dims()
	windows := rows - f.window + 1
	operations := float64(windows) * math.Pow(float64(n+3), 3)
	if operations > 1e8 {
		fmt.Fprintf(c.ErrOrStderr(), "examining %d windows of %d regressors\n", windows, n)
	}
}

func certificateValues(certificate *proof.Certificate) map[string]any {
	excitation := certificate.Excitation
	values := map[string]any{
		"epsilon":       excitation.Lower,
		"epsilon_exact": excitation.Exact,
		"epsilon_upper": excitation.Upper,
		"worst_row":     excitation.Worst,
		"direction":     excitation.Direction,
		"guarantee":     certificate.Gains.Guarantee().String(),
		"mu":            nil,
		"mu_sharper":    nil,
		"window_rate":   certificate.WindowRate,
		"rows":          certificate.Decay.Rows,
		"rate":          certificate.Decay.Rate,
		"peak":          orNull(certificate.Decay.Peak),
		"sensitive":     certificate.Sensitive,
		"verdict":       certificate.Verdict(),
	}
	if certificate.Theorem != nil {
		values["mu"] = certificate.Theorem.Mu
		values["mu_sharper"] = certificate.Sharper.Mu
	}
	return values
}
