package main

import (
	"fmt"
	"math"
	"strings"
	"testing"
)

// faintSines returns rows of [3, 0.1 sin k, 0.1 sin 2k] and their sum, so that θ* is all ones.
func faintSines(rows int) string {
	var record strings.Builder
	for k := 1.0; k <= float64(rows); k++ {
		b := 0.1 * math.Sin(k)
		c := 0.1 * math.Sin(2*k)
		fmt.Fprintln(&record, 3, b, c, 3+b+c)
	}
	return record.String()
}

func TestDesignedGainsReachTheirCertifiedDecay(t *testing.T) {
	const rows = 300
	record := faintSines(rows)
	for _, law := range []string{"hb", "na", "ngd"} {
		design := decoded(t, "gains - --phi 1,2,3 --tuner "+law, record)
		gains := fmt.Sprintf("--beta %v --gamma %v", design["beta"], design["gamma"])
		if law == "ngd" {
			gains = fmt.Sprintf("--alpha %v", design["alpha"])
		}
		run := decoded(t, "tune - --phi 1,2,3 -y 4 --tuner "+law+" "+gains, record)
		var squaredError float64
		for _, theta := range run["theta"].([]any) {
			miss := theta.(float64) - 1
			squaredError += miss * miss
		}
		// The error starts at ‖θ*‖² = 3, and ‖v + d‖² is at most 2(‖v‖² + ‖d‖²).
		promised := 2 * 3 * math.Exp(-design["rate"].(float64)*rows)
		if squaredError > promised || design["momentum_helps"] != (law != "ngd") {
			t.Errorf("the squared error is %v after %v", squaredError, design)
		}
	}
}

func TestGainsKeepsToItsLimits(t *testing.T) {
	record := faintSines(300)
	safe := decoded(t, "gains - --phi 1,2,3 --safe", record)
	beta := safe["beta"].(float64)
	limit := beta * (2 - beta) / (1 + (1-beta)*(1-beta))
	if safe["gamma"].(float64) > limit || safe["peak"] != 1.0 || safe["safe"] != true {
		t.Error(safe)
	}
	capped := decoded(t, "gains - --phi 1,2,3 --max-peak 5", record)
	if capped["peak"].(float64) > 5 || capped["rate"].(float64) <= safe["rate"].(float64) {
		t.Error(capped)
	}
	expectOutput(t, "gains - --phi 1,2,3", record, "for this record, not for all regressors")
}

func TestGainsWarnsOfAHugePeak(t *testing.T) {
	record := strings.Repeat("9 3\n", 100) + strings.Repeat(".6 .2\n", 30) +
		strings.Repeat("-.1 .3\n", 5)
	got := hotune("gains - --phi 1,2", record)
	if got.status != 0 || !strings.Contains(got.stderr, "hotune: warning: at these gains") {
		t.Errorf("%+v", got)
	}
}

func TestGainsRefusals(t *testing.T) {
	for flags, want := range map[string]outcome{
		"--phi 1,2":                   {status: 1, stderr: "the direction [0.894 -0.447];"},
		"--phi 1 --max-peak 0":        {status: 2, stderr: "at least 1"},
		"--phi 1 --tuner rls":         {status: 2, stderr: "want one of"},
		"--phi 1 --safe --max-peak 2": {status: 0, stderr: "--max-peak has no effect with --safe"},
	} {
		got := hotune("gains - "+flags, "1 2\n2 4\n")
		if got.status != want.status || !strings.Contains(got.stderr, want.stderr) {
			t.Errorf("%s: %+v", flags, got)
		}
	}
}

// The best gains on paper suit the quiet rows and are unstable on the last ones. V has
// fallen too far by then for the peak to show it, but the noise in y has not.
func TestGainsOnARecordThatEndsInABurst(t *testing.T) {
	const thetaStar = 1.2345678
	var record strings.Builder
	for k := range 312 {
		phi := 0.2 * math.Sin(float64(k))
		if k >= 300 {
			phi = 3
		}
		fmt.Fprintf(&record, "%v %.6f\n", phi, thetaStar*phi)
	}
	free := hotune("gains - --phi 1", record.String())
	if !strings.Contains(free.stdout, "Caution:") || !strings.Contains(free.stderr, "warning:") {
		t.Errorf("%+v", free)
	}
	capped := decoded(t, "gains - --phi 1 --max-peak 2", record.String())
	gains := fmt.Sprintf("--beta %v --gamma %v", capped["beta"], capped["gamma"])
	run := decoded(t, "tune - --phi 1 -y 2 "+gains, record.String())
	theta := run["theta"].([]any)[0].(float64)
	if math.Abs(theta-thetaStar) > 0.01 || capped["sensitive"] != false {
		t.Errorf("θ ends at %v after %v", theta, capped)
	}
}

