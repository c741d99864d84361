//go:build unix

package store

import (
	"fmt"
	"io/fs"
	"os"
	"runtime"
	"strings"
	"syscall"
	"testing"
)

func mustSucceed(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantContents(t *testing.T, path, want string) {
	t.Helper()
	got, err := os.ReadFile(path)
	if string(got) != want {
		t.Errorf("%s holds %q (%v), want %q", path, got, err, want)
	}
}

func TestWriteFileKeepsTheMode(t *testing.T) {
	t.Chdir(t.TempDir())
	oldMask := syscall.Umask(0o077)
	defer syscall.Umask(oldMask)
	for _, mode := range []fs.FileMode{0o666, 0o664, 0o755, 0o600, 0o444} {
		name := fmt.Sprintf("%o", mode)
		mustSucceed(t, os.WriteFile(name, nil, 0o600))
		mustSucceed(t, os.Chmod(name, mode))
		mustSucceed(t, WriteFile(name, []byte("new")))
		info, err := os.Stat(name)
		mustSucceed(t, err)
		if info.Mode() != mode {
			t.Errorf("mode %v became %v", mode, info.Mode())
		}
	}
}

func TestWriteFileKeepsTheOwner(t *testing.T) {
	t.Chdir(t.TempDir())
	mustSucceed(t, os.WriteFile("theirs", nil, 0o600))
	if err := os.Chown("theirs", 1234, 5678); err != nil {
		t.Skip("only root can make another user's file")
	}
	mustSucceed(t, WriteFile("theirs", []byte("new")))
	var stat syscall.Stat_t
	mustSucceed(t, syscall.Stat("theirs", &stat))
	if stat.Uid != 1234 || stat.Gid != 5678 {
		t.Errorf("the owner became %d:%d", stat.Uid, stat.Gid)
	}
}

func TestWriteFileFollowsDanglingLinks(t *testing.T) {
	t.Chdir(t.TempDir())
	mustSucceed(t, os.MkdirAll("runs/today", 0o700))
	mustSucceed(t, os.Symlink("runs/today", "here"))
	mustSucceed(t, os.Symlink("../model", "runs/today/latest"))
	mustSucceed(t, os.Symlink("here/latest", "link"))
	for _, text := range []string{"made", "replaced"} {
		mustSucceed(t, WriteFile("link", []byte(text)))
		wantContents(t, "runs/model", text)
	}
}

func TestWriteFileAddsToAnOpenDescriptor(t *testing.T) {
	t.Chdir(t.TempDir())
	mustSucceed(t, os.WriteFile("log", []byte("old "), 0o600))
	log, err := os.OpenFile("log", os.O_WRONLY|os.O_APPEND, 0)
	mustSucceed(t, err)
	defer log.Close()
	mustSucceed(t, WriteFile(fmt.Sprint("/dev/fd/", log.Fd()), []byte("new")))
	wantContents(t, "log", "old new")
}

func TestChecksPredictFailureAndLeaveNoFile(t *testing.T) {
	t.Chdir(t.TempDir())
	mustSucceed(t, os.WriteFile("file", nil, 0o600))
	mustSucceed(t, os.Symlink("loop", "loop"))
	mustSucceed(t, os.Symlink("missing/a", "astray"))
	tooLong := strings.Repeat("n", 300)
	for _, path := range []string{".", "new/", "missing/a", "file/a", "loop", "astray", tooLong} {
		if CheckWritable(path) == nil || WriteFile(path, nil) == nil {
			t.Errorf("%.20s was taken for a writable file", path)
		}
	}
	for _, dir := range []string{"file", "file/a/b", "loop", "astray"} {
		if CheckFolder(dir) == nil {
			t.Errorf("%s was taken for a writable folder", dir)
		}
	}
	for _, path := range []string{"file", "new", os.DevNull} {
		mustSucceed(t, CheckWritable(path))
	}
	mustSucceed(t, CheckFolder("new/deep/folder"))
	entries, err := os.ReadDir(".")
	if len(entries) != 3 {
		t.Errorf("the folder holds %v (%v)", entries, err)
	}
}

func TestSameFile(t *testing.T) {
	dir := t.TempDir()
	t.Chdir(dir)
	mustSucceed(t, os.MkdirAll("a/b", 0o700))
	mustSucceed(t, os.Symlink("a/b", "short"))
	mustSucceed(t, os.Symlink("new", "dangling"))
	mustSucceed(t, os.WriteFile("old", nil, 0o600))
	mustSucceed(t, os.Link("old", "hard"))
	for _, c := range []struct {
		a, b string
		same bool
	}{
		{a: "new", b: dir + "/new", same: true},
		{a: "new", b: "dangling", same: true},
		{a: "short/new", b: "a/b/new", same: true},
		{a: "short/../new", b: "a/new", same: true},
		{a: "old", b: "hard", same: true},
		{a: "short/../new", b: "new"},
		{a: "old", b: "new"},
		{a: os.DevNull, b: os.DevNull},
	} {
		if got := SameFile(c.a, c.b); got != c.same {
			t.Errorf("SameFile(%s, %s) = %v", c.a, c.b, got)
		}
	}
}

func TestADescriptorThatIsOpenForReadingIsRefused(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("other systems refuse it when it is opened")
	}
	t.Chdir(t.TempDir())
	mustSucceed(t, os.WriteFile("record", []byte("data"), 0o600))
	file, err := os.Open("record")
	mustSucceed(t, err)
	defer file.Close()
	readEnd, writeEnd, err := os.Pipe()
	mustSucceed(t, err)
	defer readEnd.Close()
	defer writeEnd.Close()

	pathOf := func(f *os.File) string { return fmt.Sprintf("/dev/fd/%d", f.Fd()) }
	for _, path := range []string{pathOf(file), pathOf(readEnd)} {
		if CheckWritable(path) == nil || WriteFile(path, []byte("new")) == nil {
			t.Errorf("%s was accepted", path)
		}
	}
	wantContents(t, "record", "data")
	mustSucceed(t, WriteFile(pathOf(writeEnd), []byte("new")))
}
