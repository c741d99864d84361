package kernel

import "testing"

func TestOnlySignedMessagesAreAccepted(t *testing.T) {
	// This is HMAC-SHA256 of the four parts with the key "secret", from Python's hmac.
	const signature = "ebbf327a3fac1f30c0c207c137fec424aefc5a54d676d70b26a79641a14eb186"
	frames := [][]byte{
		[]byte("route"),
		delimiter,
		[]byte(signature),
		[]byte(`{"msg_type":"execute_request"}`),
		[]byte("{}"),
		[]byte("{}"),
		[]byte(`{"code":"x"}`),
	}
	right := signer{key: "secret"}
	r, err := right.decode(frames)
	if err != nil || r.kind != "execute_request" || r.content.Code != "x" {
		t.Errorf("got %+v, %v", r, err)
	}
	if _, err := right.decode(frames[:5]); err == nil {
		t.Error("half a message was accepted")
	}
	wrong := signer{key: "another"}
	if _, err := wrong.decode(frames); err == nil {
		t.Error("a message under another key was accepted")
	}
}
