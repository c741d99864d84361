package adapt

import (
	"math"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/lapack"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"
)

const (
	// Exciting is the least [Learner.Excitation] of data that count as exciting. Noise
	// alone gives about 1.
	Exciting = 3
	// leastRowsPerTerm is how many rows a term it takes to tell signal from noise.
	leastRowsPerTerm = 5
)

// window holds the latest rows [φ y], and the room to measure their excitation.
type window struct {
	length int       // the most rows that it holds
	data   []float64 // up to twice as many, so that they are moved back only now and then

	block               block
	scaled, left, right blas64.General // a matrix and its singular vectors
	values, work        []float64
}

// newWindow returns a window for n terms that holds about as many rows as are wanted. Its
// memory grows with n², and that of a long raw filter should not.
func newWindow(n, wanted int, raw bool) window {
	const leastRows, mostRawTerms = 20, 100
	length := max(wanted, leastRowsPerTerm*n, leastRows)
	if raw {
		length = memory(n)
	}
	if raw && n > mostRawTerms {
		return window{}
	}
	// A huge window grows as its rows arrive, so that asking for one costs nothing.
	const mostReserved = 1 << 19
	reserved := 2 * min(length, mostReserved/(n+1)) * (n + 1)
	return window{length: length, data: make([]float64, 0, reserved)}
}

func (w *window) push(phi []float64, y float64) {
	if w.length == 0 {
		return
	}
	if len(w.data)/(len(phi)+1)/2 >= w.length {
		w.data = append(w.data[:0], w.latest(len(phi))...)
	}
	w.data = append(w.data, phi...)
	w.data = append(w.data, y)
}

// latest returns the rows of n terms one after another, oldest first.
func (w *window) latest(n int) []float64 {
	rows := min(w.length, len(w.data)/(n+1))
	return w.data[len(w.data)-rows*(n+1):]
}

// Excitation returns how many times larger than the noise the window's weakest direction is,
// past errors apart. It is 0 while there are too few rows, and NaN if none are kept.
func (l *Learner) Excitation() float64 {
	w := &l.window
	n := len(l.theta)
	terms := n - len(l.errors)
	rows := w.latest(n)
	if w.length == 0 {
		return math.NaN()
	}
	if len(rows)/(n+1) < leastRowsPerTerm*n {
		return 0
	}
	if w.values == nil {
		w.block = newBlock(n)
		w.scaled = mat.NewDense(terms, terms, nil).RawMatrix()
		w.left = mat.NewDense(terms, terms, nil).RawMatrix()
		w.right = mat.NewDense(terms, terms, nil).RawMatrix()
		w.values = make([]float64, terms)
		w.work = make([]float64, 64*terms)
	}
	w.block.clear()
	for ; len(rows) > 0; rows = rows[n+1:] {
		w.block.add(rows[:n], rows[n])
	}
	clear(w.scaled.Data)
	for j := range terms {
		blur := w.block.blur(j)
		if blur < leastNoise {
			return 0
		}
		for i, row := range w.block.Factor[:j+1] {
			w.scaled.Data[i*terms+j] = row[j-i] / blur
		}
	}
	const job = lapack.SVDAll // asked for the values alone, gonum would allocate
	if !allFinite(w.scaled.Data) ||
		!lapack64.Gesvd(job, job, w.scaled, w.left, w.right, w.values, w.work, len(w.work)) {
		return 0
	}
	return w.values[terms-1]
}
