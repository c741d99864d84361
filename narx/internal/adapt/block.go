package adapt

import (
	"math"

	"github.com/hotune/hotune/internal/givens"
)

const (
	// rounding is the share of a signal's size that is taken for rounding error.
	rounding = 1e-12
	// leastNoise keeps a signal that dies away from being followed into underflow.
	leastNoise = 1e-100
)

// block fits rows [φ y] by least squares as they arrive. Sizes are root mean squares.
type block struct {
	Rows    int             `json:"rows"`
	Means   []float64       `json:"means"`   // of each column
	Squares []float64       `json:"squares"` // the sums of squared distances from the means
	Factor  givens.Triangle `json:"factor"`

	row []float64
}

func newBlock(n int) block {
	return block{
		Means:   make([]float64, n+1),
		Squares: make([]float64, n+1),
		Factor:  givens.New(n + 1),
	}
}

func (b *block) add(phi []float64, y float64) {
	b.Rows++
	b.row = append(b.row[:0], phi...)
	b.row = append(b.row, y)
	for j, x := range b.row {
		change := x - b.Means[j]
		b.Means[j] += change / float64(b.Rows)
		b.Squares[j] += change * (x - b.Means[j])
	}
	b.Factor.Add(b.row)
}

func (b *block) clear() {
	b.Rows = 0
	clear(b.Means)
	clear(b.Squares)
	b.Factor.Scale(0)
}

// size turns a sum of squares over the rows into a root mean square.
func (b *block) size(squares float64) float64 {
	return math.Sqrt(quotient(squares, float64(b.Rows)))
}

// swing returns the standard deviation of y.
func (b *block) swing() float64 { return b.size(b.Squares[len(b.Squares)-1]) }

// noise returns the size of the error that no θ explains. It needs more rows than terms.
func (b *block) noise() float64 {
	n := len(b.Means) - 1
	unexplained := b.Factor[n][0] / math.Sqrt(float64(b.Rows-n))
	return unexplained + rounding*(math.Abs(b.Means[n])+b.swing()) + leastNoise
}

// blur returns the length that noise could give to column j. Each term is taken to be as noisy
// as y, in proportion to its movement, which needs no units.
func (b *block) blur(j int) float64 {
	share := b.noise() / max(b.swing(), b.noise())
	size := share*b.size(b.Squares[j]) + rounding*math.Abs(b.Means[j])
	return size * math.Sqrt(float64(b.Rows))
}

// movesEveryTerm reports whether each term moves apart from those before it by more than noise.
func (b *block) movesEveryTerm() bool {
	for j, row := range b.Factor[:len(b.Factor)-1] {
		if row[0] <= Exciting*b.blur(j) {
			return false
		}
	}
	return true
}
