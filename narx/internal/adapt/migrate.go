package adapt

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/ht"
)

// blockState holds the keys that only versions 1 and 2 have. Those collected a block of rows,
// whitened by it, and kept θ = base + Wᵀw, where w is the tuner's estimate.
type blockState struct {
	Warmup      int       `json:"warmup,omitempty"` // the rows wanted, while they are collected
	Block       []float64 `json:"block,omitempty"`
	Whitening   []float64 `json:"whitening,omitempty"` // W, by rows
	WidestSwing float64   `json:"widest_swing,omitempty"`
	Tolerance   float64   `json:"tolerance,omitempty"` // the dead zone

	// These said when W was to change, and have no effect.
	SinceReview int  `json:"since_review,omitempty"`
	Provisional bool `json:"provisional,omitempty"`
	Growing     int  `json:"growing,omitempty"`
}

func (s State) checkBlocks(n int) error {
	if s.Warmup < 0 || s.WidestSwing < 0 || s.Tolerance < 0 {
		return errors.New("none of warmup, widest_swing and tolerance can be negative")
	}
	if s.Warmup > 0 && (s.Whitening != nil || s.Recent != nil || s.Tolerance > 0) {
		return errors.New("warmup says that the warm-up goes on, " +
			"but whitening, recent or tolerance that it is over")
	}
	return errors.Join(
		checkOptional("whitening", s.Whitening, n*n),
		checkRows("block", s.Block, n, max(s.Warmup-1, 0)),
	)
}

// migrate sets up a new whitened learner from a state of version 1 or 2.
func (l *Learner) migrate(s State) error {
	w := l.whitened
	n := len(w.Theta)
	copy(w.Theta, s.Base)
	if s.Warmup > 0 {
		for row := range slices.Chunk(s.Block, n+1) {
			if _, err := w.step(row[:n], row[n], false); err != nil {
				return fmt.Errorf("the tuner failed on block: %w", err)
			}
			l.window.push(row[:n], row[n])
		}
		l.untilReady = s.Warmup - len(s.Block)/(n+1)
		return nil
	}

	white := mat.NewDense(n, n, s.Whitening)
	for i, x := range l.tuner.estimate() {
		floats.AddScaled(w.Tuned, x, white.RawRowView(i))
		if w.Fixed != nil {
			w.Fixed[i] = white.RawRowView(i)
		}
	}
	floats.Add(w.Theta, w.Tuned)
	if !allFinite(w.Theta) {
		return fmt.Errorf("%w: the whitening and the tuner give no finite θ", ht.ErrOverflow)
	}
	l.bounds.clamp(w.Theta)
	w.Monitor.Widest = s.WidestSwing
	w.Monitor.DeadZone = s.Tolerance
	if err := w.Gain.setWhitening(white); err != nil || w.Fixed != nil {
		return err
	}
	return l.tuner.centre() // its estimate is in the coordinates of W, which are not the gain's
}

// setWhitening sets a new gain to R = M·(WᵀW)⁻¹, as after M rows that W whitens.
func (g *gain) setWhitening(white *mat.Dense) error {
	n := len(g.Sizes)
	for j := range n {
		if mat.Norm(white.ColView(j), 1) == 0 {
			return fmt.Errorf("column %d of whitening is zero, so its term cannot be learnt", j)
		}
	}
	var inverse mat.Dense
	// Terms in unlike units give W a large condition number, which does no harm.
	var condition mat.Condition
	if errors.As(inverse.Inverse(white), &condition) && math.IsInf(float64(condition), 0) {
		return errors.New("whitening is singular")
	}
	g.Rows = float64(memory(n))
	for j := range n {
		g.Sizes[j] = mat.Norm(inverse.RowView(j), 2)
		mat.Col(g.direction, j, &inverse)
		floats.Scale(math.Sqrt(g.Rows), g.direction)
		g.Factor.Add(g.direction)
	}
	return nil
}
