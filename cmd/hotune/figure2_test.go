package main

import (
	"fmt"
	"math"
	"strings"
	"testing"
)

func TestCertify(t *testing.T) {
	var rows strings.Builder
	for k := 1.0; k <= 505; k++ {
		fmt.Fprintln(&rows, 1, 2*math.Sin(k), 2*math.Sin(2*k))
	}
	const certify = "certify - --phi 1,2,3 --window 6 "
	got := decoded(t, certify+"--tuner na --beta 0.5 --gamma 0.09", rows.String())
	text := fmt.Sprintf("%.5f %v %.6f %.5f",
		got["epsilon"], got["epsilon_exact"], got["mu"], got["window_rate"])
	if text != "0.72883 true 0.005365 0.16818" {
		t.Error(text)
	}
	mu, present := decoded(t, certify+"--gamma 0.0938", rows.String())["mu"]
	if mu != nil || !present {
		t.Errorf("beyond the theorem μ is %v", mu)
	}
}
