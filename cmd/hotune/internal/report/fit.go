package report

import (
	"cmp"
	"errors"
	"fmt"
	"html"
	"html/template"
	"math"
	"math/cmplx"
	"runtime"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune"
	"github.com/hotune/hotune/cmd/hotune/internal/page"
	"github.com/hotune/hotune/ht/excite"
	"github.com/hotune/hotune/internal/provenance"
	"github.com/hotune/hotune/narx"
	"github.com/hotune/hotune/viz"
)

// Fit is all that went into a model.
type Fit struct {
	Command     string
	Method      string
	Files       []provenance.Entry
	Experiments []narx.Data
	Model       *narx.Model
	Estimates   []narx.Estimate  // nil after an automatic search
	Candidates  []narx.Candidate // nil without one
	Warnings    []string
}

// body builds a page's content. Anything that cannot be shown is replaced by the reason.
type body struct{ strings.Builder }

func (b *body) element(tag, format string, args ...any) {
	fmt.Fprintf(b, "<%s>%s</%[1]s>\n", tag, html.EscapeString(fmt.Sprintf(format, args...)))
}

func (b *body) failed(what string, err error) bool {
	if err != nil {
		b.element("p", "No %s: %v.", what, err)
	}
	return err != nil
}

func (b *body) show(item viz.Displayable) {
	if content, err := item.HTML(); !b.failed("figure", err) {
		fmt.Fprintf(b, "<div class=\"output\">%s</div>\n", content)
	}
}

// Save writes the report.
func (f Fit) Save(path string) error {
	var b body
	title := "Model of " + strings.Join(f.Model.Outputs, ", ")
	b.element("h1", "%s", title)
	b.element("p", "Estimate: %s. Made by this command:", f.Method)
	b.element("pre", "%s", f.Command)
	for _, warning := range f.Warnings {
		b.element("blockquote", "Warning: %s", warning)
	}
	segments := narx.Segments(f.Experiments...)
	if segments == nil {
		return errors.New("no report can be made, since every sample has a gap in some channel")
	}
	longest := slices.MaxFunc(segments, func(a, b narx.Data) int { return a.Len() - b.Len() })

	f.data(&b)
	b.element("h2", "Equation")
	b.element("pre", "%v", f.Model)
	f.search(&b)
	f.paths(&b)
	b.element("h2", "Excitation")
	if len(segments) > 1 {
		b.element("p", "This section and the next use the longest unbroken stretch, of %d samples.", longest.Len())
	}
	for output := range f.Model.Outputs {
		f.excitation(&b, longest, output)
	}
	b.element("h2", "Validation")
	b.element("p", "These scores are on the rows that the model was fitted to, so they flatter it. For an independent score, run hotune simulate on other rows.")
	for output := range f.Model.Outputs {
		f.validation(&b, longest, output)
	}
	f.dynamics(&b)
	return page.Page{Title: title, Body: template.HTML(b.String()), Facts: facts(hotune.Source, runtime.Version(), f.Files)}.Save(path)
}

func (f Fit) data(b *body) {
	b.element("h2", "Data")
	var plots []*viz.Plot
	for channel, name := range slices.Concat(f.Model.Inputs, f.Model.Outputs) {
		p := viz.NewPlot("", "sample", name)
		for i, d := range f.Experiments {
			label := ""
			if len(f.Experiments) > 1 {
				label = fmt.Sprint("experiment ", i+1)
			}
			p.Line(label, nil, slices.Concat(d.U, d.Y)[channel])
		}
		plots = append(plots, p)
	}
	b.show(viz.Panels(1, plots...).Size(620, 150*float64(len(plots))))
}

func (f Fit) search(b *body) {
	if f.Candidates == nil {
		return
	}
	table := viz.NewTable(fmt.Sprintf("The best of %d candidates, by free runs on held-out blocks", len(f.Candidates)), "method", "terms", "NRMSE")
	for _, c := range f.Candidates[:min(len(f.Candidates), 8)] {
		table.Row(c.Method, c.Terms, c.NRMSE)
	}
	b.show(table)
}

func (f Fit) paths(b *body) {
	b.element("h2", "Parameter paths")
	if f.Estimates == nil || f.Estimates[0].Path == nil {
		b.element("p", "This estimate uses the whole record at once, so its parameters have no path.")
		return
	}
	for output, e := range f.Estimates {
		theta, names := f.Model.Equations[output].Theta, f.Model.TermNames(output)
		shown := min(len(theta), 7)
		title := f.Model.Outputs[output]
		if shown < len(theta) {
			title += fmt.Sprintf(": the first %d of %d parameters", shown, len(theta))
		}
		p := viz.NewPlot(title, "step of the tuner", "θ")
		for j := range shown {
			p.Line(names[j], e.Steps, mat.Col(nil, j, e.Path))
		}
		b.show(p.Size(620, 300))
	}
}

