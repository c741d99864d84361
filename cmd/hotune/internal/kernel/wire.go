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

var delimiter = []byte("<IDS|MSG>")

type object = map[string]any

// request is a message from a front end.
type request struct {
	route   [][]byte
	header  json.RawMessage
	kind    string
	content struct {
		Code         string
		Silent       bool
		StoreHistory *bool `json:"store_history"`
		StopOnError  *bool `json:"stop_on_error"`
		Restart      bool
		CursorPos    int `json:"cursor_pos"`
	}
}

// signer holds the connection's key.
type signer struct{ key, session string }

func (s signer) sign(parts [][]byte) []byte {
	mac := hmac.New(sha256.New, []byte(s.key))
	for _, part := range parts {
		mac.Write(part)
	}
	return hex.AppendEncode(nil, mac.Sum(nil))
}

func (s signer) decode(frames [][]byte) (*request, error) {
	at := slices.IndexFunc(frames, func(frame []byte) bool { return bytes.Equal(frame, delimiter) })
	if at < 0 || len(frames) < at+6 {
		return nil, errors.New("it is incomplete")
	}
	parts := frames[at+2 : at+6]
	if !hmac.Equal(frames[at+1], s.sign(parts)) {
		return nil, errors.New("its signature is wrong")
	}
	r := &request{route: frames[:at], header: parts[0]}
	var header struct {
		Kind string `json:"msg_type"`
	}
	err := errors.Join(json.Unmarshal(parts[0], &header), json.Unmarshal(parts[3], &r.content))
	r.kind = header.Kind
	return r, err
}

func (s signer) encode(route [][]byte, parent *request, kind string, content object) [][]byte {
	header, _ := json.Marshal(object{ // plain data always encodes
		"msg_id": rand.Text(), "session": s.session, "username": "kernel", "msg_type": kind, "version": protocolVersion,
		"date": time.Now().UTC().Format("2006-01-02T15:04:05.000000Z"),
	})
	body, _ := json.Marshal(content)
	parts := [][]byte{header, parent.header, []byte("{}"), body}
	return slices.Concat(route, [][]byte{delimiter, s.sign(parts)}, parts)
}
