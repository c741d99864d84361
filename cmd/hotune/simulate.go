package main

import (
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
		Use:   "simulate MODEL.json FILE",
		Short: "Run a model free on measured inputs and score it",
		Long: "Start from the first measured outputs, then use only the inputs. " +
			"The starting samples are never scored." + columnsHelp,
		Example: "  hotune simulate tank.json tank.csv --rows 800: --skip 50",
		Args:    cobra.ExactArgs(2),
		RunE:    s.run,
	}
	flags := c.Flags()
	flags.IntVar(&s.skip, "skip", 0, "score after the first `N` rows")
	flags.IntVar(&s.horizon, "horizon", 0, "predict this many steps ahead instead of running free")
	flags.StringVarP(&s.csvPath, "output", "o", "",
		"write the measured and simulated outputs to this CSV `file`")
	s.signalFlags.register(c, " (default: the model's)")
	s.printer.register(c)
	return c
}

func (s *simulate) run(c *cobra.Command, args []string) error {
	modelPath := args[0]
	dataPath := args[1]
	if s.skip < 0 || s.horizon < 0 {
		return usagef("--skip and --horizon cannot be negative")
	}
	warnEmpty(c, "output")
	model, err := narx.Load(modelPath)
	if err != nil {
		return err
	}
	if err := s.prepareOutputs(args, s.csvPath); err != nil {
		return err
	}
	if err := s.chooseColumns(model); err != nil {
		return err
	}
	data, _, err := s.readData(c, dataPath)
	if err != nil {
		return err
	}
	horizon := s.horizon
	if horizon == 0 {
		horizon = math.MaxInt // a free run
	}
	predicted, err := model.Predict(data, horizon)
	if divergence, ok := errors.AsType[*narx.DivergenceError](err); ok {
		return fmt.Errorf("%w, which is data row %d of %s", err, s.From+divergence.Sample, dataPath)
	}
	if err != nil {
		return err
	}
	scores := make([]narx.Score, len(data.Y))
	for output, measured := range data.Y {
		scores[output], err = narx.NewScore(measured, predicted[output], max(s.skip, model.Lag()))
		if err != nil {
			return err
		}
	}
	if s.csvPath != "" {
		save := func(path string) error { return store.WriteFile(path, s.csv(data, predicted)) }
		if err := saveOutput(c, s.csvPath, save); err != nil {
			return err
		}
	}
	return s.printScores(c, data.Outputs, scores)
}

// chooseColumns takes the model's own names where the flags give none.
func (s *simulate) chooseColumns(model *narx.Model) error {
	if s.inputs == nil {
		s.inputs = model.Inputs
	}
	if s.outputs == nil {
		s.outputs = model.Outputs
	}
	if len(s.inputs) != len(model.Inputs) || len(s.outputs) != len(model.Outputs) {
		return usagef("the model has the inputs %q and the outputs %q; name as many columns",
			model.Inputs, model.Outputs)
	}
	return nil
}

func (s *simulate) printScores(c *cobra.Command, names []string, scores []narx.Score) error {
	var lines []string
	var rmse, nrmse, fit []any
	for output, score := range scores {
		lines = append(lines, fmt.Sprintf("%s: %v", names[output], score))
		rmse = append(rmse, score.RMSE)
		nrmse = append(nrmse, orNull(score.NRMSE))
		fit = append(fit, orNull(score.Fit))
	}
	return s.print(c, strings.Join(lines, "\n"), map[string]any{
		"rmse":  perOutput(rmse),
		"nrmse": perOutput(nrmse),
		"fit":   perOutput(fit),
	})
}

func (s *simulate) csv(data narx.Data, predicted [][]float64) []byte {
	header := []string{"row"}
	for _, name := range data.Outputs {
		header = append(header, store.TextCell(name), store.TextCell(name+" simulated"))
	}
	rows := [][]string{header}
	for k := range data.Len() {
		row := []string{fmt.Sprint(s.From + k)}
		for output, measured := range data.Y {
			row = append(row, fmt.Sprint(measured[k]), fmt.Sprint(predicted[output][k]))
		}
		rows = append(rows, row)
	}
	return store.CSV(rows)
}
