package store

import (
	"encoding/json"
	"strings"
	"testing"
)

type testPart struct {
	Lag   int    `json:"lag"`
	Input bool   `json:"input,omitempty"`
	Name  string `json:"name" store:"optional"`
}

type testDocument struct {
	Header
	Theta  []float64       `json:"theta"`
	Beta   float64         `json:"beta,omitempty"`
	Parts  []testPart      `json:"parts,omitempty"`
	Limits *testPart       `json:"limits,omitempty"`
	Inner  json.RawMessage `json:"inner,omitempty"`
}

// decodeMembers decodes a document with the given members after its header.
func decodeMembers(t *testing.T, members string) (warnings []string, err error) {
	t.Helper()
	original := Warn
	defer func() { Warn = original }()
	Warn = func(message string) { warnings = append(warnings, message) }
	text := ` {"format": "a", "version": 1, ` + members + "}\n"
	header := Header{Format: "a", Version: 1}
	err = header.Decode([]byte(text), new(testDocument))
	return warnings, err
}

func TestDecodeRefusesHarmfulEdits(t *testing.T) {
	for members, want := range map[string]string{
		`"theta": [1, 2, null]`:                   "theta[2] is null, want a finite number",
		`"theta": [1, "2"]`:                       `theta[1] is the text "2"`,
		`"theta": [1e999]`:                        "theta[0] is 1e999",
		`"theta": 1`:                              "theta is 1, want a list",
		`"theta": [], "beta": null`:               "beta is null",
		`"beta": 1`:                               "theta is missing",
		`"thetas": []`:                            `did you mean "theta"`,
		`"theta": [1], "Theta": [2]`:              "theta is given twice",
		`"theta": [], "limit": {"lag": 1}`:        `did you mean "limits"`,
		`"theta": [], "lim": [0, 1]`:              `did you mean "limits"`,
		`"theta": [], "lmit": {"lag": 1}`:         `did you mean "limits"`,
		`"theta": [], "limits": []`:               "limits is a list, want an object",
		`"theta": [], "parts": [null]`:            "parts[0] is null",
		`"theta": [], "parts": [{"lag": 1}, {}]`:  "parts[1].lag is missing",
		`"theta": [], "parts": [{"lag": 1.5}]`:    "parts[0].lag is 1.5, want a whole number",
		`"theta": [], "parts": [{"inptu": true}]`: `"parts[0].inptu": did you mean "input"`,
		`"theta": [], "version": "1"`:             "version is a JSON string",
	} {
		_, err := decodeMembers(t, members)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", members, err, want)
		}
	}
}

func TestDecodeAcceptsHarmlessEdits(t *testing.T) {
	for members, wantWarnings := range map[string]int{
		`"theta": null, "limits": null`:                   0,
		`"THETA": [1]`:                                    0,
		`"theta": [1], "theta": [1]`:                      0,
		`"theta": [], "comment": "a", "comment": "b"`:     0,
		`"theta": [], "parts": [{"lag": 1, "note": "a"}]`: 0,
		`"theta": [], "_limits": {"lag": 1}`:              0,
		`"theta": [], "inner": {"anything": null}`:        0,
		`"theta": [], "meta": {"run": 3}`:                 1,
		`"theta": [], "thetas": [1]`:                      1,
		`"theta": [], "limits_old": {"lag": 1}, "dt": 1`:  2,
	} {
		warnings, err := decodeMembers(t, members)
		if err != nil || len(warnings) != wantWarnings {
			t.Errorf("%s: got %v and the warnings %q", members, err, warnings)
		}
	}
}
