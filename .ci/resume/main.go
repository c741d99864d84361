// Resume checks that the tuners and online identifiers which a release stored go on
// as they did in that release. The script .ci/compatible builds it twice:
//
//	resume save FOLDER RELEASE    against the release
//	resume check FOLDER RELEASE   against today's library
//
// It may therefore use only names that every release has.
package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"log"
	"math"
	"os"
	"path/filepath"
	"slices"
)

// firstRelease has some continuations that were wrong, and are not kept.
const firstRelease = "3422bdc"

// rounding is the relative difference allowed between two continuations. The releases
// add the same products in different orders.
const rounding = 1e-9

// A sample is a regressor and its output, or for an identifier the inputs and the output.
type sample struct {
	x []float64
	y float64
}

// An estimator is a tuner or an online identifier.
type estimator interface {
	Step(x []float64, y float64) (e float64, err error)
	Theta() []float64
	Save(path string) error
}

// A history has a row for each sample: the prediction error, and θ after the step.
type history [][]float64

func (h history) finalTheta() []float64 { return h[len(h)-1][1:] }

// A scenario is a run that is saved part of the way through its samples.
type scenario struct {
	name    string
	start   func() (estimator, error)
	load    func(path string) (estimator, error)
	samples []sample
	savedAt int

	// If today's method is another than the releases', this replaces the comparison with
	// their histories.
	checkMigration func(released, today history) error
	// If the first release went on differently for a good reason, this replaces the
	// comparison with its history.
	checkChange func(released, today history) error
}

func main() {
	log.SetFlags(0)
	var err error
	switch args := os.Args[1:]; {
	case len(args) == 3 && args[0] == "save":
		err = saveAll(args[1], args[2])
	case len(args) == 3 && args[0] == "check":
		err = checkAll(args[1], args[2])
	default:
		err = errors.New("usage: resume save|check FOLDER RELEASE")
	}
	if err != nil {
		log.Fatal(err)
	}
}

func scenarios(release string) []scenario {
	return slices.Concat(tunerScenarios(), changedTunerScenarios(), onlineScenarios(release))
}

func saveAll(folder, release string) error {
	for _, s := range scenarios(release) {
		if err := s.save(filepath.Join(folder, s.name)); err != nil {
			return fmt.Errorf("%s: %w", s.name, err)
		}
	}
	return nil
}

// save writes the state at savedAt, and the history of the unbroken run from there on.
func (s scenario) save(stem string) error {
	e, err := s.start()
	if err != nil {
		return err
	}
	if _, err := run(e, s.samples[:s.savedAt]); err != nil {
		return err
	}
	if err := e.Save(stem + ".state"); err != nil {
		return err
	}
	rest, err := run(e, s.samples[s.savedAt:])
	if err != nil {
		return err
	}
	text, err := json.Marshal(rest)
	if err != nil {
		return err
	}
	return os.WriteFile(stem+".history", text, 0o600)
}

func checkAll(folder, release string) error {
	var failures []error
	var same, changed int
	for _, s := range scenarios(release) {
		compare := checkSame
		switch {
		case release == firstRelease && s.checkChange != nil:
			compare = s.checkChange
			changed++
		case s.checkMigration != nil:
			compare = s.checkMigration
			changed++
		default:
			same++
		}
		if err := s.check(filepath.Join(folder, s.name), compare); err != nil {
			failures = append(failures, fmt.Errorf("%s: %s: %w", release, s.name, err))
		}
	}
	if len(failures) > 0 {
		return errors.Join(failures...)
	}
	fmt.Printf("%s: %d stored states go on as they did\n", release, same)
	if changed > 0 {
		fmt.Printf("%s: %d others go on as docs/upgrading.md says\n", release, changed)
	}
	return nil
}

// check resumes the stored state. Halfway it saves and loads the state again, so that
// today's format must also keep all that the release's did.
func (s scenario) check(stem string, compare func(released, today history) error) error {
	text, err := os.ReadFile(stem + ".history")
	if err != nil {
		return err
	}
	var released, today history
	if err := json.Unmarshal(text, &released); err != nil {
		return err
	}
	rest := s.samples[s.savedAt:]
	path := stem + ".state"
	for _, half := range [][]sample{rest[:len(rest)/2], rest[len(rest)/2:]} {
		e, err := s.load(path)
		if err != nil {
			return err
		}
		part, err := run(e, half)
		if err != nil {
			return err
		}
		today = append(today, part...)
		path = stem + ".today"
		if err := e.Save(path); err != nil {
			return err
		}
	}
	return compare(released, today)
}

func run(e estimator, samples []sample) (history, error) {
	var h history
	for _, s := range samples {
		predictionError, err := e.Step(s.x, s.y)
		if err != nil {
			return nil, err
		}
		h = append(h, append([]float64{predictionError}, e.Theta()...))
	}
	return h, nil
}

func checkSame(released, today history) error {
	for k, want := range released {
		if distance(today[k], want) > rounding {
			return fmt.Errorf("%d samples after resuming, e and θ are %.6g, and were %.6g",
				k+1, today[k], want)
		}
	}
	return nil
}

// distance returns the largest difference between two elements, relative to the wanted
// one where that is above 1. A NaN or another length makes it infinite.
func distance(got, want []float64) float64 {
	if len(got) != len(want) {
		return math.Inf(1)
	}
	var largest float64
	for i, w := range want {
		largest = max(largest, math.Abs(got[i]-w)/max(1, math.Abs(w)))
	}
	if math.IsNaN(largest) {
		return math.Inf(1)
	}
	return largest
}

// corrects returns a check that today's run ends near the right θ, and that the
// release's ended at least ten times as far from it.
func corrects(right []float64, tolerance float64) func(released, today history) error {
	return func(released, today history) error {
		if distance(today.finalTheta(), right) > tolerance {
			return fmt.Errorf("θ ends at %.6g, want %.6g", today.finalTheta(), right)
		}
		if distance(released.finalTheta(), right) < 10*tolerance {
			return fmt.Errorf("the release ended at %.6g, so it needed no correction",
				released.finalTheta())
		}
		return nil
	}
}
