package kernel

import (
	"context"
	"errors"
	"log"
	"runtime"
	"strings"

	"github.com/go-zeromq/zmq4"
)

// serve answers one socket's requests in order. When a cell fails, the cells that
// are already waiting behind it are aborted.
func (k *kernel) serve(ctx context.Context, socket zmq4.Socket) {
	queue := make(chan *request, 4096)
	go k.receive(ctx, socket, queue)
	toAbort := 0 // how many of the queued requests came before the last failure
	for {
		var r *request
		select {
		case <-ctx.Done():
			return
		case r = <-queue:
		}
		k.publish(r, "status", object{"execution_state": "busy"})
		var reply object
		if toAbort > 0 && r.kind == "execute_request" {
			reply = object{"status": "aborted"}
		} else {
			reply = k.answer(ctx, r)
		}
		toAbort = max(0, toAbort-1)
		if reply["status"] == "error" && r.content.StopOnError {
			toAbort = len(queue)
		}
		if reply != nil {
			kind := strings.TrimSuffix(r.kind, "request") + "reply"
			send(socket, k.encode(r.route, r, kind, reply))
		}
		k.publish(r, "status", object{"execution_state": "idle"})
		if r.kind == "shutdown_request" {
			k.shutdown()
		}
	}
}

// receive queues the socket's valid requests until ctx ends.
func (k *kernel) receive(ctx context.Context, socket zmq4.Socket, queue chan<- *request) {
	for ctx.Err() == nil {
		message, err := socket.Recv()
		if err != nil {
			continue // A front end has disconnected.
		}
		r, err := k.decode(message.Frames)
		if err != nil {
			log.Print("ignoring a message: ", err)
			continue
		}
		queue <- r
	}
}

func send(socket zmq4.Socket, frames [][]byte) {
	if err := socket.SendMulti(zmq4.NewMsgFrom(frames...)); err != nil {
		log.Print("a message was not sent: ", err)
	}
}

// publish tells every front end of something that a request has caused.
func (k *kernel) publish(parent *request, kind string, content object) {
	topic := [][]byte{[]byte(kind)}
	send(k.iopub, k.encode(topic, parent, kind, content))
}

// answer carries out a request and returns its reply, or nil if it takes none.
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
		return kernelInfo()
	}
	return emptyAnswer(r)
}

func kernelInfo() object {
	return object{
		"status":                 "ok",
		"protocol_version":       protocolVersion,
		"implementation":         "hotune",
		"implementation_version": "1",
		"banner":                 DisplayName + ": runs GoNB cells, without completion or widgets",
		"help_links":             []any{},
		"language_info": object{
			"name":           "go",
			"version":        runtime.Version(),
			"mimetype":       "text/x-go",
			"file_extension": ".go",
		},
	}
}

// emptyAnswer replies to the requests that this kernel does not support, but whose
// replies front ends wait for. It returns nil for any other.
func emptyAnswer(r *request) object {
	switch r.kind {
	case "complete_request":
		return object{
			"status":       "ok",
			"matches":      []any{},
			"cursor_start": r.content.CursorPos,
			"cursor_end":   r.content.CursorPos,
			"metadata":     object{},
		}
	case "inspect_request":
		return object{"status": "ok", "found": false, "data": object{}, "metadata": object{}}
	case "is_complete_request":
		return object{"status": "unknown"}
	case "history_request":
		return object{"status": "ok", "history": []any{}}
	case "comm_info_request":
		return object{"status": "ok", "comms": object{}}
	}
	return nil
}
