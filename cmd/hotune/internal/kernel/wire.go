package kernel

import (
	"bytes"
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"slices"
	"time"
)

const protocolVersion = "5.3"

// delimiter separates a message's route from its signature and its signed parts:
// the header, the parent's header, the metadata and the content.
var delimiter = []byte("<IDS|MSG>")

const signedParts = 4

// object is a JSON object.
type object = map[string]any

// request is a message from a front end.
type request struct {
	route   [][]byte // where the reply goes
	header  json.RawMessage
	kind    string
	content requestContent
}

// requestContent has the fields that the kernel reads, of all kinds of request.
type requestContent struct {
	Code         string `json:"code"`
	Silent       bool   `json:"silent"`
	StoreHistory bool   `json:"store_history"`
	StopOnError  bool   `json:"stop_on_error"`
	Restart      bool   `json:"restart"`
	CursorPos    int    `json:"cursor_pos"`
}

// signer reads and writes the messages of one connection.
type signer struct {
	key     string
	session string // identifies this run of the kernel
}

func (s signer) sign(parts [][]byte) []byte {
	mac := hmac.New(sha256.New, []byte(s.key))
	for _, part := range parts {
		mac.Write(part)
	}
	return hex.AppendEncode(nil, mac.Sum(nil))
}

// decode reads a request. It fails unless that is whole and signed with the key.
func (s signer) decode(frames [][]byte) (*request, error) {
	at := slices.IndexFunc(frames, func(frame []byte) bool { return bytes.Equal(frame, delimiter) })
	if at < 0 || len(frames) < at+2+signedParts {
		return nil, errors.New("it is incomplete")
	}
	signature := frames[at+1]
	parts := frames[at+2 : at+2+signedParts]
	if !hmac.Equal(signature, s.sign(parts)) {
		return nil, errors.New("its signature is wrong")
	}
	var header struct {
		Kind string `json:"msg_type"`
	}
	if err := json.Unmarshal(parts[0], &header); err != nil {
		return nil, err
	}
	content := requestContent{StoreHistory: true, StopOnError: true} // the protocol's defaults
	if err := json.Unmarshal(parts[3], &content); err != nil {
		return nil, err
	}
	return &request{route: frames[:at], header: parts[0], kind: header.Kind, content: content}, nil
}

// encode returns the frames of a signed message that follows from parent.
func (s signer) encode(route [][]byte, parent *request, kind string, content object) [][]byte {
	header, _ := json.Marshal(object{ // Plain data always encodes.
		"msg_id":   rand.Text(),
		"session":  s.session,
		"username": "kernel",
		"msg_type": kind,
		"version":  protocolVersion,
		"date":     time.Now().UTC().Format("2006-01-02T15:04:05.000000Z"),
	})
	body, _ := json.Marshal(content)
	parts := [][]byte{header, parent.header, []byte("{}"), body}
	return slices.Concat(route, [][]byte{delimiter, s.sign(parts)}, parts)
}
