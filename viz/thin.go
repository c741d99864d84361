package viz

import (
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
)

// thinAbove is the number of points above which a curve is thinned, to keep files small.
// Thinning works on points of the canvas and drops only what could not be seen, so no
// range or logarithm can make it lose a peak.
const thinAbove = 2500

// column returns the number of the vertical strip, half a point wide, in which a point lies.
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
	if len(pieces) > thinAbove {
		pieces = closeNarrowGaps(pieces)
	}
	if len(curve) > thinAbove {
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
// also keeps the ends of a run from which the curve jumps to a distant column.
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
