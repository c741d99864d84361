package main

import (
	"fmt"
	"math"

	"github.com/spf13/cobra"
	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/ht/proof"
)

type certify struct {
	fileFlags
	tunerFlags
	printer
	phi    []string
	window int
}

func certifyCommand() *cobra.Command {
	var f certify
	c := &cobra.Command{
		Use: "certify FILE --phi COL,… --window T", Short: "Measure a record's excitation and a tuner's guaranteed rates",
		Long:    "Examine every window of T rows, and say how fast the tuner must converge on these regressors." + columnsHelp,
		Example: "  hotune certify log.csv --phi 1,2,3 --window 20 --tuner hb --beta 0.5 --gamma 0.09",
		Args:    cobra.ExactArgs(1), RunE: f.run,
	}
	c.Flags().StringSliceVar(&f.phi, "phi", nil, "the regressor `columns`")
	c.Flags().IntVar(&f.window, "window", 0, "the window's length ΔT, in rows")
	f.tunerFlags.register(c, "hb", "na")
	f.fileFlags.register(c)
	f.printer.register(c)
	require(c, "phi", "window")
	return c
}

func (f *certify) run(c *cobra.Command, args []string) error {
	spec, err := f.spec(c)
	if err != nil {
		return err
	}
	if f.window < 1 || len(f.phi) == 0 {
		return usagef("--window must be at least 1, and --phi must name a column")
	}
	table, err := f.read(c, args[0], f.phi)
	if err != nil {
		return err
	}
	phi := mat.NewDense(len(table.Columns[0]), len(f.phi), nil)
	for j, column := range table.Columns {
		phi.SetCol(j, column)
	}
	if windows := len(table.Columns[0]) - f.window + 1; float64(windows)*math.Pow(float64(len(f.phi)+3), 3) > 1e8 { // some seconds
		fmt.Fprintf(c.ErrOrStderr(), "examining %d windows of %d regressors\n", windows, len(f.phi))
	}
	certificate, err := proof.Certify(proof.Gains{Law: spec.Law, Beta: spec.Beta, Gamma: spec.Gamma}, phi, f.window)
	if err != nil {
		return fmt.Errorf("%s: %w", args[0], err)
	}
	certificate.Excitation.Worst += f.From
	e := certificate.Excitation
	values := map[string]any{
		"epsilon": e.Lower, "epsilon_exact": e.Exact, "epsilon_upper": e.Upper, "worst_row": e.Worst, "direction": e.Direction,
		"guarantee": certificate.Gains.Guarantee().String(), "mu": nil, "window_rate": min(certificate.WindowRate, math.MaxFloat64),
	}
	if certificate.Theorem != nil {
		values["mu"] = certificate.Theorem.Mu
	}
	return f.print(c, certificate, values)
}
