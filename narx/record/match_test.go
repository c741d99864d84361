package record_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/hotune/hotune/narx/record"
)

func TestMatchNames(t *testing.T) {
	for _, test := range []struct {
		expected, names string
		places          []int
		agree           bool
	}{
		{expected: "u,y", names: "u,y", agree: true},
		{expected: "u,y", names: "U,Y", agree: true},
		{expected: "u,y [m]", names: "u (V),y", agree: true},
		{expected: "u,column2", names: "column1,y", agree: true},
		{expected: "a,b,c", names: "B,c,a", places: []int{2, 0, 1}},
		{expected: "u,y", names: "u,z"},
		{expected: "u,y [m]", names: "u,y [mm]"},
		{expected: "u,y", names: "u"},
		{expected: "column1,column2", names: "column2,column1"},
	} {
		expected := strings.Split(test.expected, ",")
		places, agree := record.MatchNames(expected, strings.Split(test.names, ","))
		if !slices.Equal(places, test.places) || agree != test.agree {
			t.Errorf("%+v: got %v, %t", test, places, agree)
		}
	}
}

func TestConform(t *testing.T) {
	for expected, want := range map[string]string{
		"U,Y":   "[U Y] [[1] [2]] true",
		"y,u":   "[y u] [[2] [1]] false",
		"a,b":   "[u y] [[1] [2]] false",
		"y,u,z": "[u y] [[1] [2]] false",
	} {
		table := &record.Table{Names: []string{"u", "y"}, Columns: [][]float64{{1}, {2}}}
		names := strings.Split(expected, ",")
		_, agree := table.Conform(names)
		clear(names) // the table must have its own copy
		if got := fmt.Sprint(table.Names, table.Columns, agree); got != want {
			t.Errorf("%s: got %s, want %s", expected, got, want)
		}
	}
}
