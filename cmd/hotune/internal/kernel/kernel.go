// Package kernel puts the built-in runner behind Jupyter's messaging protocol. It
// is used where GoNB cannot be installed, and has no completion or widgets.
package kernel

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"net"
	"os"
	"strconv"
	"sync"
	"time"

	"github.com/go-zeromq/zmq4"

	"github.com/hotune/hotune/cmd/hotune/internal/runner"
	"github.com/hotune/hotune/cmd/hotune/internal/workcopy"
	"github.com/hotune/hotune/internal/store"
)

// DisplayName is how JupyterLab lists this kernel.
const DisplayName = "Go (hotune built-in runner)"

// connection is the file by which Jupyter tells a kernel where to listen.
type connection struct {
	Transport string `json:"transport"`
	IP        string `json:"ip"`
	Key       string `json:"key"`
	Scheme    string `json:"signature_scheme"`
	Shell     int    `json:"shell_port"`
	Control   int    `json:"control_port"`
	IOPub     int    `json:"iopub_port"`
	Stdin     int    `json:"stdin_port"`
	Heartbeat int    `json:"hb_port"`
}

func decodeConnection(data []byte) (connection, error) {
	var c connection
	if err := json.Unmarshal(data, &c); err != nil {
		return c, err
	}
	if c.Transport != "tcp" || c.Scheme != "hmac-sha256" || c.Key == "" {
		return c, errors.New("the kernel needs tcp, hmac-sha256 and a key")
	}
	return c, nil
}

type kernel struct {
	signer
	iopub    zmq4.Socket // carries outputs and status to every front end
	session  *runner.Session
	shutdown context.CancelFunc

	count int             // of executions
	shown map[string]bool // the display IDs used so far

	mutex     sync.Mutex              // guards interrupt
	interrupt context.CancelCauseFunc // stops the latest cell
}

// Serve runs the kernel that a connection file describes, until it is shut down,
// ctx ends, or the process that started it is gone. It fails if the file cannot be
// used, a port is taken, or Go is not installed.
func Serve(ctx context.Context, connectionFile string) error {
	c, err := store.Load(connectionFile, decodeConnection)
	if err != nil {
		return err
	}
	ctx, shutdown := context.WithCancel(ctx)
	defer shutdown()
	library, err := workcopy.ModuleFor(".")
	if err != nil {
		return err
	}
	options := runner.Options{Env: []string{workcopy.ModuleEnv + "=" + library}}
	session, err := runner.NewSession(ctx, options)
	if err != nil {
		return err
	}
	defer session.Close()

	uncancelled := context.WithoutCancel(ctx) // The last replies go out after ctx ends.
	shell := zmq4.NewRouter(uncancelled)
	control := zmq4.NewRouter(uncancelled)
	heartbeat := zmq4.NewRep(uncancelled)
	iopub := zmq4.NewPub(uncancelled)
	// Output is dropped once this many messages wait to be sent.
	if err := iopub.SetOption(zmq4.OptionHWM, 1<<20); err != nil {
		return err
	}
	sockets := map[int]zmq4.Socket{
		c.Shell:     shell,
		c.Control:   control,
		c.Heartbeat: heartbeat,
		c.IOPub:     iopub,
		c.Stdin:     zmq4.NewRouter(uncancelled),
	}
	for port, socket := range sockets {
		defer socket.Close()
		address := net.JoinHostPort(c.IP, strconv.Itoa(port))
		if err := socket.Listen("tcp://" + address); err != nil {
			return err
		}
	}

	k := &kernel{
		signer:    signer{key: c.Key, session: rand.Text()},
		iopub:     iopub,
		session:   session,
		shutdown:  shutdown,
		shown:     map[string]bool{},
		interrupt: func(error) {},
	}
	go echo(ctx, heartbeat)
	go k.watchParent(ctx)
	go k.serve(ctx, control)
	k.serve(ctx, shell)
	time.Sleep(100 * time.Millisecond) // zmq4 drops what is still queued when a socket closes.
	return nil
}

// echo sends each heartbeat back, which tells Jupyter that the kernel is alive.
func echo(ctx context.Context, heartbeat zmq4.Socket) {
	for ctx.Err() == nil {
		ping, err := heartbeat.Recv()
		if err == nil {
			_ = heartbeat.Send(ping) // Jupyter sends another if this one is lost.
		}
	}
}

// watchParent shuts the kernel down when the process that started it is gone.
func (k *kernel) watchParent(ctx context.Context) {
	parent := os.Getppid()
	for ctx.Err() == nil && os.Getppid() == parent {
		time.Sleep(time.Second)
	}
	k.shutdown()
}
