package ht

import (
	"fmt"
	"math"
	"strings"
	"text/tabwriter"
)

// Comparison is the result of [Compare]. Its curves are in the order of the contenders.
type Comparison struct {
	Runs     int
	From, To int // the first and the last k of the overall errors

	ParamError      []LearningCurve // of ‖θ − θ*‖
	PredictionError []LearningCurve // of φᵀθ − y, which includes the noise
}

// LearningCurve is one error of one tuner, as a root mean square (RMS) over runs.
//
// Each standard error comes from the scatter between runs, which are independent, and
// not between samples, which are not. With a few dozen runs or more, the true value lies
// within two standard errors about 95% of the time. It does so less often if a few runs
// hold most of the error.
type LearningCurve struct {
	Name string

	// Diverged counts the runs in which the tuner overflowed or gave a NaN, an error passed
	// 10⁷⁰, or the prediction error passed 10¹⁶ times the largest |y| or |φᵀθ₁| so far. If
	// there are any, Overall is +Inf, and so is RMS from the earliest such sample on. Their
	// standard errors and the ratio are then NaN.
	Diverged int

	// RMS is over the runs, and StdErr is its standard error. Index i belongs to k = i + 1.
	RMS, StdErr []float64

	// Overall is the RMS over the runs and the samples From … To.
	Overall, OverallStdErr float64

	// Ratio is Overall divided by that of the first contender, or NaN if that diverged.
	// Its standard error pairs the two tuners run by run, so it tells whether they differ.
	Ratio, RatioStdErr float64
}

// Table returns a header and a row for each contender, with its overall errors and their
// standard errors.
func (c *Comparison) Table() [][]string {
	if c == nil || len(c.ParamError) == 0 || len(c.ParamError) != len(c.PredictionError) {
		return nil
	}
	ratioHeading := "ratio to " + c.ParamError[0].Name
	rows := [][]string{{"tuner", "RMS ‖θ − θ*‖", ratioHeading, "RMS prediction error"}}
	for i, param := range c.ParamError {
		if param.Diverged > 0 {
			note := fmt.Sprintf("diverged in %d of %d runs", param.Diverged, c.Runs)
			rows = append(rows, []string{param.Name, note, noValue, noValue})
			continue
		}
		prediction := c.PredictionError[i]
		rows = append(rows, []string{
			param.Name,
			plusMinus(param.Overall, param.OverallStdErr),
			plusMinus(param.Ratio, param.RatioStdErr),
			plusMinus(prediction.Overall, prediction.OverallStdErr),
		})
	}
	return rows
}

// String returns the table as aligned text, under a line that says what it covers.
func (c *Comparison) String() string {
	if c == nil {
		return "no comparison"
	}
	var b strings.Builder
	fmt.Fprintf(&b, "%d runs, samples %d to %d, ± one standard error\n", c.Runs, c.From, c.To)
	w := tabwriter.NewWriter(&b, 0, 0, 2, ' ', 0)
	for _, row := range c.Table() {
		fmt.Fprintln(w, strings.Join(row, "\t"))
	}
	w.Flush()
	return strings.TrimSuffix(b.String(), "\n")
}

// noValue stands in a table for a number that is not defined.
const noValue = "–"

// plusMinus writes a standard error with two significant digits, and the value to the
// same decimal place. It leaves out a standard error that is zero but for rounding.
func plusMinus(value, stdErr float64) string {
	if math.IsNaN(value) {
		return noValue
	}
	if !finite(stdErr) || stdErr <= 1e-12*value {
		return fmt.Sprintf("%.4g", value)
	}
	decimals := 1 - int(math.Floor(math.Log10(stdErr)))
	if decimals < 0 || decimals > 6 {
		digits := max(1, decimals+int(math.Floor(math.Log10(value))))
		return fmt.Sprintf("%.*e ± %.1e", digits, value, stdErr)
	}
	return fmt.Sprintf("%.*f ± %.*f", decimals, value, decimals, stdErr)
}
