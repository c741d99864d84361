// Package display carries rich output from a cell's process to the kernel that
// runs it: GoNB, or the built-in runner.
package display

import (
	"encoding/json"
	"fmt"
	"os"
	"sync"
)

// Message is a MIME bundle. A repeated ID replaces the earlier one in place.
type Message struct {
	Data map[string]string `json:"data"`
	ID   string            `json:"id,omitempty"`
}

// MarkEnv names the variable by which the built-in runner asks for messages on
// standard output, each as the mark, JSON and a newline. Sharing the stream keeps
// text and figures in order, and needs no named pipes.
const MarkEnv = "HOTUNE_DISPLAY_MARK"

// InNotebook reports whether a kernel is listening.
func InNotebook() bool {
	return os.Getenv(MarkEnv) != "" || os.Getenv(pipeEnv) != ""
}

var mutex sync.Mutex

// Send shows a message after the text that has been printed so far, and returns once it
// cannot be lost. It fails if the kernel cannot be reached or does not answer in time.
func Send(m Message) error {
	mutex.Lock()
	defer mutex.Unlock()
	if os.Getenv(pipeEnv) != "" {
		return sendToGoNB(m)
	}
	text, err := json.Marshal(m)
	if err != nil {
		return err
	}
	_, err = fmt.Fprintf(os.Stdout, "%s%s\n", os.Getenv(MarkEnv), text)
	return err
}
