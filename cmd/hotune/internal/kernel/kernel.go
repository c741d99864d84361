// Package kernel puts the built-in runner behind Jupyter's messaging protocol. It
// is a standby for where GoNB cannot be installed: no completion, no widgets.
package kernel

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"log"
	"net"
	"os"
	"runtime"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/go-zeromq/zmq4"

	"github.com/hotune/hotune/cmd/hotune/internal/runner"
	"github.com/hotune/hotune/internal/store"
)

// DisplayName is how JupyterLab lists this kernel.
const DisplayName = "Go (hotune built-in runner)"

type connection struct {
	Transport, IP, Key string
	Scheme             string `json:"signature_scheme"`
	Shell              int    `json:"shell_port"`
	Control            int    `json:"control_port"`
	IOPub              int    `json:"iopub_port"`
	Stdin              int    `json:"stdin_port"`
	Heartbeat          int    `json:"hb_port"`
}

func decodeConnection(data []byte) (c connection, err error) {
	if err = json.Unmarshal(data, &c); err == nil && (c.Transport != "tcp" || c.Scheme != "hmac-sha256" || c.Key == "") {
		err = errors.New("the kernel needs tcp, hmac-sha256 and a key")
	}
	return c, err
}

type kernel struct {
	signer
	iopub    zmq4.Socket
	session  *runner.Session
	shutdown context.CancelFunc

	count int             // of executions
	shown map[string]bool // display IDs

	mutex     sync.Mutex
	interrupt context.CancelCauseFunc
}

// Serve runs the kernel that a connection file describes, until it is shut down,
// ctx ends, or the process that started it is gone.
func Serve(ctx context.Context, connectionFile string) error {
	c, err := store.Load(connectionFile, decodeConnection)
	if err != nil {
		return err
	}
	ctx, shutdown := context.WithCancel(ctx)
	defer shutdown()
	k := &kernel{signer: signer{c.Key, rand.Text()}, shutdown: shutdown, shown: map[string]bool{}, interrupt: func(error) {}}
	if k.session, err = runner.NewSession(ctx, runner.Options{}); err != nil {
		return err
	}
	defer k.session.Close()

	open := context.WithoutCancel(ctx) // the last replies go out after ctx ends
	shell, control, heartbeat := zmq4.NewRouter(open), zmq4.NewRouter(open), zmq4.NewRep(open)
	k.iopub = zmq4.NewPub(open)
	if err := k.iopub.SetOption(zmq4.OptionHWM, 1<<20); err != nil {
		return err
	}
	for port, socket := range map[int]zmq4.Socket{c.Shell: shell, c.Control: control, c.Heartbeat: heartbeat, c.IOPub: k.iopub, c.Stdin: zmq4.NewRouter(open)} {
		defer socket.Close()
		if err := socket.Listen("tcp://" + net.JoinHostPort(c.IP, strconv.Itoa(port))); err != nil {
			return err
		}
	}
	go func() {
		for ctx.Err() == nil {
			if ping, err := heartbeat.Recv(); err == nil {
				_ = heartbeat.Send(ping) // a lost beat is followed by another
			}
		}
	}()
	go func() {
		for parent := os.Getppid(); ctx.Err() == nil && os.Getppid() == parent; {
			time.Sleep(time.Second)
		}
		shutdown()
	}()
	go k.serve(ctx, control)
	k.serve(ctx, shell)
	time.Sleep(100 * time.Millisecond) // zmq4 drops what is still queued when a socket closes
	return nil
}

// serve answers one socket's requests in order.
func (k *kernel) serve(ctx context.Context, socket zmq4.Socket) {
	queue := make(chan *request, 4096)
	go func() {
		for ctx.Err() == nil {
			message, err := socket.Recv()
			if err != nil {
				continue // a front end has gone
			}
			if r, err := k.decode(message.Frames); err != nil {
				log.Print("ignoring a message: ", err)
			} else {
				queue <- r
			}
		}
	}()
	for toAbort := 0; ; {
		select {
		case <-ctx.Done():
			return
		case r := <-queue:
			k.publish(r, "status", object{"execution_state": "busy"})
			reply := object{"status": "aborted"}
			if toAbort--; toAbort < 0 || r.kind != "execute_request" {
				reply = k.answer(ctx, r)
			}
			if reply["status"] == "error" && (r.content.StopOnError == nil || *r.content.StopOnError) {
				toAbort = len(queue)
			}
			if reply != nil {
				send(socket, k.encode(r.route, r, strings.TrimSuffix(r.kind, "request")+"reply", reply))
			}
			if k.publish(r, "status", object{"execution_state": "idle"}); r.kind == "shutdown_request" {
				k.shutdown()
			}
		}
	}
}

func send(socket zmq4.Socket, frames [][]byte) {
	if err := socket.SendMulti(zmq4.NewMsgFrom(frames...)); err != nil {
		log.Print("a message was not sent: ", err)
	}
}

func (k *kernel) publish(parent *request, kind string, content object) {
	send(k.iopub, k.encode([][]byte{[]byte(kind)}, parent, kind, content))
}

// answer returns nil for a message that takes no reply.
func (k *kernel) answer(ctx context.Context, r *request) object {
	switch r.kind {
	case "execute_request":
		return k.execute(ctx, r)
	case "interrupt_request":
		k.mutex.Lock()
		defer k.mutex.Unlock()
		k.interrupt(errors.New("interrupted"))
		return object{"status": "ok"}
	case "shutdown_request":
		return object{"status": "ok", "restart": r.content.Restart}
	case "kernel_info_request":
		return object{
			"status": "ok", "protocol_version": protocolVersion, "implementation": "hotune", "implementation_version": "1",
			"banner": fmt.Sprint(DisplayName, ": runs GoNB cells, without completion or widgets"), "help_links": []any{},
			"language_info": object{"name": "go", "version": runtime.Version(), "mimetype": "text/x-go", "file_extension": ".go"},
		}
	}
	return map[string]object{ // front ends wait for these, so they get empty answers
		"complete_request":    {"status": "ok", "matches": []any{}, "cursor_start": r.content.CursorPos, "cursor_end": r.content.CursorPos, "metadata": object{}},
		"inspect_request":     {"status": "ok", "found": false, "data": object{}, "metadata": object{}},
		"is_complete_request": {"status": "unknown"},
		"history_request":     {"status": "ok", "history": []any{}},
		"comm_info_request":   {"status": "ok", "comms": object{}},
	}[r.kind]
}
