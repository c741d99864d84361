package main

import (
	"encoding/json"
	"os"
	"runtime"
	"runtime/debug"
	"strings"
	"testing"

	"github.com/hotune/hotune/cmd/hotune/internal/workcopy"
)

func TestVersionAsCommandAndAsFlag(t *testing.T) {
	library := workcopy.Fingerprint(os.DirFS("../.."))
	for _, line := range []string{"version", "--version"} {
		values := decoded(t, line, "")
		if values["library"] != library || values["go"] != runtime.Version() {
			t.Errorf("%s: got %v, want the library %s", line, values, library)
		}
		got := hotune(line, "")
		if got.status != 0 || !strings.Contains(got.stdout, "\nlibrary: "+library+"\n") {
			t.Errorf("%s: got %+v", line, got)
		}
	}
	if got := hotune("--json", ""); got.status != 2 {
		t.Errorf("--json alone: got %+v", got)
	}
}

func TestVersionReadsTheBuildStamp(t *testing.T) {
	stamp := func(modified string) []debug.BuildSetting {
		return []debug.BuildSetting{
			{Key: "vcs.revision", Value: "abc123"},
			{Key: "vcs.modified", Value: modified},
		}
	}
	gonum := &debug.Module{Path: "gonum.org/v1/gonum", Version: "v1.2.3"}
	plot := &debug.Module{Path: "gonum.org/v1/plot", Version: "v4.5.6"}
	replaced := *gonum
	replaced.Replace = &debug.Module{Path: "../gonum"}
	for _, test := range []struct {
		info       debug.BuildInfo
		text, json string
	}{
		{
			info: debug.BuildInfo{Settings: stamp("false"), Deps: []*debug.Module{gonum, plot}},
			text: "commit:  abc123\n",
			json: `["abc123",false,"v1.2.3"]`,
		},
		{
			info: debug.BuildInfo{Settings: stamp("true"), Deps: []*debug.Module{&replaced}},
			text: "commit:  abc123 (modified)\n",
			json: `["abc123",true,"unknown"]`,
		},
		{text: "commit:  unknown\n", json: `["unknown",null,"unknown"]`},
	} {
		v := versionOf(&test.info)
		values := v.values()
		got, err := json.Marshal([]any{values["commit"], values["modified"], values["gonum"]})
		if err != nil || string(got) != test.json || !strings.HasPrefix(v.String(), test.text) {
			t.Errorf("got %s and %q, want %s and %q", got, v, test.json, test.text)
		}
	}
}
