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

// KaTeXEnv names the environment variable that holds a folder with katex.min.js to inline, or
// "link" to inline none.
const KaTeXEnv = "HOTUNE_KATEX"

// katexLink loads a pinned release from the network.
//
//nolint:misspell // It holds checksums.
const katexLink = `<link rel="stylesheet" ` +
	`href="https://cdn.jsdelivr.net/npm/katex@0.16.22/dist/katex.min.css" ` +
	`integrity="sha384-5TcZemv2l/9On385z///+d7MSYlvIEw9FuZTIdZ14vJLqWphw7e7ZPuOiCHJcFCP" ` +
	`crossorigin="anonymous">` +
	`<script src="https://cdn.jsdelivr.net/npm/katex@0.16.22/dist/katex.min.js" ` +
	`integrity="sha384-cMkvdD8LoxVzGF/RPUKAcvmm49FQ0oxwDF3BGKtDXcEc+T1b2N+teh/OJfpU0jr6" ` +
	`crossorigin="anonymous"></script>`

// A katexCopy is the typesetter as installed on this machine. Both fields are empty if it is
// not installed.
type katexCopy struct {
	script string
	style  string // with its fonts inlined
}

var installedKaTeX = sync.OnceValue(func() katexCopy { return findKaTeX(katexFolders()) })

// katexFolders lists the places to look for KaTeX, best first.
func katexFolders() []string {
	if dir := os.Getenv(KaTeXEnv); dir != "" {
		return []string{dir}
	}
	folders := []string{"/usr/share/javascript/katex", "node_modules/katex/dist"}
	if npm, err := exec.LookPath("npm"); err == nil {
		onUnix := filepath.Join(npm, "../../lib/node_modules/katex/dist")
		onWindows := filepath.Join(npm, "../node_modules/katex/dist")
		folders = append(folders, onUnix, onWindows)
	}
	return folders
}

// findKaTeX returns the first complete copy in the folders.
func findKaTeX(folders []string) katexCopy {
	for _, dir := range folders {
		if found, err := readKaTeX(dir); err == nil {
			return found
		}
	}
	return katexCopy{}
}

var fontSources = regexp.MustCompile(`src:url\((fonts/[\w-]+\.woff2)\)[^;}]*`)

// readKaTeX fails if the folder lacks the script, the style sheet or one of its fonts.
func readKaTeX(dir string) (katexCopy, error) {
	script, err := os.ReadFile(filepath.Join(dir, "katex.min.js"))
	if err != nil {
		return katexCopy{}, err
	}
	sheet, err := os.ReadFile(filepath.Join(dir, "katex.min.css"))
	if err != nil {
		return katexCopy{}, err
	}
	var replacements []string
	for _, match := range fontSources.FindAllStringSubmatch(string(sheet), -1) {
		font, err := os.ReadFile(filepath.Join(dir, match[1]))
		if err != nil {
			return katexCopy{}, err
		}
		inlined := `src:url(` + dataURL("font/woff2", font) + `) format("woff2")`
		replacements = append(replacements, match[0], inlined)
	}
	style := strings.NewReplacer(replacements...).Replace(string(sheet))
	return katexCopy{script: string(script), style: style}, nil
}

// html returns the elements that load KaTeX: the copy itself, or a link if there is none.
func (k katexCopy) html() template.HTML {
	if k.script == "" {
		return katexLink
	}
	const credit = "<!-- KaTeX, MIT licence, by Khan Academy and other contributors -->\n"
	script := strings.ReplaceAll(k.script, "</script", `<\/script`)
	return template.HTML(credit + "<style>" + k.style + "</style><script>" + script + "</script>")
}

func dataURL(mime string, content []byte) string {
	return "data:" + mime + ";base64," + base64.StdEncoding.EncodeToString(content)
}
