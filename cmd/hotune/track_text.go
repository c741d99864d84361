package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"time"

	"github.com/hotune/hotune/internal/live"
	"github.com/hotune/hotune/internal/store"
	"github.com/hotune/hotune/narx"
)

// trackLine is what track reports of one row.
type trackLine struct {
	row           int
	errors        []float64 // ŷ − y of each output; nil if there is no prediction or no y
	gap, setAside bool
	share         float64   // of least squares in the learning so far
	theta         []float64 // one output's after another
}

// trackWriter writes the lines of track. They are kept in a buffer until it is flushed.
type trackWriter struct {
	out     *bufio.Writer
	asJSON  bool
	outputs int
	text    []byte // the line being made
}

// newTrackWriter returns a writer that waits for a full pipe until shortly after the
// context is done. So an interrupt neither cuts off the last lines nor waits for ever.
func newTrackWriter(ctx context.Context, out io.Writer, asJSON bool) *trackWriter {
	const (
		grace      = 2 * time.Second
		bufferSize = 1 << 16
	)
	late, cancel := context.WithCancel(context.WithoutCancel(ctx))
	context.AfterFunc(ctx, func() { time.AfterFunc(grace, cancel) })
	return &trackWriter{
		out:    bufio.NewWriterSize(live.NewWriter(late, out), bufferSize),
		asJSON: asJSON,
	}
}

// begin writes the header of the CSV for a model.
func (w *trackWriter) begin(model *narx.Model) {
	w.outputs = len(model.Outputs)
	if w.asJSON {
		return
	}
	header := []string{"row"}
	var thetas []string
	for output, name := range model.Outputs {
		prefix := ""
		if w.outputs > 1 {
			prefix = name + " "
		}
		header = append(header, store.TextCell(prefix+"error"))
		for _, term := range model.TermNames(output) {
			thetas = append(thetas, store.TextCell(prefix+"theta "+term))
		}
	}
	header = append(header, "gap", "set_aside", "least_squares_share")
	_, _ = w.out.Write(store.CSV([][]string{append(header, thetas...)})) // the next write fails too
}

func (w *trackWriter) write(line trackLine) error {
	w.text = w.text[:0]
	if w.asJSON {
		w.appendJSON(line)
	} else {
		w.appendCSV(line)
	}
	w.add("\n")
	_, err := w.out.Write(w.text)
	return outputError(err)
}

func (w *trackWriter) flush() error { return outputError(w.out.Flush()) }

func outputError(err error) error {
	switch {
	case err == nil:
		return nil
	case errors.Is(err, live.ErrInterrupted):
		return fmt.Errorf("%w while standard output took no more lines", err)
	}
	return fmt.Errorf("cannot write to standard output: %w", err)
}

func (w *trackWriter) appendCSV(line trackLine) {
	w.text = strconv.AppendInt(w.text, int64(line.row), 10)
	for output := range w.outputs {
		w.add(",")
		w.addError(line, output)
	}
	for _, mark := range []bool{line.gap, line.setAside} {
		if mark {
			w.add(",1")
		} else {
			w.add(",0")
		}
	}
	w.add(",")
	w.addNumbers(line.share)
	w.add(",")
	w.addNumbers(line.theta...)
}

func (w *trackWriter) appendJSON(line trackLine) {
	w.add(`{"row":`)
	w.text = strconv.AppendInt(w.text, int64(line.row), 10)
	w.add(`,"error":`)
	w.addPerOutput(func(output int) { w.addError(line, output) })
	w.add(`,"gap":`)
	w.add(strconv.FormatBool(line.gap))
	w.add(`,"set_aside":`)
	w.add(strconv.FormatBool(line.setAside))
	w.add(`,"least_squares_share":`)
	w.addNumbers(line.share)
	w.add(`,"theta":`)
	n := len(line.theta) / w.outputs
	w.addPerOutput(func(output int) {
		w.add("[")
		w.addNumbers(line.theta[output*n : (output+1)*n]...)
		w.add("]")
	})
	w.add("}")
}

// addPerOutput adds the value of a single output itself, and those of several as a list.
func (w *trackWriter) addPerOutput(addValue func(output int)) {
	if w.outputs == 1 {
		addValue(0)
		return
	}
	w.add("[")
	for output := range w.outputs {
		if output > 0 {
			w.add(",")
		}
		addValue(output)
	}
	w.add("]")
}

func (w *trackWriter) addError(line trackLine, output int) {
	if line.errors == nil {
		w.addNumbers(math.NaN())
	} else {
		w.addNumbers(line.errors[output])
	}
}

// addNumbers adds values with commas between them, each in the fewest digits that give it
// back exactly. One that is not finite is left empty, or is null in JSON.
func (w *trackWriter) addNumbers(values ...float64) {
	for i, x := range values {
		if i > 0 {
			w.add(",")
		}
		if !math.IsNaN(x) && !math.IsInf(x, 0) {
			w.text = strconv.AppendFloat(w.text, x, 'g', -1, 64)
		} else if w.asJSON {
			w.add("null")
		}
	}
}

func (w *trackWriter) add(text string) { w.text = append(w.text, text...) }
