package display

import (
	"crypto/rand"
	"encoding/gob"
	"fmt"
	"os"
	"time"
)

// GoNB gives a cell two named pipes that carry gob streams. It closes them when
// the cell exits and drops what it has not read, so a sender must wait.
const (
	pipeEnv     = "GONB_PIPE"
	pipeBackEnv = "GONB_PIPE_BACK"

	commMIME     = "gonb/comm_value"
	commTypeName = "github.com/janpfeifer/gonb/gonbui/protocol.CommValue"
	syncRequest  = "#gonbui/sync"
	syncReply    = "#gonbui/sync_ack"
)

var timeLimit = 10 * time.Second

// The wire types are all named and private: gob refuses a stream that defines a
// type twice, as it would if GoNB's own gonbui package sent the same one.
type (
	bundle   map[string]any
	envelope struct {
		Data      bundle
		DisplayID string
		Padding   []byte // unknown to GoNB, which skips it
	}
	commValue struct {
		Address string
		Value   any
	}
)

// link is the connection to GoNB, opened on first use.
var link struct {
	out     *gob.Encoder
	back    *gob.Decoder // nil when gonbui reads that pipe
	synced  int          // the number of the last sync request
	lastID  string
	failure error // the first, which every later message returns
}

// sendToGoNB fails at once after an earlier failure, so that a cell waits only once.
func sendToGoNB(m Message) error {
	if link.failure != nil {
		return link.failure
	}
	done := make(chan error, 1)
	go func() { done <- exchange(m) }()
	select {
	case link.failure = <-done:
	case <-time.After(timeLimit):
		link.failure = fmt.Errorf("GoNB did not answer within %v", timeLimit)
	}
	return link.failure
}

// exchange sends a message, and returns once GoNB has shown it.
func exchange(m Message) error {
	if link.out == nil {
		if err := connect(); err != nil {
			return err
		}
	}
	if m.ID == "" || m.ID != link.lastID { // an update in place cannot get ahead of text
		awaitPrintedText()
	}
	link.lastID = m.ID
	message := envelope{Data: bundle{}, DisplayID: m.ID}
	for mime, content := range m.Data {
		message.Data[mime] = content
	}
	if link.back == nil {
		return sendTwice(message)
	}
	if err := link.out.Encode(message); err != nil {
		return err
	}
	return synchronise()
}

// synchronise returns once GoNB has shown all that was sent to it.
func synchronise() error {
	link.synced++
	request := commValue{Address: syncRequest, Value: link.synced}
	if err := link.out.Encode(envelope{Data: bundle{commMIME: request}}); err != nil {
		return err
	}
	for {
		var reply commValue
		if err := link.back.Decode(&reply); err != nil {
			return err
		}
		if reply.Address == syncReply && reply.Value == link.synced {
			return nil
		}
	}
}

// sendTwice waits without the back pipe. GoNB reads a message only after showing
// the one before, so once a repeat that is larger than the pipe has been written,
// the first copy has been shown. The repeat updates it in place.
func sendTwice(message envelope) error {
	const paddingSize = 1<<20 + 1<<16 // more than a pipe holds
	if message.DisplayID == "" {
		message.DisplayID = rand.Text()
	}
	if err := link.out.Encode(message); err != nil {
		return err
	}
	message.Padding = make([]byte, paddingSize)
	return link.out.Encode(message)
}

func connect() error {
	out, err := os.OpenFile(os.Getenv(pipeEnv), os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	link.out = gob.NewEncoder(out)
	if os.Getenv(pipeBackEnv) == "" || !claimTypeName() {
		return nil
	}
	back, err := os.Open(os.Getenv(pipeBackEnv))
	if err != nil {
		return err
	}
	link.back = gob.NewDecoder(back)
	return nil
}

// claimTypeName registers commValue under GoNB's name for it. It reports false if gonbui is
// linked in and has registered the name. The back pipe must then be left to gonbui, because
// a second reader would take the replies that gonbui waits for.
func claimTypeName() (claimed bool) {
	defer func() { claimed = recover() == nil }()
	gob.RegisterName(commTypeName, commValue{})
	return true
}
