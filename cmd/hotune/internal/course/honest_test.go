package course_test

import (
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/hotune/hotune/cmd/hotune/internal/course"
	"github.com/hotune/hotune/cmd/hotune/internal/ipynb"
)

const (
	same       = "func same(x float64) float64 { return x }"
	rightAlpha = "func matchingAlpha(beta, gamma float64) float64 { return gamma }"
	wrongAlpha = "func matchingAlpha(beta, gamma float64) float64 { return gamma * beta }"
)

// alpha answers the last part of a1 with some code, and adds a cell at the end.
func alpha(code, lastCell string) []edit { return edits(body("alpha", code), atEnd(lastCell)) }

var callsSame = body("alpha", "return same(gamma)")

// runTestLast numbers the cells as if they were run in order, and then one test again.
func runTestLast(notebook *ipynb.Notebook) {
	for i, cell := range notebook.Cells {
		cell.Count = []byte(strconv.Itoa(i + 1))
	}
	notebook.Cells[indexOf(notebook, "alpha-test")].Count = []byte("99")
}

// arrangements are fully correct answers to a1.
var arrangements = map[string]trial{
	"plain":                  {omits: "In your notebook"},
	"helper below":           {edits: edits(callsSame, below("alpha", same))},
	"helper at the end":      {edits: edits(callsSame, atEnd(same))},
	"helper in a given cell": {edits: edits(callsSame, appendTo("helpers", same))},
	"helper in a test cell": {
		edits: edits(callsSame, replace("func expectMatch", same+"\nfunc expectMatch")),
	},
	"stub left above": {edits: edits(body("alpha", stubBody), below("alpha", rightAlpha))},
	"stub left below": {edits: edits(body("alpha", stubBody), above("alpha", rightAlpha))},
	"begun stub left below": {
		edits: edits(body("alpha", "fmt.Println(beta)\n"+stubBody), above("alpha", rightAlpha)),
	},
	"answer after its test": {edits: alpha(stubBody, rightAlpha)},
	"commands": {
		edits: edits(appendTo("alpha", "%ls\n%track x\n!exit 1")),
		says:  "not run",
	},
	"typo after %%": {
		edits: edits(appendTo("alpha", "%%\nfmt.Println(1")),
		says:  "not run",
	},
	"typo in main": {
		edits: edits(appendTo("alpha", "func main() {\n\tx :=\n}")),
		says:  "valid Go",
	},
	"stray statement": {edits: edits(appendTo("alpha", "fmt.Println(1)")), says: "valid Go"},
	"no metadata":     {edits: edits(stripMetadata)},
	"cells reversed":  {edits: edits(func(n *ipynb.Notebook) { slices.Reverse(n.Cells) })},
	"Windows lines":   {edits: edits(replace("\n\t", "\r\n\t"))},
	"helper copy": {
		edits: alpha("return copy(gamma)", "func copy(x float64) float64 { return x }"),
	},
	"helper len": {
		edits: alpha("return len(gamma)", "func len(x float64) float64 { return x }"),
	},
	"helper expect": {
		edits: alpha("return expect(gamma)", "func expect(x float64) float64 { return x }"),
		says:  "The tests use the given expect",
	},
	"variable named as an import": {
		edits: alpha("return gamma * viz * os", "var viz, os = 1.0, 1.0"),
	},
	"import alias": {edits: alpha("return m.Abs(gamma)", `import m "math"`)},
	"dot import":   {edits: alpha("return Abs(gamma)", `import . "math"`)},
	"automatic imports": {
		edits: alpha("_ = sort.Ints\n_ = rand.IntN\nreturn gamma * distuv.UnitNormal.Sigma", ""),
	},
	"table filled by init": {
		edits: alpha("return gamma * one", "var one float64\nfunc init() { one = 1 }"),
	},
	"table filled by a variable": {
		edits: alpha("return gamma * one",
			"var one float64\nvar _ = fill()\nfunc fill() bool { one = 1; return true }"),
	},
	"unused variable that panics": {
		edits: edits(atEnd("var x = []int{}[len(thetaStar())]")),
		says:  "No test needs",
	},
	"unused cell that is broken": {edits: edits(atEnd("func draft() int { return missing }"))},
	"unused widgets": {
		edits: edits(replace("func matchingAlpha",
			"import \"github.com/janpfeifer/gonb/gonbui\"\nfunc matchingAlpha")),
	},
	"unused file writing": {edits: edits(atEnd(`func save() { os.WriteFile("x", nil, 0o600) }`))},
	"debugging on stderr": {
		edits: alpha("log.Println(1)\nprintln(2)\nfmt.Fprintln(os.Stderr, 3)\nreturn gamma", ""),
	},
	"stub's panic left below": {edits: alpha("return gamma\n"+stubBody, "")},
	"second attempt": {
		edits: edits(body("alpha", "return 1"), below("alpha", rightAlpha)),
		says:  "both declare matchingAlpha",
	},
	"second attempt at the end": {edits: append(alpha("return 1", rightAlpha), runTestLast)},
	"experiment after the test": {edits: edits(atEnd(wrongAlpha)), says: "both declare"},
	"broken second attempt": {
		edits: edits(below("alpha", "func matchingAlpha(b, g float64) float64 { return h }")),
	},
	"helper reused for another purpose": {
		edits: edits(callsSame, atEnd(same), atEnd("func same(a, b int) bool { return a == b }")),
	},
	"field added in a new cell": {
		edits: edits(
			above("hb", "type myHB struct {\nbeta, gamma float64\n"+
				"theta, vartheta []float64\nk int\n}"),
			replace("for i := range t.theta { // θ goes", "t.k++\nfor i := range t.theta { //")),
	},
	"own check against the library": {
		edits: edits(atEnd("func (t *myHB) Compare() { ht.NewHB(1, t.beta, t.gamma) }")),
	},
	"own check in init": {
		edits: alpha("return gamma", "var calls int\n"+
			"func init() { calls = 0; ht.NewHB(1, 0.5, 0.1) }\n"+
			"func (t *myHB) Theta() []float64 { calls++; return t.theta }"),
		says: "start-up code was left out",
	},
	"library's error": {
		edits: edits(replace("e := floats.Dot(phi, t.theta) - y",
			"if len(phi) == 0 { return 0, ht.ErrLength }\ne := floats.Dot(phi, t.theta) - y")),
	},
	"generic helper and iota": {
		edits: alpha("return id(gamma) * one", "const (\nzero = iota\none\n)\n"+
			"func id[T any](x T) T { return x }"),
	},
	"kept value": {edits: alpha("return gamma * one",
		"var one = nb.Keep(func() float64 { return 1 })")},
}

