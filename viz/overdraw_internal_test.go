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

func TestOverdrawFilterFollowsEveryDirectionAndKeepsTinyLines(t *testing.T) {
	area := vg.Rectangle{Max: vg.Point{X: 60, Y: 60}}
	long := [][]vg.Point{make([]vg.Point, 20_000)}
	centre := vg.Point{X: 30, Y: 30}
	for _, direction := range []vg.Point{{X: 1}, {X: -1}, {Y: 1}, {Y: -1}} {
		filter := newOverdrawFilter(draw.Canvas{Rectangle: area}, long)
		line := func(from, to vg.Length) []vg.Point {
			return []vg.Point{centre.Add(direction.Scale(from)), centre.Add(direction.Scale(to))}
		}
		filter.visible(line(0, 20))
		if got := filter.visible(line(5, 15)); len(got) != 0 {
			t.Errorf("towards %v, the middle of a line is drawn again as %v", direction, got)
		}
		if got := filter.visible(line(25, 25.01)); len(got) != 1 {
			t.Errorf("towards %v, a tiny line is drawn as %v", direction, got)
		}
	}
}
