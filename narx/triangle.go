package narx

import (
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"
)

// triangle is a regression compressed by QR factorisation: the columns of the
// triangular R with RᵀR = [Φ y]ᵀ[Φ y]. They have the lengths and angles of the
// full columns, so least squares, selection and whitening need nothing else.
type triangle struct {
	columns [][]float64 // one a term
	target  []float64
	rows    int
}

// compressor builds a triangle in memory that does not depend on the rows. It
// holds the transpose, R beside a block of new rows, so that the factorisation
// runs along contiguous memory.
type compressor struct {
	buffer     blas64.General
	tau, work  []float64
	used, rows int
}

func newCompressor(terms int) *compressor {
	n := terms + 1
	width := n + max(504, n)
	return &compressor{
		buffer: blas64.General{Rows: n, Cols: width, Stride: width, Data: make([]float64, n*width)},
		tau:    make([]float64, n), work: make([]float64, 64*n), used: n,
	}
}

func (c *compressor) add(phi []float64, y float64) {
	b := &c.buffer
	for i, x := range phi {
		b.Data[i*b.Stride+c.used] = x
	}
	b.Data[len(phi)*b.Stride+c.used] = y
	c.rows++
	if c.used++; c.used == b.Cols {
		c.flush()
	}
}

func (c *compressor) flush() {
	b := c.buffer
	b.Cols = c.used
	lapack64.Gelqf(b, c.tau, c.work, len(c.work))
	for i := range b.Rows {
		clear(b.Data[i*b.Stride+i+1 : i*b.Stride+b.Rows])
	}
	c.used = b.Rows
}

func (c *compressor) triangle() triangle {
	c.flush()
	n := c.buffer.Rows
	columns := make([][]float64, n)
	for i := range columns {
		columns[i] = c.buffer.Data[i*c.buffer.Stride:][:n]
	}
	return triangle{columns[:n-1], columns[n-1], c.rows}
}

func (r *regression) compress(progress Progress) (triangle, error) {
	c, total := newCompressor(len(r.terms)), 0
	for _, d := range r.experiments {
		total += max(0, d.Len()-r.lag)
	}
	err := r.each(func(phi []float64, y float64) error {
		if c.add(phi, y); c.rows%256 == 0 {
			progress.report("factorising", c.rows, total)
		}
		return nil
	})
	return c.triangle(), err
}

func compressMatrix(phi mat.Matrix) triangle {
	rows, n := phi.Dims()
	c, row := newCompressor(n), make([]float64, n)
	for i := range rows {
		c.add(mat.Row(row, i, phi), 0)
	}
	return c.triangle()
}

// only returns the triangle of some of the terms.
func (t triangle) only(indices []int) triangle {
	return triangle{pick(t.columns, indices), t.target, t.rows}
}

func pick[T any](all []T, indices []int) []T {
	picked := make([]T, len(indices))
	for i, index := range indices {
		picked[i] = all[index]
	}
	return picked
}