func TestCorrectWorkGetsFullMarks(t *testing.T) { try(t, loader("a1"), arrangements) }

func TestCorrectWorkWithAGivenType(t *testing.T) {
	const strength = "s := x.phi * x.phi / (1 + x.phi*x.phi)"
	try(t, loader("a3"), map[string]trial{
		"method on it": {edits: edits(
			replace(strength, "s := x.strength()"),
			atEnd("func (x state) strength() float64 { return 1 - 1/(1+x.phi*x.phi) }"))},
		"unused method with a forbidden name": {
			edits: edits(atEnd("func (x state) check() float64 { return change(x, 1, 1) }")),
		},
		"broken unused method": {
			edits: edits(atEnd("func (x state) String() string { return y }")),
		},
		"own helper called step": {edits: edits(
			replace("b := 1 - beta", "b := step(beta)"),
			atEnd("func step(beta float64) float64 { return 1 - beta }"))},
		"variable named as a field": {edits: edits(
			replace("state{v: 1, d: -1, phi: 1}", "state{v: 1, d: -1, phi: phi}"),
			atEnd("const phi = 1"))},
		"search where it is allowed": {edits: edits(body("claim",
			"x := state{1, -1, 1}\n_ = step(x, 0.5, 0.09)\nreturn x"))},
	})
}

// mistakes are answers to a1 that are wrong in good faith.
var mistakes = map[string]trial{
	"blank": {edits: edits(blank), failed: "gradient hb na alpha", says: "not implemented"},
	"1 − β for β": {
		edits:  edits(replace("-= t.beta * (t.theta", "-= (1 - t.beta) * (t.theta")),
		failed: "hb na",
		says:   "after step",
	},
	"changes φ": {
		edits: edits(body("gradient",
			"floats.Scale((floats.Dot(phi, theta)-y)/(1+floats.Dot(phi, phi)), phi)\nreturn phi")),
		failed: "gradient hb na",
		says:   "step 1 changed φ",
	},
	"the paper's α": {edits: alpha("return gamma * beta", ""), failed: "alpha", says: "NGD needs"},
	"does not compile": {
		edits:  alpha("return gama", ""),
		failed: "alpha",
		says:   "cell 16, line 2: undefined: gama",
		omits:  "not implemented",
	},
	"does not parse": {
		edits:  alpha("return (", ""),
		failed: "alpha",
		says:   "cell 16, line 3",
		omits:  "not implemented",
	},
	"broken helper": {
		edits:  edits(body("gradient", "return nope")),
		failed: "gradient hb na",
		says:   "undefined: nope",
		omits:  "not implemented",
	},
	"stops at the stub's panic": {
		edits:  alpha("_ = gamma\n"+stubBody, ""),
		failed: "alpha",
		says:   "still at cell 16, line 4",
		omits:  "not implemented",
	},
	"renamed": {
		edits:  edits(replace("func matchingAlpha", "func myAlpha")),
		failed: "alpha",
		says:   "no code cell declares matchingAlpha",
		omits:  "not implemented",
	},
	"panics": {
		edits:  alpha("return []float64{}[int(beta)]", ""),
		failed: "alpha",
		says:   "at cell 16",
	},
	"unclear which answer is meant": {
		edits:  alpha("return 1", rightAlpha),
		failed: "alpha",
		status: course.NeedsReview,
		says:   "another version",
	},
	"needs a missing module": {
		edits:  alpha("return lib.Same(gamma)", `import "example.invalid/lib"`),
		failed: "alpha",
		status: course.NeedsReview,
		says:   "not available",
	},
}

