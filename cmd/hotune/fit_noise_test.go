package main

import (
	"fmt"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/hotune/hotune/ht"
)

func TestFitAddsANoiseModel(t *testing.T) {
	t.Chdir(t.TempDir())
	rng := ht.NewRand(1)
	var table strings.Builder
	table.WriteString("u,y\n")
	var u, y, e float64
	for range 5000 {
		fresh := rng.NormFloat64()
		y = 0.7*y + 0.5*u + fresh + 0.8*e
		e = fresh
		u = rng.NormFloat64()
		fmt.Fprintf(&table, "%v,%v\n", u, y)
	}
	if err := os.WriteFile("armax.csv", []byte(table.String()), 0o600); err != nil {
		t.Fatal(err)
	}

	const command = "fit armax.csv -u u -y y --na 1 --nb 1 --noise 1 -o m.json --report m.html"
	values := decoded(t, command, "")
	got := fmt.Sprint(values["terms"], values["warnings"])
	if got != "[-y[k-1] u[k-1] 1 e[k-1]] []" {
		t.Fatalf("the terms and warnings are %s", got)
	}
	for i, want := range []float64{-0.7, 0.5, 0, 0.8} {
		theta := values["theta"].([]any)[i].(float64)
		standardError := values["standard_errors"].([]any)[i].(float64)
		if math.Abs(theta-want) > 3*standardError || standardError > 0.04 {
			t.Errorf("got %v ± %v, want %v", theta, standardError, want)
		}
	}
	described := decoded(t, "describe m.json", "")
	got = fmt.Sprintf("%.1f %.1f", described["den"], described["noise"])
	if got != "[1.0 -0.7] [0.8]" {
		t.Errorf("the denominator and the noise model are %s", got)
	}
	page, err := os.ReadFile("m.html")
	if err != nil || !strings.Contains(string(page), "e[k-1]</td>") {
		t.Errorf("the report's table has no noise model: %v", err)
	}
}
