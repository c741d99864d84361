package page

import (
	"encoding/base64"
	"html/template"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
)

// KaTeXEnv names a folder with katex.min.js to inline, or "link" to inline none.
const KaTeXEnv = "HOTUNE_KATEX"

const katexLink = `<link rel="stylesheet" href="https://cdn.jsdelivr.net/npm/katex@0.16.22/dist/katex.min.css" ` +
	`integrity="sha384-5TcZemv2l/9On385z///+d7MSYlvIEw9FuZTIdZ14vJLqWphw7e7ZPuOiCHJcFCP" crossorigin="anonymous">` +
	`<script src="https://cdn.jsdelivr.net/npm/katex@0.16.22/dist/katex.min.js" ` +
	`integrity="sha384-cMkvdD8LoxVzGF/RPUKAcvmm49FQ0oxwDF3BGKtDXcEc+T1b2N+teh/OJfpU0jr6" crossorigin="anonymous"></script>` //nolint:misspell // a checksum

var katex = sync.OnceValue(func() template.HTML { return findKaTeX(katexFolders()) })

func katexFolders() []string {
	if dir := os.Getenv(KaTeXEnv); dir != "" {
		return []string{dir}
	}
	folders := []string{"/usr/share/javascript/katex", "node_modules/katex/dist"}
	if npm, err := exec.LookPath("npm"); err == nil { // its global packages, on Unix and on Windows
		folders = append(folders, filepath.Join(npm, "../../lib/node_modules/katex/dist"), filepath.Join(npm, "../node_modules/katex/dist"))
	}
	return folders
}

var fontSources = regexp.MustCompile(`src:url\((fonts/[\w-]+\.woff2)\)[^;}]*`)

// findKaTeX inlines the first complete copy, fonts included, or else links to one.
func findKaTeX(folders []string) template.HTML {
	for _, dir := range folders {
		complete := true
		read := func(name string) []byte {
			data, err := os.ReadFile(filepath.Join(dir, name))
			complete = complete && err == nil
			return data
		}
		script := strings.ReplaceAll(string(read("katex.min.js")), "</script", `<\/script`)
		css := fontSources.ReplaceAllStringFunc(string(read("katex.min.css")), func(sources string) string {
			font := read(fontSources.FindStringSubmatch(sources)[1])
			return `src:url(data:font/woff2;base64,` + base64.StdEncoding.EncodeToString(font) + `) format("woff2")`
		})
		if complete {
			return template.HTML("<!-- KaTeX, MIT licence, by Khan Academy and other contributors -->\n<style>" + css + "</style><script>" + script + "</script>")
		}
	}
	return katexLink
}