func (f Fit) excitation(b *body, d narx.Data, output int) {
	terms := f.Model.Equations[output].Terms
	window := min(10*len(terms), d.Len()-f.Model.Lag())
	// Each window costs n³, so a large model is examined on the start of the record.
	rows := min(d.Len()-f.Model.Lag(), window+max(1, int(5e8/math.Pow(float64(len(terms)+10), 3))))
	phi, _, err := narx.Regressors(terms, output, d.Slice(0, f.Model.Lag()+rows))
	if b.failed("excitation", err) {
		return
	}
	white, err := narx.NewWhitening(phi)
	if b.failed("excitation", err) {
		return
	}
	table := viz.NewTable(fmt.Sprintf("%s: windows of %d samples in the first %d rows", f.Model.Outputs[output], window, rows), "regressors", "directions", "level", "ε/max √N")
	for i, m := range []*mat.Dense{phi, white.Apply(phi)} {
		if summary, err := excite.Record(m, window, excite.Budget(1e8)); !b.failed("excitation", err) {
			table.Row([]string{"raw", "whitened"}[i], m.RawMatrix().Cols, summary.Level, summary.Normalised())
		}
	}
	b.show(table)
}

func (f Fit) validation(b *body, d narx.Data, output int) {
	name, measured := f.Model.Outputs[output], d.Y[output]
	table := viz.NewTable("Predictions of "+name, "horizon", "score")
	for _, horizon := range []int{1, 10, math.MaxInt} {
		label := map[int]string{1: "one step", 10: "ten steps", math.MaxInt: "free run"}[horizon]
		predicted, err := f.Model.Predict(d, horizon)
		var score narx.Score
		if err == nil {
			score, err = narx.NewScore(measured, predicted[output], f.Model.Lag())
		}
		if table.Row(label, cmp.Or[any](err, score)); err == nil && horizon == math.MaxInt {
			b.show(viz.NewPlot("Free run of "+name, "sample", name).Line("measured", nil, measured).
				Line("simulated minus measured", nil, floats.SubTo(predicted[output], predicted[output], measured)).Size(620, 240))
		}
	}
	b.show(table)
	tests, err := f.Model.ResidualTests(d, output, min(25, (d.Len()-f.Model.Lag())/4))
	if b.failed("residual tests", err) {
		return
	}
	var plots []*viz.Plot
	for _, t := range tests {
		plots = append(plots, viz.NewPlot(fmt.Sprintf("%s: %.0f%% outside", t.Name, 100*t.Outside()), "lag", "correlation").
			Points("", t.Lags, t.Values).HLine("95% band", t.Band).HLine("95% band", -t.Band))
	}
	b.element("p", "If the model has captured all that is predictable, about 5%% of the correlations of its one-step residuals e lie outside the band.")
	b.show(viz.Panels(2, plots...))
}

// dynamics has nothing to say of a nonlinear model.
func (f Fit) dynamics(b *body) {
	poles, err := f.Model.Poles()
	if err != nil {
		return
	}
	b.element("h2", "Poles and frequency response")
	table := viz.NewTable("The model is stable if every modulus is below 1", "pole", "modulus")
	for _, pole := range poles {
		table.Row(pole, fmt.Sprintf("%.6f", cmplx.Abs(pole)))
	}
	b.show(table)
	omega := floats.LogSpan(make([]float64, 300), math.Pi/1000, math.Pi)
	gain, phase := viz.NewPlot("", "radians per sample", "gain").LogX().LogY(), viz.NewPlot("", "radians per sample", "phase, degrees").LogX()
	for input, from := range f.Model.Inputs {
		for output, to := range f.Model.Outputs {
			response, _ := f.Model.FrequencyResponse(input, output, omega) // Poles has vouched for the model
			var gains, phases []float64
			for _, g := range response {
				gains, phases = append(gains, cmplx.Abs(g)), append(phases, cmplx.Phase(g)*180/math.Pi)
			}
			gain.Line(from+" → "+to, omega, gains)
			phase.Line(from+" → "+to, omega, phases)
		}
	}
	if len(f.Model.Inputs) > 0 {
		b.show(viz.Panels(2, gain, phase))
	}
}

// Concerns lists what the user should know before trusting the model.
func (f Fit) Concerns() (concerns []string) {
	for output, e := range f.Estimates {
		name, terms := f.Model.Outputs[output], len(f.Model.Equations[output].Terms)
		if e.Dropped > 0 {
			concerns = append(concerns, fmt.Sprintf("%s: %d rows touch a gap and are left out", name, e.Dropped))
		}
		if e.Rank < terms {
			concerns = append(concerns, fmt.Sprintf("%s: only %d of the %d terms are independent on this data, so their parameters are not unique", name, e.Rank, terms))
		}
	}
	for _, segment := range narx.Segments(f.Experiments...) {
		_, err := f.Model.Simulate(segment)
		if _, diverges := errors.AsType[*narx.DivergenceError](err); diverges {
			return append(concerns, fmt.Sprintf("on the training data %v; try fewer terms, refinement or the automatic search", err))
		}
	}
	return concerns
}
