package viz_test

import (
	"fmt"
	"log"
	"math"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"

	"github.com/hotune/hotune/narx"
	"github.com/hotune/hotune/viz"
)

func Example() {
	// In a notebook a plot or table appears below the cell. Elsewhere a table is printed.
	viz.Show(viz.NewTable("Errors", "law", "error").Row("HB", 0.0123456))
	// Output:
	// Errors
	// law  error
	// HB   0.01235
}

func ExampleFigure_Encode() {
	p := viz.NewPlot("Decay", "k", "‖θ − θ*‖").LogY().
		Line("fast", nil, []float64{1, 0.1, 0.01}).
		Line("slow", nil, []float64{1, 0.5, 0.25}).Color("black").Dash("dotted")
	data, err := p.Column(88).Encode("csv") // or "svg", "png" or "pdf"
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(string(data))
	// Output:
	// k,fast,slow
	// 1,1,1
	// 2,0.1,0.5
	// 3,0.01,0.25
}

func ExamplePlot_Line() {
	// A mistake waits until the plot is shown or saved.
	p := viz.NewPlot("", "t", "y").Line("level", []float64{0, 1, 2}, []float64{5, 6})
	fmt.Println(p.Save("level.pdf"))
	// Output: level.pdf: the series "level" has coordinates of different lengths, 3 and 2
}

func ExamplePlot_SecondY() {
	p := viz.NewPlot("Tank", "sample", "level, m").
		Line("level", nil, []float64{0, 0.4, 0.7}).
		SecondY("pump, V").YRange(0, 12).
		Steps("pump", nil, []float64{10, 10, 4})
	fmt.Println(p)
	// Output: Tank: level, m and pump, V against sample
}

func ExampleGonum() {
	p := plot.New()
	p.Title.Text = "Sine"
	p.X.Label.Text = "θ"
	p.Y.Label.Text = "sin θ"
	p.Add(plotter.NewFunction(math.Sin))

	// The same plotter can go on a plot of this package.
	mixed := viz.NewPlot("Samples", "θ", "y").
		Points("measured", []float64{0, 1, 2}, []float64{0.1, 0.8, 0.9}).
		Add("sine", plotter.NewFunction(math.Sin))
	fmt.Println(viz.Panels(2, viz.Gonum(p), mixed))
	// Output: Sine: sin θ against θ; Samples: y against θ
}

func ExampleBode() {
	// This model is y[k] = 0.8·y[k−1] + 0.5·u[k−1]. One from narx.Fit serves as well.
	model, err := narx.NewModel(narx.Equation{
		Terms: []narx.Term{narx.Linear(narx.Y(1)), narx.Linear(narx.U(1))},
		Theta: []float64{-0.8, 0.5},
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(viz.Bode("Tank", viz.Response{System: model, SampleTime: 4}))
	fmt.Println(viz.PoleZero("Tank", model, 0, 0))
	// Output:
	// Tank: gain, dB against frequency, rad/s; phase, degrees against frequency, rad/s
	// Tank: imaginary part against real part
}

func ExampleNewSlider() {
	slider := viz.NewSlider("a")
	for _, a := range []float64{0.5, 0.9} {
		response := []float64{1, a, a * a}
		slider.Frame(a, viz.NewPlot("", "k", "h").YRange(0, 1).Stems("", nil, response))
	}
	fmt.Println(slider)
	// Output: Slider over a = 0.5, 0.9
}

func ExampleMatrix() {
	viz.Show(viz.Matrix("A", mat.NewDense(2, 2, []float64{1, 0.5, 0, 2.0 / 3})))
	// Output:
	// A
	//    0  1
	// 0  1  0.5
	// 1  0  0.6667
}

func ExampleTable_Encode() {
	table := viz.NewTable("", "claim", "slack in %").
		Row(viz.Formula(`\Delta V \le 0`), 12.5).
		Row(viz.Formula(`V \le V_0`), -3.0).Highlight()
	data, err := table.Encode("tex")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(string(data))
	// Output:
	// {\renewcommand{\arraystretch}{1.3}%
	// \begin{tabular}{ll}
	// \hline
	// claim & slack in \% \\
	// \hline
	// \(\Delta V \le 0\) & 12.5 \\
	// {\bfseries\boldmath \(V \le V_0\)} & {\bfseries\boldmath $-$3} \\
	// \hline
	// \end{tabular}}
}
