//go:build unix

package display

import (
	"encoding/gob"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"
	"time"
)

// TestMain doubles as a cell that shows ten figures and exits at once.
func TestMain(m *testing.M) {
	role := os.Getenv("CELL")
	if role == "" {
		os.Exit(m.Run())
	}
	if role == "with gonbui" {
		type theirs struct{ Address string }
		gob.RegisterName(commTypeName, theirs{})
	}
	if role == "ignored" {
		timeLimit = 50 * time.Millisecond
	}
	for i := range 10 {
		if err := Send(Message{Data: map[string]string{"text/html": fmt.Sprint("figure ", i)}}); err != nil {
			fmt.Print(err)
			os.Exit(1)
		}
	}
}

func cell(t *testing.T, role string) (cmd *exec.Cmd, out, back string) {
	dir := t.TempDir()
	out, back = filepath.Join(dir, "out"), filepath.Join(dir, "back")
	for _, pipe := range []string{out, back} {
		if err := syscall.Mkfifo(pipe, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	cmd = exec.Command(os.Args[0])
	cmd.Env = append(os.Environ(), "CELL="+role, pipeEnv+"="+out, pipeBackEnv+"="+back)
	return cmd, out, back
}

// slowKernel shows messages sluggishly and acknowledges sync requests, as GoNB does.
func slowKernel(out, back string, shown *atomic.Int32) {
	in, _ := os.Open(out)
	defer in.Close()
	replies, _ := os.OpenFile(back, os.O_RDWR, 0)
	defer replies.Close()
	decoder, encoder, seen := gob.NewDecoder(in), gob.NewEncoder(replies), map[string]bool{}
	for {
		var m struct {
			Data      map[string]any
			DisplayID string
		}
		if decoder.Decode(&m) != nil {
			return
		}
		if request, ok := m.Data[commMIME].(commValue); ok && request.Address == syncRequest {
			_ = encoder.Encode(commValue{syncReply, request.Value})
		} else if m.DisplayID == "" || !seen[m.DisplayID] {
			seen[m.DisplayID] = true
			time.Sleep(5 * time.Millisecond)
			shown.Add(1)
		}
	}
}

func TestNothingIsInFlightWhenTheCellExits(t *testing.T) {
	claimTypeName()
	for _, role := range []string{"alone", "with gonbui"} {
		cmd, out, back := cell(t, role)
		var shown atomic.Int32
		go slowKernel(out, back, &shown)
		if text, err := cmd.CombinedOutput(); err != nil || shown.Load() != 10 {
			t.Errorf("%s: %d figures shown; %v %s", role, shown.Load(), err, text)
		}
	}
}

func TestASilentKernelDoesNotHangTheCell(t *testing.T) {
	cmd, _, _ := cell(t, "ignored")
	if text, _ := cmd.CombinedOutput(); !strings.Contains(string(text), "did not answer") {
		t.Errorf("got %q", text)
	}
}
