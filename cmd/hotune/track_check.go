package main

import (
	"fmt"
	"math"
	"slices"
)

// divergenceCheck finds prediction errors that stay far larger than an output itself.
type divergenceCheck struct {
	size   float64 // the largest |y| so far, or the largest of the first errors
	rows   int
	excess int // the rows with far larger errors, less the other rows since
}

// add takes an output and its error, and reports whether the tuner seems to diverge.
func (d *divergenceCheck) add(y, e float64) bool {
	const (
		firstRows = 5 // their errors are those of the start, which may be far off
		far       = 10
		stretch   = 20 // rows; one wild reading spoils fewer predictions
	)
	d.rows++
	d.size = max(d.size, math.Abs(y))
	if d.rows <= firstRows {
		d.size = max(d.size, math.Abs(e))
	}
	if d.size > 0 && math.Abs(e) > far*d.size {
		d.excess++
	} else {
		d.excess = max(0, d.excess-1)
	}
	return d.excess >= stretch
}

// heldReading follows the latest value of a column.
type heldReading struct {
	value  float64
	rows   int     // for which the column has had the value
	jumped bool    // whether it came by a change far larger than usual
	wild   bool    // whether a row was set aside while the jump was in it or in its lags
	usual  float64 // a running mean of the sizes of the changes, with the jumps clipped
}

func (h *heldReading) add(x float64) {
	const far, memory = 10, 20
	if h.rows > 0 && x != h.value {
		change := math.Abs(x - h.value)
		if h.usual == 0 {
			h.usual = change
		}
		h.jumped = change > far*h.usual
		h.usual += (min(change, far*h.usual) - h.usual) / memory
		h.rows = 0
		h.wild = false
	}
	h.value = x
	h.rows++
}

// trackCheck counts the rows of a run, and finds what makes its θ doubtful.
type trackCheck struct {
	rows, gaps, setAside int
	moves                int // the rows that changed θ

	theta       []float64         // after the latest row
	divergence  []divergenceCheck // one an output
	hasDiverged bool
	readings    []heldReading // the inputs and then the outputs
	soundRun    int           // the latest rows that were neither gaps nor set aside
	longestRun  int           // of sound rows
}

// check counts a row, and returns its warnings, each to follow the number of the row.
func (t *track) check(row []float64, line trackLine) []string {
	t.rows++
	moved := !slices.Equal(line.theta, t.theta)
	if moved {
		t.moves++
	}
	t.theta = line.theta
	if line.gap {
		t.gaps++
		t.soundRun = 0
		return nil
	}
	for i, x := range row {
		t.readings[i].add(x)
	}
	if line.setAside {
		return t.countSetAside()
	}
	t.soundRun++
	t.longestRun = max(t.longestRun, t.soundRun)
	warnings := t.checkDivergence(row[len(t.inputs):], line.errors)
	if moved {
		warnings = append(warnings, t.checkHeldReadings()...)
	}
	return warnings
}

// countSetAside counts a row that is set aside, and warns of the first few.
func (t *track) countSetAside() []string {
	const maxWarnings = 10
	const message = " is set aside, since it does not fit the earlier rows; " +
		"look for a wild reading in it or before it"
	t.setAside++
	t.soundRun = 0
	for i, h := range t.readings {
		if h.jumped && h.rows <= t.lag+1 {
			t.readings[i].wild = true
		}
	}
	switch {
	case t.setAside < maxWarnings:
		return []string{message}
	case t.setAside == maxWarnings:
		return []string{message + "; later ones are only marked in the output"}
	}
	return nil
}

// checkHeldReadings warns of a wild reading that goes on in a row that was learnt from.
func (t *track) checkHeldReadings() []string {
	var warnings []string
	for i, h := range t.readings {
		if h.wild {
			t.readings[i].wild = false
			warnings = append(warnings, fmt.Sprintf(": %q has been %g for %d rows, and is now "+
				"learnt from as a change of the plant; if that is a code for a missing value, "+
				"replace it by an empty cell", t.notes.Columns[i], h.value, h.rows))
		}
	}
	return warnings
}

// checkDivergence warns, once in a run, of errors that stay far larger than their output.
func (t *track) checkDivergence(y, errs []float64) []string {
	for i, e := range errs {
		if !t.hasDiverged && t.divergence[i].add(y[i], e) {
			t.hasDiverged = true
			return []string{fmt.Sprintf(": the prediction errors have grown far larger than %q "+
				"itself; unless readings are wild, the tuner is diverging: %s",
				t.notes.Columns[len(t.inputs)+i], cureOfDivergence(t.notes.Settings["tuner"]))}
		}
	}
	return nil
}

// closingWarnings counts any rows that were of no use, and says why if θ never moved.
func (t *track) closingWarnings() []string {
	var warnings []string
	if t.gaps > 0 || t.setAside > 0 {
		warnings = append(warnings, fmt.Sprintf("%s in all; gaps: %d; set aside: %d; "+
			"learnt from: %d", countRows(t.rows), t.gaps, t.setAside, t.moves))
	}
	if t.moves > 0 || t.rows == 0 {
		return warnings
	}
	cause := "θ fits the rows already, the signals are too quiet, or bounds hold it"
	if t.longestRun <= t.lag {
		cause = fmt.Sprintf("no row had all its lags measured, which takes %s in "+
			"succession with no gap and none set aside; the longest stretch had %d",
			countRows(t.lag+1), t.longestRun)
	}
	return append(warnings, "nothing was learnt, and θ is as it started: "+cause)
}