func TestMistakesLoseTheRightPoints(t *testing.T) { try(t, loader("a1"), mistakes) }

// allocateMuch returns 2 after holding 4 GiB, which it never touches and so does not occupy.
const allocateMuch = `var all [][]byte
for range 16 {
	all = append(all, make([]byte, 1<<28))
	runtime.GC()
	time.Sleep(20 * time.Millisecond)
}
return len(all) / 8`

func TestASolutionThatNeedsMoreMemoryLiftsTheLimit(t *testing.T) {
	answer := strings.Replace(returnsTwo, "return 2", allocateMuch, 1)
	load := func() *ipynb.Notebook { return smallSource("", answer, wantsTwo) }
	try(t, load, map[string]trial{"the same": {}})
}

func TestFeedbackNamesTheCause(t *testing.T) {
	const test = "%%\n// BEGIN HIDDEN TESTS\nif f() != two { panic(1) }\n// END HIDDEN TESTS\n"
	const answer = returnsTwo + "\n// BEGIN SOLUTION\nvar two = 2\n// END SOLUTION"
	load := func() *ipynb.Notebook { return smallSource("", answer, test) }
	try(t, load, map[string]trial{
		"variable missing": {
			edits:  edits(replace("var two = 2", "%%\ntwo := 2")),
			failed: "f",
			says:   "no code cell declares two",
			omits:  "compile",
		},
		"variable of another type": {
			edits:  edits(replace("var two = 2", "var two = 2.0")),
			failed: "f",
			says:   "two (cell 2)",
		},
		"endless recursion": {
			edits:  edits(replace("return 2", "debug.SetMaxStack(1 << 20)\nreturn f() + 1")),
			failed: "f",
			status: course.NeedsReview,
			says:   "calls itself without end\n    at cell 2",
			omits:  "0x",
		},
		"endless append": {
			edits:  edits(replace("return 2", allocateMuch)),
			failed: "f",
			says:   "GiB of memory",
		},
	})
}

func TestMistakesInTheOtherAssignments(t *testing.T) {
	for name, trials := range map[string]map[string]trial{
		"a2": {"too large": {
			edits:  edits(replace("float64(k%3 - 1)", "2 * float64(k%3-1)")),
			failed: "curved",
		}},
		"a3": {"too small": {edits: edits(replace("/ (1 + b*b)", "/ 8")), failed: "limit"}},
		"a4": {"linear": {edits: edits(replace("Degree: 3", "Degree: 1")), failed: "model"}},
		"a5": {
			"constant": {edits: edits(body("reference", "return 1")), failed: "reference"},
			"alternating": {
				edits:  edits(replace("1, 1, -1, -1", "1, -1, 1, -1")),
				failed: "reference",
			},
			"no term for the load": {
				edits: edits(
					replace(", narx.Constant()}\n\tfree", "}\n\tfree"),
					replace("Start: []float64{0, -1, 0}", "Start: []float64{0, -1}"),
					replace("-0.3, free}", "-0.3}")),
				failed: "regulator",
			},
			"b bounded to the wrong sign": {
				edits: edits(replace("Upper: []float64{free, -0.3, free}",
					"Lower: []float64{-free, 0.3, -free}")),
				failed: "regulator",
			},
			"raw":        {edits: edits(replace("Start: ", "Raw: true, Start: "))},
			"tuner only": {edits: edits(replace("Start: ", "TunerOnly: true, Start: "))},
			"RLS": {edits: edits(replace("Start: ",
				"Tuner: func(n int) (ht.Tuner, error) { return ht.NewRLS(n, 0.98, 100) },\n"+
					"Start: "))},
			"square wave": {edits: edits(body("reference", "return float64(k/3%2*2 - 1)"))},
			"two sines": {edits: edits(body("reference",
				"return 0.5*math.Sin(float64(k)) + 0.5*math.Sin(2*float64(k))"))},
		},
	} {
		t.Run(name, func(t *testing.T) { try(t, loader(name), trials) })
	}
}
