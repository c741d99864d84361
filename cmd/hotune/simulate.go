package main

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/spf13/cobra"

	"github.com/hotune/hotune/internal/store"
	"github.com/hotune/hotune/narx"
)

type simulate struct {
	signalFlags
	printer
	skip, horizon int
	csvPath       string
}

func simulateCommand() *cobra.Command {
	var s simulate
	c := &cobra.Command{
		Use: "simulate MODEL.json FILE", Short: "Run a model free on measured inputs and score it",
		Long:    "Start from the first measured outputs, then use only the inputs. The starting samples are never scored." + columnsHelp,
		Example: "  hotune simulate tank.json tank.csv --rows 800: --skip 50",
		Args:    cobra.ExactArgs(2), RunE: s.run,
	}
	c.Flags().IntVar(&s.skip, "skip", 0, "score after the first `N` rows")
	c.Flags().IntVar(&s.horizon, "horizon", 0, "predict this many steps ahead instead of running free")
	c.Flags().StringVarP(&s.csvPath, "output", "o", "", "write the measured and simulated outputs to this CSV `file`")
	s.signalFlags.register(c, " (default: the model's)")
	s.printer.register(c)
	return c
}

func (s *simulate) run(c *cobra.Command, args []string) error {
	if s.skip < 0 || s.horizon < 0 {
		return usagef("--skip and --horizon cannot be negative")
	}
	model, err := narx.Load(args[0])
	if err := cmp.Or(err, checkOutputs(args, s.csvPath)); err != nil {
		return err
	}
	if s.inputs == nil {
		s.inputs = model.Inputs
	}
	if s.outputs == nil {
		s.outputs = model.Outputs
	}
	if len(s.inputs) != len(model.Inputs) || len(s.outputs) != len(model.Outputs) {
		return usagef("the model has the inputs %q and the outputs %q; name as many columns", model.Inputs, model.Outputs)
	}
	d, _, err := s.readData(c, args[1])
	if err != nil {
		return err
	}
	predicted, err := model.Predict(d, cmp.Or(s.horizon, math.MaxInt))
	if divergence, ok := errors.AsType[*narx.DivergenceError](err); ok {
		return fmt.Errorf("%w, which is data row %d of %s", err, s.From+divergence.Sample, args[1])
	} else if err != nil {
		return err
	}
	var lines []string
	var rmse, nrmse, fit []any
	for output, name := range d.Outputs {
		score, err := narx.NewScore(d.Y[output], predicted[output], max(s.skip, model.Lag()))
		if err != nil {
			return err
		}
		lines = append(lines, fmt.Sprintf("%s: %v", name, score))
		rmse, nrmse, fit = append(rmse, score.RMSE), append(nrmse, orNull(score.NRMSE)), append(fit, orNull(score.Fit))
	}
	if s.csvPath != "" {
		if err := store.WriteFile(s.csvPath, s.csv(d, predicted)); err != nil {
			return err
		}
	}
	return s.print(c, strings.Join(lines, "\n"), map[string]any{"rmse": perOutput(rmse), "nrmse": perOutput(nrmse), "fit": perOutput(fit)})
}

func orNull(x float64) any {
	if math.IsInf(x, 0) {
		return nil
	}
	return x
}

func (s *simulate) csv(d narx.Data, predicted [][]float64) []byte {
	rows := [][]string{{"row"}}
	for _, name := range d.Outputs {
		rows[0] = append(rows[0], store.TextCell(name), store.TextCell(name+" simulated"))
	}
	for k := range d.Len() {
		row := []string{fmt.Sprint(s.From + k)}
		for output, y := range d.Y {
			row = append(row, fmt.Sprint(y[k]), fmt.Sprint(predicted[output][k]))
		}
		rows = append(rows, row)
	}
	return store.CSV(rows)
}
