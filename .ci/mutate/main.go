// Mutate measures how many deliberate faults the tests catch.
//
//	go run ./.ci/mutate [flags] PACKAGE...
//
// It makes one small change at a time to a package's source and runs the short tests. The change
// is passed to the compiler as an overlay, so the checkout is never written to. Each mutant that
// the tests pass is printed as file:line:column with its change, and points to a missing test,
// needless code, or a change without effect. Mutants that do not compile are not counted.
//
// Do not edit the packages or their tests during a run.
package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

type options struct {
	size    int
	seed    uint64
	files   string
	tests   string
	pattern string
	only    string
}

func main() {
	var o options
	flag.IntVar(&o.size, "n", 0, "mutants to sample from each package (default all)")
	flag.Uint64Var(&o.seed, "seed", 1, "seed of the sample")
	flag.StringVar(&o.files, "files", "", "mutate only files whose path matches this `regexp`")
	flag.StringVar(&o.tests, "tests", "",
		"comma-separated `packages` whose tests run, until one fails (default the mutated one)")
	flag.StringVar(&o.pattern, "run", "", "run only tests that match this `regexp`")
	flag.StringVar(&o.only, "only", "", "try only the mutants in this `file` of earlier output")
	flag.Parse()
	if flag.NArg() == 0 {
		fmt.Fprintln(os.Stderr, "usage: go run ./.ci/mutate [flags] PACKAGE...")
		flag.PrintDefaults()
		os.Exit(2)
	}
	if err := o.run(os.Stdout, flag.Args()); err != nil {
		fmt.Fprintln(os.Stderr, "mutate:", err)
		os.Exit(1)
	}
}

func (o options) run(out io.Writer, patterns []string) error {
	packages, err := listPackages(patterns)
	if err != nil {
		return err
	}
	scratch, err := os.MkdirTemp("", "mutate")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch)

	var allCaught, allTried int
	for _, pkg := range packages {
		caught, tried, err := o.score(out, pkg, scratch)
		if err != nil {
			return err
		}
		fmt.Fprintf(out, "%s: caught %d/%d\n", pkg.ImportPath, caught, tried)
		allCaught += caught
		allTried += tried
	}
	fmt.Fprintf(out, "caught %d/%d\n", allCaught, allTried)
	return nil
}

// score tries a sample of the mutants of one package, and prints those that survive.
func (o options) score(out io.Writer, pkg goPackage, scratch string) (caught, tried int, _ error) {
	mutants, err := o.candidates(pkg)
	if err != nil || len(mutants) == 0 {
		return 0, 0, err
	}
	suites, err := o.suites(pkg, scratch)
	if err != nil {
		return 0, 0, err
	}
	for _, m := range mutants {
		result, err := try(m, suites)
		if errors.Is(err, errBuild) {
			continue
		}
		if err != nil {
			return 0, 0, err
		}
		if result == wasCaught {
			caught++
		} else {
			fmt.Fprintf(out, "%s (%s)\n", m, result)
		}
		tried++
		if tried == o.size {
			break
		}
	}
	return caught, tried, nil
}

type outcome string

const (
	wasCaught  outcome = "caught"
	survived   outcome = "survived"
	notCovered outcome = "not covered"
)

// try runs the suites that execute the mutated text, until one fails.
func try(m mutant, suites []*suite) (outcome, error) {
	result := notCovered
	for _, s := range suites {
		if s.misses(m) {
			continue
		}
		caught, err := s.catches(m)
		if err != nil {
			return "", err
		}
		if caught {
			return wasCaught, nil
		}
		result = survived
	}
	if result == notCovered {
		return result, compile(m, suites[0].scratch)
	}
	return result, nil
}

// candidates lists the mutants of pkg that the options select, in an order that the seed decides.
func (o options) candidates(pkg goPackage) ([]mutant, error) {
	files, err := regexp.Compile(o.files)
	if err != nil {
		return nil, err
	}
	here, err := os.Getwd()
	if err != nil {
		return nil, err
	}
	var mutants []mutant
	for _, name := range pkg.GoFiles {
		path, err := filepath.Rel(here, filepath.Join(pkg.Dir, name))
		if err != nil {
			return nil, err
		}
		if !files.MatchString(path) {
			continue
		}
		source, err := os.ReadFile(path)
		if err != nil {
			return nil, err
		}
		ofFile, err := mutantsOf(pkg.ImportPath, path, source)
		if err != nil {
			return nil, err
		}
		mutants = append(mutants, ofFile...)
	}
	if o.only != "" {
		listed, err := os.ReadFile(o.only)
		if err != nil {
			return nil, err
		}
		mutants = slices.DeleteFunc(mutants, func(m mutant) bool {
			return !strings.Contains("\n"+string(listed), "\n"+m.String())
		})
	}
	rand.New(rand.NewPCG(o.seed, 0)).Shuffle(len(mutants), func(i, j int) {
		mutants[i], mutants[j] = mutants[j], mutants[i]
	})
	return mutants, nil
}

// suites prepares the tests that are run against the mutants of pkg.
func (o options) suites(pkg goPackage, scratch string) ([]*suite, error) {
	packages := []goPackage{pkg}
	if o.tests != "" {
		var err error
		if packages, err = listPackages(strings.Split(o.tests, ",")); err != nil {
			return nil, err
		}
	}
	var suites []*suite
	for _, tests := range packages {
		if len(tests.TestGoFiles)+len(tests.XTestGoFiles) == 0 {
			continue
		}
		s := &suite{tests: tests, pattern: o.pattern, scratch: scratch}
		if err := s.prepare(pkg.ImportPath); err != nil {
			return nil, err
		}
		suites = append(suites, s)
	}
	if len(suites) == 0 {
		return nil, fmt.Errorf("no tests for %s: name some with -tests", pkg.ImportPath)
	}
	return suites, nil
}

// A goPackage is what go list reports of a package.
type goPackage struct {
	ImportPath, Dir                    string
	GoFiles, TestGoFiles, XTestGoFiles []string
}

func listPackages(patterns []string) ([]goPackage, error) {
	list := exec.Command("go", append([]string{"list", "-json"}, patterns...)...)
	list.Stderr = os.Stderr
	output, err := list.Output()
	if err != nil {
		return nil, fmt.Errorf("go list: %w", err)
	}
	var packages []goPackage
	for decoder := json.NewDecoder(bytes.NewReader(output)); decoder.More(); {
		var pkg goPackage
		if err := decoder.Decode(&pkg); err != nil {
			return nil, err
		}
		packages = append(packages, pkg)
	}
	return packages, nil
}
