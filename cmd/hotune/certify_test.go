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

// V grows by 10⁵⁸ along one line and shrinks again. The rows of the second stretch are
// parallel to those of the first only up to rounding, and what they miss is lost to
// floating point. At 200 digits the rate is −56.0.
func TestCertifyAProductThatGrowsAndThenShrinks(t *testing.T) {
	record := "a,b\n" + strings.Repeat("9,3\n", 100) + strings.Repeat(".6,.2\n", 30) +
		strings.Repeat("-.1,.3\n", 5)
	const line = "certify - --phi a,b --window 135 --beta 1 --gamma 3"
	got := decoded(t, line, record)
	if got["window_rate"].(float64) > -56 || got["verdict"] != "may grow" {
		t.Error(got)
	}
	expectOutput(t, line, record, "No guarantee")
}

// The error shrinks by 10⁻⁸⁴ and then grows by 10²⁹. A real tuner stops shrinking at 10⁻¹⁶.
func TestCertifyAProductThatShrinksAndThenGrows(t *testing.T) {
	record := strings.Repeat("0.6324555 0.7\n", 100) + strings.Repeat("9 9.961175\n", 100)
	const gains = " --beta 1 --gamma 3"
	got := decoded(t, "certify - --phi 1 --window 200"+gains, record)
	if got["rate"].(float64) < 1 || got["verdict"] != "fragile" {
		t.Error(got)
	}
}

func TestCertifyColumnsOfUnequalScale(t *testing.T) {
	const record = "a,b\n1e8,0\n0,1e-8\n"
	const line = "certify - --phi a,b --window 2"
	got := decoded(t, line, record)
	if got["epsilon"] != 5e-9 || got["epsilon_exact"] != true || got["verdict"] != "too weak" {
		t.Error(got)
	}
	expectOutput(t, line, record, "ε = 5e-09 (exact)")
}

func TestCertifyNearlyDependentColumns(t *testing.T) {
	var record strings.Builder
	for k := 1.0; k <= 1000; k++ {
		fmt.Fprintln(&record, math.Sin(k), math.Sin(k)+1e-9*math.Cos(3*k))
	}
	const line = "certify - --phi 1,2 --window 20"
	expectOutput(t, line, record.String(), "too weak to matter on 1000 rows")
	got := decoded(t, line+" --beta 0.7 --gamma 0.11375", record.String())
	if got["guarantee"] != "theorem" || got["mu"] == nil || got["window_rate"] != 0.0 {
		t.Fatal(got)
	}
	if got["mu_sharper"].(float64) < 2*got["mu"].(float64) {
		t.Error(got)
	}
}

func TestCertifyGivesNullForAPeakThatOverflows(t *testing.T) {
	got := decoded(t, "certify - --phi 1 --window 5 --gamma 100", strings.Repeat("9\n", 500))
	peak, present := got["peak"]
	if peak != nil || !present || got["rate"].(float64) > -7 {
		t.Error(got)
	}
}

// expectOutput requires a run that prints the text and warns of nothing.
func expectOutput(t *testing.T, line, stdin, text string) {
	t.Helper()
	got := hotune(line, stdin)
	if got.status != 0 || !strings.Contains(got.stdout, text) {
		t.Errorf("%s: want %q in %+v", line, text, got)
	}
	if strings.Contains(got.stderr, "warning") {
		t.Errorf("%s: %s", line, got.stderr)
	}
}

// The error shrinks by 10⁻⁸⁴, grows by 10²⁹ and shrinks again. A real tuner ends well, but
// on the way it passes the peak that holds in exact arithmetic.
func TestCertifyABurstInTheMiddle(t *testing.T) {
	quiet := strings.Repeat("0.6324555\n", 100)
	record := quiet + strings.Repeat("9\n", 100) + quiet
	got := decoded(t, "certify - --phi 1 --window 300 --beta 1 --gamma 3", record)
	if got["peak"].(float64) > 10 || got["verdict"] != "fragile" {
		t.Error(got)
	}
}

// Each of the last 25 rows nearly doubles the error, and so any noise.
func TestCertifyWarnsOfABurstThatThePeakDoesNotShow(t *testing.T) {
	quiet := strings.Repeat("0.6324555\n", 100)
	record := quiet + strings.Repeat("9\n", 25)
	const line = "certify - --phi 1 --window 100 --beta 1 --gamma 3"
	expectOutput(t, line, record, "Caution:")
	if got := decoded(t, line, record); got["sensitive"] != true {
		t.Error(got)
	}
	if got := decoded(t, line, quiet); got["sensitive"] != false {
		t.Error(got)
	}
}

func TestCertifyGivesAdviceThatWorks(t *testing.T) {
	loud := strings.Repeat("9 0\n0 9\n", 50)
	const line = "certify - --phi 1,2 --window 4 "
	// HB's limit at β = 0.1 is 0.19/1.81 = 0.104972.
	expectOutput(t, line+"--beta 0.1 --gamma 50", loud, "V never rises if γ ≤ 0.1049.")
	expectOutput(t, line+"--beta 2.5", loud, "Take β below 2")
	expectOutput(t, line+"--gamma 50", strings.Repeat("9 9\n", 50), "V can also grow")
}

func TestCertifyShowsEveryColumnOfAMissedDirection(t *testing.T) {
	const record = "1 1e6 5\n2 2e6 1\n3 3e6 7\n"
	expectOutput(t, "certify - --phi 1,2,3 --window 3", record, "[1.000 -1e-06 ")
}
