//go:build unix

package main

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"os/exec"
	"regexp"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"github.com/hotune/hotune/narx"
)

// running is the command as a process of its own, between two pipes.
type running struct {
	*exec.Cmd
	t      *testing.T
	in     io.WriteCloser
	out    io.ReadCloser
	lines  *bufio.Reader
	stderr strings.Builder
}

func startCommand(t *testing.T, line string) *running {
	t.Helper()
	self, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	r := &running{Cmd: exec.CommandContext(t.Context(), self, strings.Fields(line)...), t: t}
	r.Env = append(os.Environ(), asCommandEnv+"=1")
	r.Stderr = &r.stderr
	if r.in, err = r.StdinPipe(); err != nil {
		t.Fatal(err)
	}
	if r.out, err = r.StdoutPipe(); err != nil {
		t.Fatal(err)
	}
	r.lines = bufio.NewReader(r.out)
	if err := r.Start(); err != nil {
		t.Fatal(err)
	}
	return r
}

func (r *running) send(text string) {
	r.t.Helper()
	if _, err := io.WriteString(r.in, text); err != nil {
		r.t.Fatal(err)
	}
}

func (r *running) receive() string {
	r.t.Helper()
	line, err := r.lines.ReadString('\n')
	if err != nil {
		r.t.Fatal(err)
	}
	return line
}

func (r *running) signal(signal os.Signal) {
	r.t.Helper()
	if err := r.Process.Signal(signal); err != nil {
		r.t.Fatal(err)
	}
}

// rowsSaved waits for the process, which must fail and name the cause. It returns the number
// of rows that the message says were learnt.
func (r *running) rowsSaved(cause string) int {
	r.t.Helper()
	_ = r.Wait() // the status is checked below
	message := regexp.MustCompile(cause + `.* after (\d+) rows.* saved in s.json`)
	match := message.FindStringSubmatch(r.stderr.String())
	if r.ProcessState.ExitCode() != 1 || match == nil {
		r.t.Fatalf("got %v and %q", r.ProcessState, r.stderr.String())
	}
	rows, _ := strconv.Atoi(match[1])
	return rows
}

// checkState compares s.json with the state of a command that reads the rows to their end.
func checkState(t *testing.T, line string, rows []string) {
	t.Helper()
	hotune(line+"--save want.json", withHeader(rows))
	if contents(t, "s.json") != contents(t, "want.json") {
		t.Errorf("the state is not that after %d rows", len(rows))
	}
}

func TestTrackAnswersEachRowOfAPipeAndSavesOnASignal(t *testing.T) {
	rows := plantRows(20)
	want := hotune(trackPlant, withHeader(rows)).stdout
	for _, signal := range []os.Signal{syscall.SIGINT, syscall.SIGTERM} {
		t.Chdir(t.TempDir())
		r := startCommand(t, trackPlant+"--save s.json")
		r.send("u,y\n")
		got := ""
		for k, row := range rows {
			r.send(row)
			if k == 0 {
				got = r.receive() // the header
			}
			got += r.receive()
		}
		r.send("1,2") // a row that is cut short
		r.signal(signal)
		if n := r.rowsSaved("interrupted"); n != len(rows) || got != want {
			t.Errorf("%v: got %d rows and\n%s", signal, n, got)
		}
		checkState(t, trackPlant, rows)
	}
}

func TestTrackSavesWhenItsOutputIsClosed(t *testing.T) {
	t.Chdir(t.TempDir())
	rows := plantRows(3)
	r := startCommand(t, trackPlant+"--json --save s.json")
	r.send(withHeader(rows[:1]))
	r.receive()
	r.out.Close()
	r.send(rows[1] + rows[2])
	checkState(t, trackPlant, rows[:r.rowsSaved("cannot write to standard output")])
}

func TestTrackSavesOnASignalThoughItsOutputIsNotRead(t *testing.T) {
	if testing.Short() {
		t.Skip("the command waits two seconds for its output")
	}
	t.Chdir(t.TempDir())
	r := startCommand(t, "track - -u 1 -y 2 --save s.json")
	// With so long a name the header is more than a pipe holds, so its write never ends.
	r.send("u," + strings.Repeat("y", 200_000) + "\n1,2\n")
	if _, err := r.lines.ReadByte(); err != nil {
		t.Fatal(err)
	}
	r.signal(syscall.SIGTERM)
	r.rowsSaved("interrupted while standard output took no more lines")
	if _, err := narx.LoadOnline("s.json"); err != nil {
		t.Error(err)
	}
}

func TestTuneSavesOnASignal(t *testing.T) {
	const line = "tune - -y y --phi u "
	for count, signal := range map[int]os.Signal{20: syscall.SIGINT, 2000: syscall.SIGTERM} {
		t.Chdir(t.TempDir())
		rows := plantRows(count)
		r := startCommand(t, line+"--save s.json")
		// The last row is cut short. It is longer than a pipe holds, so all the others have
		// been read when it has been sent.
		r.send(withHeader(rows) + fmt.Sprintf("1,%-500000d", 2))
		r.signal(signal)
		if got := r.rowsSaved("interrupted"); got != count {
			t.Errorf("%v: got %d rows, want %d", signal, got, count)
		}
		checkState(t, line, rows)
	}
}

func TestTuneChecksThetaOnASignal(t *testing.T) {
	t.Chdir(t.TempDir())
	r := startCommand(t, "tune - -y y --phi u --gamma 1e-6 --save s.json")
	r.send("u,y\n" + strings.Repeat("1,2\n2,4\n", 1000) + fmt.Sprintf("1,%-500000d", 2))
	r.signal(syscall.SIGINT)
	r.rowsSaved("(?s)θ is far from explaining y.*interrupted")
}
