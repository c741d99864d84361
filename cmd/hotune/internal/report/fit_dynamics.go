package report

import (
	"errors"
	"fmt"
	"math/cmplx"

	"github.com/hotune/hotune/narx"
	"github.com/hotune/hotune/viz"
)

// dynamics has nothing to say of a nonlinear model.
func (f Fit) dynamics(b *body) {
	poles, err := f.Model.Poles()
	if errors.Is(err, narx.ErrNonlinear) {
		return
	}
	b.element("h2", "Poles and frequency response")
	if err != nil {
		b.excuse("poles", err)
	} else {
		listPoles(b, poles)
		f.maps(b)
	}
	if len(f.Model.Inputs) == 0 {
		return
	}
	for output, name := range f.Model.Outputs {
		var responses []viz.Response
		for input := range f.Model.Inputs {
			responses = append(responses, viz.Response{
				Name:   f.pathName(input, output),
				System: f.Model,
				Input:  input,
				Output: output,
			})
		}
		b.show(viz.Bode("Frequency response of "+name, responses...).Size(figureWidth, 400))
	}
}

func (f Fit) pathName(input, output int) string {
	return f.Model.Inputs[input] + " → " + f.Model.Outputs[output]
}

func listPoles(b *body, poles []complex128) {
	if len(poles) == 0 {
		b.element("p", "No past output enters the model, so it is stable: any poles are at 0.")
		return
	}
	table := viz.NewTable("The model is stable if every modulus is below 1", "pole", "modulus")
	for _, pole := range poles {
		modulus := cmplx.Abs(pole)
		table.Row(pole, fmt.Sprintf("%.6f", modulus))
		if modulus >= 1 {
			table.Highlight()
		}
	}
	b.show(table)
}

// maps draws the poles with the zeros of each path.
func (f Fit) maps(b *body) {
	const mostMaps = 12
	paths := len(f.Model.Inputs) * len(f.Model.Outputs)
	if paths == 0 || paths > mostMaps {
		const noInput = -1
		b.show(viz.PoleZero("Poles", f.Model, noInput, 0).Size(figureWidth, 300))
		return
	}
	var plots []*viz.Plot
	for output := range f.Model.Outputs {
		for input := range f.Model.Inputs {
			title := "Poles and zeros of " + f.pathName(input, output)
			plots = append(plots, viz.PoleZero(title, f.Model, input, output))
		}
	}
	rows := (len(plots) + 1) / 2
	b.show(viz.Panels(2, plots...).Size(figureWidth, 300*float64(rows)))
}
