package record_test

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/hotune/hotune/internal/live"
	"github.com/hotune/hotune/narx/record"
)

// pieces gives one piece of text at each read, as a pipe does, and then its error.
type pieces struct {
	texts []string
	given int
	end   error
}

func (p *pieces) Read(buffer []byte) (int, error) {
	if p.given == len(p.texts) {
		return 0, p.end
	}
	p.given++
	return copy(buffer, p.texts[p.given-1]), nil
}

func asLive(p *pieces) live.Rows {
	return live.Rows{Reader: p, BeforeRead: func() error { return nil }}
}

func TestLiveRowsAreYieldedBeforeTheNextIsRead(t *testing.T) {
	// A "¦" ends a piece. Each row is followed by the number of pieces read when it came.
	for _, test := range []struct{ text, columns, want string }{
		{text: "u,y\n¦1,2\n¦3,4\n", columns: "u y", want: "[1 2]2 [3 4]3"},
		{text: "1 2\n¦3 4\n", columns: "1 2", want: "[1 2]1 [3 4]2"},
		{text: "u,¦y\r\n1,2¦5\r\n3¦,4\r\n", columns: "u y", want: "[1 25]3 [3 4]4"},
		{text: "u;y\n¦1,5;2\n¦3;4,5\n", columns: "u y", want: "[1.5 2]2 [3 4.5]3"},
		{text: "u,y\n¦1,\n¦,\n¦3,4\n", columns: "u y", want: "[1 NaN]2 [NaN NaN]3 [3 4]4"},
		{text: "Run 3\n¦# 1,2\n¦u,y\n¦V,m\n¦1,2\n¦3,4\n", columns: "u y", want: "[1 2]5 [3 4]6"},
		{text: "Rate, 60, 60\n¦u,y\n¦1,2\n¦3,4\n", columns: "u y", want: "[1 2]3 [3 4]4"},
		{text: "mode,u,y\n¦auto,1,2\n¦auto,3,4\n", columns: "u y", want: "[1 2]2 [3 4]3"},
		{text: "ready\n¦u:1 y:2\n¦u:3 y:4\n", columns: "u y", want: "[1 2]2 [3 4]3"},
	} {
		source := &pieces{texts: strings.Split(test.text, "¦"), end: io.EOF}
		options := record.Options{Columns: strings.Fields(test.columns), Gaps: true}
		r, err := record.NewReader(asLive(source), "pipe", options)
		if err != nil {
			t.Errorf("%q: %v", test.text, err)
			continue
		}
		var got []string
		for row, err := range r.All() {
			if err != nil {
				t.Errorf("%q: %v", test.text, err)
			}
			got = append(got, fmt.Sprintf("%v%d", row, source.given))
		}
		if strings.Join(got, " ") != test.want || r.Warnings() != nil {
			t.Errorf("%q: got %v and %q, want %s", test.text, got, r.Warnings(), test.want)
		}
	}
}

func TestALiveStreamWithoutTheColumnFailsAtItsFirstRow(t *testing.T) {
	source := &pieces{texts: []string{"u,y\n", "1,2\n", "3,4\n"}, end: io.EOF}
	_, err := record.NewReader(asLive(source), "pipe", record.Options{Columns: []string{"z"}})
	if !errors.Is(err, record.ErrNoColumn) || source.given != 2 {
		t.Errorf("got %v after %d reads", err, source.given)
	}
}

func TestALiveStreamMayBeCompressed(t *testing.T) {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	fmt.Fprint(w, "u,y\n1,2\n3,4\n")
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	text := packed.String()
	source := &pieces{texts: []string{text[:12], text[12:]}, end: io.EOF}
	r, err := record.NewReader(asLive(source), "pipe", record.Options{})
	if err != nil {
		t.Fatal(err)
	}
	table, err := r.ReadAll()
	if err != nil || fmt.Sprint(table.Columns) != "[[1 3] [2 4]]" {
		t.Errorf("got %v and %v", table, err)
	}
}

func TestWholeRowsBeforeAnInterruptAreYielded(t *testing.T) {
	source := &pieces{texts: []string{"u,y\n1,2\n3,4\n5,6"}, end: live.ErrInterrupted}
	r, err := record.NewReader(source, "pipe", record.Options{})
	if err != nil {
		t.Fatal(err)
	}
	got := ""
	for row, err := range r.All() {
		got += fmt.Sprint(row, errors.Is(err, live.ErrInterrupted))
	}
	if want := "[1 2] false[3 4] false[] true"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
