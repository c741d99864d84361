package kernel

import "testing"

func TestOnlySignedMessagesAreAccepted(t *testing.T) {
	// The signature is HMAC-SHA256 of the four parts with the key "secret", from Python's hmac.
	frames := [][]byte{[]byte("route"), delimiter, []byte("ebbf327a3fac1f30c0c207c137fec424aefc5a54d676d70b26a79641a14eb186"),
		[]byte(`{"msg_type":"execute_request"}`), []byte("{}"), []byte("{}"), []byte(`{"code":"x"}`)}
	if r, err := (signer{key: "secret"}).decode(frames); err != nil || r.kind != "execute_request" || r.content.Code != "x" {
		t.Errorf("got %+v, %v", r, err)
	}
	if _, err := (signer{key: "another"}).decode(frames); err == nil {
		t.Error("a message under another key was accepted")
	}
	if _, err := (signer{key: "secret"}).decode(frames[:5]); err == nil {
		t.Error("half a message was accepted")
	}
}
