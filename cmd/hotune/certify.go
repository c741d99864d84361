package main

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/ht/proof"
	"github.com/hotune/hotune/internal/transition"
)

type certify struct {
	regressorFlags
	tunerFlags
	printer
	window            int
	drift, noiseBound float64
}

func certifyCommand() *cobra.Command {
	var f certify
	c := &cobra.Command{
		Use:   "certify FILE --phi COL,… --window T",
		Short: "Measure a record's excitation and a tuner's guaranteed rates",
		Long: "Examine every window of T rows, and say how fast the tuner must converge on " +
			"these regressors,\nand how far noise and drift can move it." + columnsHelp,
		Example: "  hotune certify log.csv --phi 1,2,3 --window 20 --beta 0.5 --gamma 0.09",
		Args:    cobra.ExactArgs(1),
		RunE:    f.run,
	}
	c.Flags().IntVar(&f.window, "window", 0, "the window's length ΔT, in rows")
	c.Flags().Float64Var(&f.drift, "drift", 0, "add the RMS error of θ if "+driftHelp)
	c.Flags().Float64Var(&f.noiseBound, "noise-bound", 0,
		"add a bound on the error of θ under any noise in y within ±`E`")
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
	if !isLevel(f.drift) || !isLevel(f.noiseBound) {
		return usagef("--drift and --noise-bound must be finite numbers, 0 or more")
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
	result := certifyResult{lines: []string{certificate.String()}}
	result.values = certificateValues(certificate)
	if c.Flags().Changed("drift") {
		err = result.addTracking(spec, phi, f.drift, certificate.Decay)
	}
	if err == nil && c.Flags().Changed("noise-bound") {
		err = result.addErrorBound(spec, phi, f.noiseBound)
	}
	if errors.Is(err, ht.ErrGain) {
		return usagef("%v", err)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", args[0], err)
	}
	return f.print(c, strings.Join(result.lines, "\n"), result.values)
}

// driftHelp ends the help of a --drift flag.
const driftHelp = "each parameter walks by `Q` times the noise's deviation a row"

// isLevel reports whether a level of noise or drift is finite and not negative.
func isLevel(x float64) bool { return x >= 0 && x <= math.MaxFloat64 }

// certifyResult is what certify prints, as text and as JSON.
type certifyResult struct {
	lines  []string
	values map[string]any
}

// isTooShort reports whether a tracking error on the record depends on the start at θ*.
func isTooShort(decay proof.Decay) bool { return !transition.ForgetsStart(decay.Rate, decay.Rows) }

func (r *certifyResult) addTracking(
	spec ht.Spec, phi *mat.Dense, drift float64, decay proof.Decay,
) error {
	tracking, err := proof.TrackingError(spec, phi, drift)
	if err != nil {
		return err
	}
	floor, err := proof.TrackingError(ht.Spec{Law: ht.LawKalman, Drift: drift}, phi, drift)
	if err != nil {
		return err
	}
	r.values["tracking"] = orNull(tracking)
	r.values["kalman"] = map[string]any{"tracking": orNull(floor)}
	r.values["too_short"] = isTooShort(decay)
	finding := fmt.Sprintf("θ has an RMS error of %.3gσ from a start at θ*", tracking)
	if math.IsInf(tracking, 1) {
		finding = "the error of θ grows until it overflows"
	}
	r.lines = append(r.lines, fmt.Sprintf("Tracking:    With white noise of deviation σ in y, and "+
		"each parameter walking by %gσ a row, %s. The least possible, "+
		"the Kalman filter's, is %.3gσ. These are expectations, and no bounds.",
		drift, finding, floor))
	if isTooShort(decay) && !math.IsInf(tracking, 1) {
		r.lines = append(r.lines, "Caution:     V is not proved to fall tenfold over this record, "+
			"so the tracking error depends on that start and can be larger in the long run. "+
			"Use a longer record, or repeat its rows.")
	}
	return nil
}

func (r *certifyResult) addErrorBound(spec ht.Spec, phi *mat.Dense, noise float64) error {
	bound, err := proof.ErrorBound(spec, phi, noise)
	if err != nil {
		return err
	}
	r.values["error_bound"] = orNull(bound)
	finding := fmt.Sprintf("stays within %s of it", digitsAbove(bound))
	if math.IsInf(bound, 1) {
		finding = "has no bound that can be proved"
	}
	r.lines = append(r.lines, fmt.Sprintf("Error bound: Under any noise in y within ±%g, a θ that "+
		"starts at a constant θ* %s on this record.", noise, finding))
	return nil
}

// digitsAbove prints an upper bound with four significant digits, rounded up.
func digitsAbove(bound float64) string {
	const step = 5e-5 // half of the smallest share of a number that its fourth digit can be
	for raised := bound; ; raised = math.Nextafter(raised*(1+step), math.Inf(1)) {
		text := strconv.FormatFloat(raised, 'g', 4, 64)
		if printed, _ := strconv.ParseFloat(text, 64); printed >= bound {
			return text
		}
	}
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
		"stable":        certificate.Gains.Stable(),
		"class_rate":    certificate.ClassRate,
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
