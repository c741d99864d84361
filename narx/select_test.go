package narx_test

import (
	"encoding/json"
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/hotune/hotune/narx"
)

// spelledOut writes a product as the fixture does: "a a b" for "a^2*b", with no sign.
func spelledOut(term narx.Term) string {
	name := strings.TrimPrefix(term.String(), "-")
	var factors []string
	for factor := range strings.SplitSeq(name, "*") {
		base, exponent, hasPower := strings.Cut(factor, "^")
		power := 1
		if hasPower {
			power = must(strconv.Atoi(exponent))
		}
		for range power {
			factors = append(factors, base)
		}
	}
	return strings.Join(factors, " ")
}

func TestSelectionMatchesSysIdentPy(t *testing.T) {
	var fixture struct {
		U, Y, Ratios []float64
		Terms        []string
	}
	text := must(os.ReadFile("testdata/sysidentpy_frols.json"))
	if err := json.Unmarshal(text, &fixture); err != nil {
		t.Fatal(err)
	}
	d := narx.SISO(fixture.U, fixture.Y)
	candidates := must(narx.Structure{NA: 2, NB: 2, Degree: 3, Constant: true}.Terms())

	s := must(narx.Select(candidates, 0, narx.SelectOptions{MaxTerms: len(fixture.Terms)}, d))
	near(t, "error reduction ratios", s.Ratios, fixture.Ratios, 1e-9)
	for i, term := range s.Terms {
		if spelledOut(term) != fixture.Terms[i] {
			t.Errorf("term %d is %v, want %s", i, term, fixture.Terms[i])
		}
	}

	byBIC := must(narx.Select(candidates, 0, narx.SelectOptions{Criterion: narx.BIC}, d))
	if len(byBIC.Terms) != 4 {
		t.Errorf("BIC keeps %v, and the plant has four terms", byBIC.Terms)
	}
}
