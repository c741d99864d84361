package display

import (
	"os"
	"time"
)

// awaitPrintedText gives GoNB time to pass on what the cell has printed, so that a message
// does not appear before it. GoNB reads text and messages on separate pipes and
// acknowledges only messages. So this waits until the text has been read, and then a
// little longer while GoNB sends it to the notebook.
func awaitPrintedText() {
	const (
		maxWait        = 2 * time.Second // another goroutine may never stop printing
		pollInterval   = 200 * time.Microsecond
		forwardingTime = 10 * time.Millisecond
	)
	deadline := time.Now().Add(maxWait)
	for unread(os.Stdout)+unread(os.Stderr) > 0 && time.Now().Before(deadline) {
		time.Sleep(pollInterval)
	}
	time.Sleep(forwardingTime)
}
