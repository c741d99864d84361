//go:build unix

package display

import (
	"encoding/gob"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"
)

const figures = 10

// TestMain doubles as a cell that shows figures, each after a dot, and exits at once.
func TestMain(m *testing.M) {
	switch os.Getenv("CELL") {
	case "":
		os.Exit(m.Run())
	case "with gonbui":
		type theirs struct{ Address string }
		gob.RegisterName(commTypeName, theirs{})
	case "ignored":
		timeLimit = 50 * time.Millisecond
	}
	for range figures {
		fmt.Print(".")
		if err := Send(Message{Data: map[string]string{"text/html": "F"}}); err != nil {
			fmt.Print(err)
			os.Exit(1)
		}
	}
}

// kernel stands in for GoNB, and is slow at everything.
type kernel struct {
	out, back string // the named pipes

	mutex    sync.Mutex
	notebook string
}

// newCell returns the command of a cell in the given role, and its kernel.
func newCell(t *testing.T, role string) (*exec.Cmd, *kernel) {
	dir := t.TempDir()
	k := &kernel{out: filepath.Join(dir, "out"), back: filepath.Join(dir, "back")}
	for _, pipe := range []string{k.out, k.back} {
		if err := syscall.Mkfifo(pipe, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	cmd := exec.Command(os.Args[0])
	cmd.Env = append(os.Environ(), "CELL="+role, pipeEnv+"="+k.out, pipeBackEnv+"="+k.back)
	return cmd, k
}

// showMessages shows figures and acknowledges sync requests, until the cell exits.
func (k *kernel) showMessages() {
	in, _ := os.Open(k.out)
	defer in.Close()
	replies, _ := os.OpenFile(k.back, os.O_RDWR, 0)
	defer replies.Close()
	decoder := gob.NewDecoder(in)
	encoder := gob.NewEncoder(replies)
	seen := map[string]bool{}
	for {
		var m struct {
			Data      map[string]any
			DisplayID string
		}
		if err := decoder.Decode(&m); err != nil {
			return
		}
		request, ok := m.Data[commMIME].(commValue)
		if ok && request.Address == syncRequest {
			_ = encoder.Encode(commValue{Address: syncReply, Value: request.Value})
		} else if m.DisplayID == "" || !seen[m.DisplayID] {
			seen[m.DisplayID] = true
			time.Sleep(5 * time.Millisecond)
			k.mutex.Lock()
			k.notebook += fmt.Sprint(m.Data["text/html"])
			k.mutex.Unlock()
		}
	}
}

// showText reads printed text late. It holds the notebook meanwhile, so that the test does
// not depend on how soon text is shown once it is read.
func (k *kernel) showText(pipe *os.File) {
	buffer := make([]byte, 100)
	for {
		time.Sleep(40 * time.Millisecond)
		if err := pipe.SetReadDeadline(time.Now().Add(5 * time.Millisecond)); err != nil {
			return
		}
		k.mutex.Lock()
		n, _ := pipe.Read(buffer)
		k.notebook += string(buffer[:n])
		k.mutex.Unlock()
	}
}

func (k *kernel) shown() string {
	k.mutex.Lock()
	defer k.mutex.Unlock()
	return k.notebook
}

func TestAllIsShownBeforeTheCellExits(t *testing.T) {
	claimTypeName()
	for _, role := range []string{"alone", "with gonbui"} {
		cmd, k := newCell(t, role)
		go k.showMessages()
		text, err := cmd.CombinedOutput()
		if err != nil || len(k.shown()) != figures {
			t.Errorf("%s: %q was shown; %v %s", role, k.shown(), err, text)
		}
	}
}

func TestTextAndFiguresKeepTheirOrder(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("only Linux is known to tell a writer what waits in a pipe")
	}
	claimTypeName()
	for _, role := range []string{"alone", "with gonbui"} {
		cmd, k := newCell(t, role)
		reader, writer, err := os.Pipe()
		if err != nil {
			t.Fatal(err)
		}
		defer reader.Close()
		defer writer.Close()
		cmd.Stdout = writer
		go k.showMessages()
		go k.showText(reader)
		if err := cmd.Run(); err != nil || k.shown() != strings.Repeat(".F", figures) {
			t.Errorf("%s: %q was shown; %v", role, k.shown(), err)
		}
	}
}

func TestASilentKernelDoesNotHangTheCell(t *testing.T) {
	cmd, _ := newCell(t, "ignored")
	text, _ := cmd.CombinedOutput()
	if !strings.Contains(string(text), "did not answer") {
		t.Errorf("got %q", text)
	}
}