func TestGainsDesignsForDrift(t *testing.T) {
	record := faintSines(200)
	trackingOf := func(design map[string]any) float64 {
		line := fmt.Sprintf("certify - --phi 1,2,3 --window 9 --drift 0.05 --beta %v --gamma %v",
			design["beta"], design["gamma"])
		return decoded(t, line, record)["tracking"].(float64)
	}
	design := decoded(t, "gains - --phi 1,2,3 --drift 0.05", record)
	tracking := design["tracking"].(float64)
	ngd := design["ngd"].(map[string]any)["tracking"].(float64)
	kalman := design["kalman"].(map[string]any)["tracking"].(float64)
	forRate := trackingOf(decoded(t, "gains - --phi 1,2,3", record))
	// HB is at worst NGD one row late.
	isBetween := kalman < tracking && tracking < 1.02*ngd
	if tracking != trackingOf(design) || !isBetween || forRate < 2*tracking {
		t.Errorf("the design for rate has the error %v, against %v", forRate, design)
	}
	if got := hotune("gains - --phi 1,2,3 --drift 0", record); got.status != 2 {
		t.Errorf("%+v", got)
	}
}

// The keys of a rival's gains are the flags that run it.
func TestARivalThatGainsPrintsCanBeRun(t *testing.T) {
	const rows = 200
	record := faintSines(rows)
	design := decoded(t, "gains - --phi 1,2,3", record)
	if design["stable"] != false || len(design["changes"].(map[string]any)) != 4 ||
		design["held_out"].(map[string]any)["beta"] == nil {
		t.Error(design)
	}
	ran := 0
	for _, element := range design["rivals"].([]any) {
		rival := element.(map[string]any)
		if rival["whitened"] == true {
			continue
		}
		line := fmt.Sprint("tune - --phi 1,2,3 -y 4 --tuner ", rival["tuner"])
		for _, flag := range []string{"alpha", "epsilon", "order", "forgetting", "covariance"} {
			if rival[flag] != nil {
				line += fmt.Sprint(" --", flag, " ", rival[flag])
			}
		}
		var squaredError float64
		for _, theta := range decoded(t, line, record)["theta"].([]any) {
			miss := theta.(float64) - 1
			squaredError += miss * miss
		}
		if most := 3 * math.Exp(-rival["rate"].(float64)*rows); squaredError > most+1e-25 {
			t.Errorf("%s ends at the squared error %v, against %v", line, squaredError, most)
		}
		ran++
	}
	if ran != 4 {
		t.Errorf("%d rivals ran, want 4", ran)
	}
}

// On φ = 1 the Kalman filter's memory is about 1/drift rows.
func TestARecordThatIsShorterThanTheMemoryDrawsACaution(t *testing.T) {
	ones := strings.Repeat("1\n", 100)
	for line, tooShort := range map[string]bool{
		"gains - --phi 1 --drift 0.001":                          true,
		"gains - --phi 1 --drift 0.1":                            false,
		"certify - --phi 1 --window 1 --drift 0.1 --gamma 0.001": true,
		"certify - --phi 1 --window 1 --drift 0.1 --gamma 0.2":   false,
	} {
		text := hotune(line, ones).stdout
		if strings.Contains(text, "Caution:") != tooShort ||
			!strings.Contains(text, "from a start at θ*") {
			t.Errorf("%s:\n%s", line, text)
		}
		if got := decoded(t, line, ones)["too_short"]; got != tooShort {
			t.Errorf("%s: too_short is %v", line, got)
		}
	}
}

func TestADriftThatIsOutOfRangeIsNamed(t *testing.T) {
	for _, line := range []string{
		"gains - --phi 1 --drift 1e200",
		"gains - --phi 1 --drift 1e154",
		"gains - --phi 1 --drift 1e-200",
		"certify - --phi 1 --window 1 --drift 1e200",
		"certify - --phi 1 --window 1 --drift 1e154",
	} {
		got := hotune(line, strings.Repeat("1\n", 20))
		if got.status != 2 || !strings.Contains(got.stderr, "the drift is 1e") {
			t.Errorf("%s: %+v", line, got)
		}
	}
}
