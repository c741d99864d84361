package course

import "regexp"

// sensitiveUses lists the names through which an answer could act outside its test. Each
// pattern is matched against an import path, a space and a member, and the first match
// counts. An empty kind is harmless.
var sensitiveUses = []struct {
	kind    string
	pattern *regexp.Regexp
}{
	{pattern: regexp.MustCompile(`^os (Stdout|Stderr|Exit|File|File\.Write\w*|Err\w+)$`)},
	{pattern: regexp.MustCompile(`^reflect (DeepEqual|TypeOf|Type\.\w+)$`)},
	{pattern: regexp.MustCompile(`^runtime (NumCPU|GOMAXPROCS|Gosched|GC|GOOS|GOARCH)$`)},
	{kind: "environment", pattern: regexp.MustCompile(`^os (\w*[eE]nv\w*|Args|Expand|User\w+)$`)},
	{kind: "process", pattern: regexp.MustCompile(`^os (\w*Process|Executable|Getp?pid|Stdin)`)},
	{kind: "process", pattern: regexp.MustCompile(`^os NewFile$`)},
	{kind: "process", pattern: regexp.MustCompile(`^(os/|syscall |plugin |golang.org/x/sys/)`)},
	{kind: "network", pattern: regexp.MustCompile(`^(net|crypto/tls|log/syslog)[ /]`)},
	{kind: "unsafe", pattern: regexp.MustCompile(`^(unsafe|reflect|runtime|testing)[ /]`)},
	{kind: "file", pattern: regexp.MustCompile(`^(os|io/ioutil|io/fs|embed|go/\w+|debug/\w+) `)},
	{kind: "file", pattern: regexp.MustCompile(`^path/filepath (Walk|Glob|EvalSymlinks)`)},
	{kind: "file", pattern: regexp.MustCompile(` (\w+\.)?(ParseFiles|ParseGlob|OpenReader)$`)},
	{kind: "file", pattern: regexp.MustCompile(`^` + libraryPath + `/\S+ (\w+\.)?(Load|Save)\w*$`)},
	{kind: "file", pattern: regexp.MustCompile(`^` + libraryPath + `/narx/record Read$`)},
	{kind: "other module", pattern: regexp.MustCompile(`^(golang.org/x/tools|github.com/xuri)/`)},
}

// sensitiveKind returns why a member of a package calls for review, or "" if it does not.
func sensitiveKind(importPath, member string) string {
	for _, use := range sensitiveUses {
		if use.pattern.MatchString(importPath + " " + member) {
			return use.kind
		}
	}
	return ""
}
