package ht_test

import (
	"fmt"
	"log"
	"testing"

	"github.com/hotune/hotune/ht"
)

func ExampleMarshalWithColumns() {
	tuner, err := ht.NewNGD(2, 0.5)
	if err != nil {
		log.Fatal(err)
	}
	state, err := ht.MarshalWithColumns(tuner, ht.Columns{Phi: []string{"x", "v"}, Target: "force"})
	if err != nil {
		log.Fatal(err)
	}
	resumed, columns, err := ht.UnmarshalWithColumns(state)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(resumed.Theta(), columns.Phi, columns.Target)
	// Output: [0 0] [x v] force
}

func TestUnmarshalWithColumns(t *testing.T) {
	const state = `{"format":"hotune-tuner","version":1,"law":"ngd","alpha":1,"theta":[3]`
	for data, want := range map[string]string{
		state + `,"_columns":{"phi":["u"],"target":"y"}}`:            "{[u] y}",
		"\ufeff" + state + `,"_columns":{"phi":["u"],"target":"y"}}`: "{[u] y}",
		state + `,"_columns":{"phi":["u"],"target":7}}`:              "{[] }",
		state + `,"_columns":"my note"}`:                             "{[] }",
		state + `}`:                                                  "{[] }",
	} {
		tuner, columns, err := ht.UnmarshalWithColumns([]byte(data))
		if err != nil || tuner.Theta()[0] != 3 || fmt.Sprint(columns) != want {
			t.Errorf("%s: got %v, %v; want %s", data, columns, err, want)
		}
	}
}
