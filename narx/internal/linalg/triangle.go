// Package linalg solves the regression y ≈ Φθ for a matrix Φ of any height.
//
// A [Compressor] reduces the rows, one at a time, to a small [Triangle]. From that
// come the choice of columns ([Triangle.Forward], [Triangle.Backward]) and, through
// a [Spectrum], the rank, the least-squares solution and a whitening map.
// [Normal] serves nonlinear problems, whose regression changes at every iteration.
package linalg

import (
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"
)

// Huge is about the largest number whose square can still be summed. Every element
// of Φ and y must be smaller.
const Huge = 1e150

// Triangle is a regression compressed by QR factorisation: the columns of the
// triangular R with RᵀR = [Φ y]ᵀ[Φ y]. They have the lengths and angles of the
// full columns, so least squares, selection and whitening need nothing else.
type Triangle struct {
	Columns [][]float64 // one for each column of Φ
	Target  []float64   // the one for y
	Rows    int         // the height of Φ
}

// Only returns the triangle of the columns at the indices, sharing t's memory. It
// panics if an index is out of range.
func (t Triangle) Only(indices []int) Triangle {
	columns := make([][]float64, len(indices))
	for i, index := range indices {
		columns[i] = t.Columns[index]
	}
	return Triangle{Columns: columns, Target: t.Target, Rows: t.Rows}
}

// Compress returns the triangle of phi, with a target of zeros.
func Compress(phi mat.Matrix) Triangle {
	rows, columns := phi.Dims()
	c := NewCompressor(columns)
	row := make([]float64, columns)
	for i := range rows {
		mat.Row(row, i, phi)
		c.Add(row, 0)
	}
	return c.Triangle()
}

// Compressor builds a [Triangle] in memory that does not grow with the rows.
//
// It collects a block of rows below R and factorises the two together, which gives
// the next R. Its buffer holds their transpose, so that the factorisation runs along
// contiguous memory.
type Compressor struct {
	buffer    blas64.General
	used      int       // the buffer's columns that are filled, first by Rᵀ and then by rows
	rows      int       // the rows added in all
	tau, work []float64 // LAPACK's scratch space
}

// NewCompressor returns a compressor for a Φ with so many columns.
func NewCompressor(columns int) *Compressor {
	const (
		leastBlockRows = 504
		workPerColumn  = 64
	)
	n := columns + 1 // y is one more column
	width := n + max(leastBlockRows, n)
	return &Compressor{
		buffer: blas64.General{Rows: n, Cols: width, Stride: width, Data: make([]float64, n*width)},
		used:   n,
		tau:    make([]float64, n),
		work:   make([]float64, workPerColumn*n),
	}
}

// Add takes one row of Φ, which must have the compressor's length, and its y.
func (c *Compressor) Add(phi []float64, y float64) {
	b := &c.buffer
	for i, x := range phi {
		b.Data[i*b.Stride+c.used] = x
	}
	b.Data[len(phi)*b.Stride+c.used] = y
	c.rows++
	c.used++
	if c.used == b.Cols {
		c.flush()
	}
}

// Rows returns the number of rows added.
func (c *Compressor) Rows() int { return c.rows }

// flush folds the collected rows into R.
func (c *Compressor) flush() {
	filled := c.buffer
	filled.Cols = c.used
	lapack64.Gelqf(filled, c.tau, c.work, len(c.work))

	// LAPACK leaves its reflectors to the right of the diagonal.
	n := filled.Rows
	for i := range n {
		row := filled.Data[i*filled.Stride:]
		clear(row[i+1 : n])
	}
	c.used = n
}

// Triangle returns the triangle of the rows added. It shares the compressor's
// memory, so it is valid until the next call of Add.
func (c *Compressor) Triangle() Triangle {
	c.flush()
	n := c.buffer.Rows
	columns := make([][]float64, n)
	for i := range columns {
		start := i * c.buffer.Stride
		columns[i] = c.buffer.Data[start : start+n : start+n]
	}
	return Triangle{Columns: columns[:n-1], Target: columns[n-1], Rows: c.rows}
}
