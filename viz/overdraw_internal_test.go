package viz

import (
	"slices"
	"testing"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Lines more than half a line's width apart must all be drawn, but each only once.
func TestOverdrawFilterKeepsCloseLinesAndDropsRepeats(t *testing.T) {
	const spacing = 0.75
	area := vg.Rectangle{Min: vg.Point{X: 30, Y: 20}, Max: vg.Point{X: 90, Y: 80}}
	long := [][]vg.Point{slices.Repeat([]vg.Point{area.Min}, 20_000)}
	for name, lineAt := range map[string]func(offset vg.Length) []vg.Point{
		"horizontal": func(offset vg.Length) []vg.Point {
			return []vg.Point{{X: 30, Y: 20 + offset}, {X: 90, Y: 20 + offset}}
		},
		"vertical": func(offset vg.Length) []vg.Point {
			return []vg.Point{{X: 30 + offset, Y: 80}, {X: 30 + offset, Y: 20}}
		},
	} {
		filter := newOverdrawFilter(draw.Canvas{Rectangle: area}, long)
		for offset := vg.Length(0); offset <= 60; offset += spacing {
			line := lineAt(offset)
			first := filter.visible(line)
			if len(first) != 1 || !slices.Equal(first[0], line) {
				t.Fatalf("%s: %v is drawn as %v", name, line, first)
			}
			if again := filter.visible(line); len(again) != 0 {
				t.Fatalf("%s: %v is drawn twice", name, line)
			}
		}
	}
}
