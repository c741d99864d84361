package display

import (
	"os"
	"time"
)

// awaitPrintedText gives GoNB time to pass on what the cell has printed, which a message
// would otherwise overtake. GoNB reads text and messages on separate pipes and
// acknowledges only messages. So this waits until the text has been read, and then for a
// moment in which GoNB sends it to the notebook.
func awaitPrintedText() {
	const (
		patience = 2 * time.Second // another goroutine may never stop printing
		poll     = 200 * time.Microsecond
		moment   = 10 * time.Millisecond
	)
	deadline := time.Now().Add(patience)
	for unread(os.Stdout)+unread(os.Stderr) > 0 && time.Now().Before(deadline) {
		time.Sleep(poll)
	}
	time.Sleep(moment)
}
