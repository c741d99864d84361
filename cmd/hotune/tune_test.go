package main

import (
	"fmt"
	"testing"
)

func TestTuneAndResume(t *testing.T) {
	t.Chdir(t.TempDir())
	// NGD with α = 1 on φ = 1, y = 8 halves its error.
	first := decoded(t, "tune - -y 2 --phi 1 --tuner ngd --alpha 1 --save s.json", "1 8\n1 8\n")
	second := decoded(t, "tune - -y 2 --phi 1 --resume s.json", "1 8\n")
	if fmt.Sprint(first["theta"], second["theta"]) != "[6] [7]" {
		t.Errorf("got %v and %v", first, second)
	}
}
