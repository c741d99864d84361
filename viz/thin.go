package viz

import (
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Thinning keeps the files of long series small. It works on points that have been placed
// on the canvas and drops only what could not be seen, so ranges and logarithms cannot
// make it lose a peak.
const (
	plenty  = 2500  // a curve of more points is thinned by columns
	crowded = 12000 // one that still has more within the axes loses what it draws twice
)

// column numbers the strips, half a point wide, into which the canvas is cut.
func column(at vg.Point) float64 {
	return math.Floor(2 * float64(at.X))
}

// adjacent reports whether two points lie in one column, or in neighbouring ones.
func adjacent(a, b vg.Point) bool {
	return math.Abs(column(a)-column(b)) <= 1
}

// thinnedPieces splits a curve at its missing points and, if it is long, thins the pieces.
// Only where there are too many gaps to tell apart are the narrowest closed.
func thinnedPieces(curve []vg.Point) [][]vg.Point {
	pieces := splitAtGaps(curve)
	if len(pieces) > plenty {
		pieces = closeNarrowGaps(pieces)
	}
	if len(curve) > plenty {
		for i, piece := range pieces {
			pieces[i] = columnExtremes(piece)
		}
	}
	return pieces
}

func splitAtGaps(curve []vg.Point) [][]vg.Point {
	var pieces [][]vg.Point
	for len(curve) > 0 {
		end := slices.IndexFunc(curve, missing)
		if end < 0 {
			return append(pieces, curve)
		}
		if end > 0 {
			pieces = append(pieces, curve[:end:end])
		}
		curve = curve[end+1:]
	}
	return pieces
}

func closeNarrowGaps(pieces [][]vg.Point) [][]vg.Point {
	var joined [][]vg.Point
	current := pieces[0]
	for _, piece := range pieces[1:] {
		if adjacent(current[len(current)-1], piece[0]) {
			current = append(current, piece...)
		} else {
			joined = append(joined, current)
			current = piece
		}
	}
	return append(joined, current)
}

// columnExtremes keeps the lowest and highest point of each run within one column. It
// also keeps the ends of a run from which the curve leaps to a distant column.
func columnExtremes(piece []vg.Point) []vg.Point {
	var thinned []vg.Point
	for first := 0; first < len(piece); {
		last := first
		lowest := first
		highest := first
		for last+1 < len(piece) && column(piece[last+1]) == column(piece[first]) {
			last++
			if piece[last].Y < piece[lowest].Y {
				lowest = last
			}
			if piece[last].Y > piece[highest].Y {
				highest = last
			}
		}
		kept := []int{lowest, highest}
		if first > 0 && !adjacent(piece[first-1], piece[first]) {
			kept = append(kept, first)
		}
		if last+1 < len(piece) && !adjacent(piece[last], piece[last+1]) {
			kept = append(kept, last)
		}
		slices.Sort(kept)
		for _, i := range slices.Compact(kept) {
			thinned = append(thinned, piece[i])
		}
		first = last + 1
	}
	return thinned
}

// sheet finds the parts of a curve that are worth drawing. A curve that doubles back, such
// as an orbit, is not thinned by columns, so the sheet remembers where there is ink.
type sheet struct {
	canvas  draw.Canvas
	inked   []bool // by row and column of small squares; nil unless the curve is crowded
	columns int
}

// square is the side of a sheet's squares: half the usual width of a line.
const square = lineWidth / 2

func newSheet(c draw.Canvas, pieces [][]vg.Point) *sheet {
	count := 0
	for _, piece := range pieces {
		for _, at := range piece {
			if c.ContainsX(at.X) {
				count++
			}
		}
	}
	s := &sheet{canvas: c}
	size := c.Size()
	if count > crowded && size.X > 0 && size.Y > 0 {
		s.columns = int(size.X/square) + 1
		s.inked = make([]bool, s.columns*(int(size.Y/square)+1))
	}
	return s
}

// visible returns the parts of a piece that lie within the axes and, if the curve is
// crowded, add ink.
func (s *sheet) visible(piece []vg.Point) [][]vg.Point {
	clipped := s.canvas.ClipLinesXY(piece)
	if s.inked == nil {
		return clipped
	}
	var parts [][]vg.Point
	for _, line := range clipped {
		from := line[0]
		drawing := false
		for i, to := range line[1:] {
			isLast := i == len(line)-2
			if s.squareAt(to) == s.squareAt(from) && !isLast {
				continue
			}
			adds := s.ink(from, to)
			if adds && !drawing {
				parts = append(parts, []vg.Point{from})
			}
			if adds {
				parts[len(parts)-1] = append(parts[len(parts)-1], to)
			}
			drawing = adds
			from = to
		}
	}
	return parts
}

func (s *sheet) squareAt(at vg.Point) int {
	at = at.Sub(s.canvas.Min)
	rows := len(s.inked) / s.columns
	row := min(max(int(at.Y/square), 0), rows-1)
	return row*s.columns + min(max(int(at.X/square), 0), s.columns-1)
}

// ink marks the squares along a segment, and reports whether any was blank.
func (s *sheet) ink(from, to vg.Point) bool {
	whole := to.Sub(from)
	steps := 1 + int(max(whole.X, -whole.X, whole.Y, -whole.Y)/square)
	step := whole.Scale(1 / vg.Length(steps))
	adds := false
	for range steps + 1 {
		i := s.squareAt(from)
		if !s.inked[i] {
			s.inked[i] = true
			adds = true
		}
		from = from.Add(step)
	}
	return adds
}
