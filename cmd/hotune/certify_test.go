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

// On φ = 1, HB with β = 1 and γ = 1 halves ϑ's error and adds half the noise, and θ is ϑ one row
// late. So noise within ±E can move θ by nearly E. The ellipsoids give E/√(κ(3 − 4κ)),
// which is at least 4E/3.
func TestCertifyUnderDriftAndBoundedNoise(t *testing.T) {
	const line = "certify - --phi 1 --window 1 --beta 1 --gamma 1 "
	got := decoded(t, line+"--drift 0.5", "1\n1\n")
	// The variances are q², and then 1/4 + 2q². The Kalman filter's are q², and q²/(1 + q²) + q².
	kalman := got["kalman"].(map[string]any)["tracking"].(float64)
	if math.Abs(got["tracking"].(float64)-math.Sqrt(0.5)) > 1e-12 ||
		math.Abs(kalman-math.Sqrt(0.35)) > 1e-12 {
		t.Error(got)
	}
	ones := strings.Repeat("1\n", 100)
	got = decoded(t, line+"--noise-bound 3", ones)
	if bound := got["error_bound"].(float64); bound < 3 || bound > 4.04 || got["tracking"] != nil {
		t.Error(got)
	}
	expectOutput(t, line+"--noise-bound 3 --drift 0", ones, "stays within 4.0")
	for _, flags := range []string{"--drift -1", "--drift nan", "--noise-bound inf"} {
		if got := hotune(line+flags, ones); got.status != 2 {
			t.Errorf("%s: %+v", flags, got)
		}
	}
}

func TestAPrintedBoundIsRoundedUp(t *testing.T) {
	for bound, want := range map[float64]string{
		0: "0", 1.5: "1.5", 1.23401: "1.235", 9.99901: "10", 5e-324: "4.941e-324",
	} {
		if got := digitsAbove(bound); got != want {
			t.Errorf("%v: got %s, want %s", bound, got, want)
		}
	}
}

// At β = 0.5 the exact region ends at γ = 0.6, and stability at 2/3.
func TestCertifyTellsStableGainsFromOthers(t *testing.T) {
	record := strings.Repeat("9 0\n0 9\n", 10)
	const line = "certify - --phi 1,2 --window 2 --beta 0.5 --gamma "
	for gamma, want := range map[string]string{
		"0.09": "theorem true true", "0.65": "none true false", "0.67": "none false false",
	} {
		got := decoded(t, line+gamma, record)
		text := fmt.Sprint(got["guarantee"], " ", got["stable"], got["class_rate"].(float64) > 0.01)
		if text != want {
			t.Errorf("γ = %s: got %s, want %s", gamma, text, want)
		}
	}
	expectOutput(t, line+"0.65", record, "no regressors make the tuner diverge")
	expectOutput(t, line+"0.67", record, "limit of stability, γ ≤ 0.6666")
}

func TestCertifySaysThatATrackingErrorOverflows(t *testing.T) {
	const line = "certify - --phi 1 --window 5 --gamma 100 --drift 0.1"
	expectOutput(t, line, strings.Repeat("9\n", 500), "the error of θ grows until it overflows")
}

func TestCertifyCountsOneRowInTheSingular(t *testing.T) {
	for record, gains := range map[string]string{
		"1\n": "", "9\n": " --gamma 100", "9\n9\n9\n": " --beta 1 --gamma 0.3",
	} {
		text := hotune("certify - --phi 1 --window 1"+gains, record).stdout
		if !strings.Contains(text, "windows of 1 sample\n") ||
			strings.Contains(text, " 1 rows") || strings.Contains(text, " 1 samples") {
			t.Error(text)
		}
	}
}
