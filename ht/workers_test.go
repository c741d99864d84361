package ht

import "testing"

// No result depends on the number of workers, so the option is tested directly.
func TestTheLastWorkersOptionCounts(t *testing.T) {
	if got := workerCount([]SweepOption{Workers(5), nil, Workers(3)}); got != 3 {
		t.Errorf("got %d workers, want 3", got)
	}
}
