package adapt

import "gonum.org/v1/gonum/stat"

// window holds the latest rows of a regression, each φ and then y.
type window struct {
	width  int // the length of φ, plus one
	length int // the most rows that it holds
	data   []float64
	oldest int // the row of data that the next one replaces, once it is full
}

func newWindow(terms, length int) window {
	// A huge window grows as its rows arrive, so that asking for one costs nothing.
	const mostReserved = 1 << 20
	width := terms + 1
	reserved := min(length, mostReserved/width) * width
	return window{width: width, length: length, data: make([]float64, 0, reserved)}
}

func (w *window) rows() int { return len(w.data) / w.width }

// push adds a row, and drops the oldest if the window is full.
func (w *window) push(phi []float64, y float64) {
	if w.length == 0 {
		return
	}
	if w.rows() < w.length {
		w.data = append(w.data, phi...)
		w.data = append(w.data, y)
		return
	}
	row := w.data[w.oldest*w.width:]
	copy(row, phi)
	row[len(phi)] = y
	w.oldest++
	if w.oldest == w.length {
		w.oldest = 0
	}
}

// row returns a row, counted from the oldest. It shares the window's memory.
func (w *window) row(i int) (phi []float64, y float64) {
	start := (w.oldest + i) * w.width
	if start >= len(w.data) {
		start -= len(w.data)
	}
	end := start + w.width - 1
	return w.data[start:end], w.data[end]
}

func (w *window) clear() {
	w.data = w.data[:0]
	w.oldest = 0
}

// atRest reports whether every φ is zero.
func (w *window) atRest() bool {
	for i := range w.rows() {
		phi, _ := w.row(i)
		for _, x := range phi {
			if x != 0 {
				return false
			}
		}
	}
	return true
}

// lateSwing returns the standard deviation of y over the newer half of the rows.
func (w *window) lateSwing() float64 {
	var outputs []float64
	for i := w.rows() / 2; i < w.rows(); i++ {
		_, y := w.row(i)
		outputs = append(outputs, y)
	}
	return stat.PopStdDev(outputs, nil)
}
