package record_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/hotune/hotune/narx/record"
)

const (
	scope   = "x-axis,1,2,3\nsecond,Volt,Volt,Volt\n0,1.5,4,7\n1,2.5,5,8\n"
	labVIEW = "LabVIEW Measurement\t\nSeparator\tTab\nDecimal_Separator\t,\n" +
		"***End_of_Header***\t\n\t\n"
)

func segment(start, rows string) string {
	return "Channels\t2\t\nSamples\t2\t2\nX0\t" + start + "\t" + start + "\nDelta_X\t0,5\t0,5\n" +
		"***End_of_Header***\t\nX_Value\tu\ty\tComment\n" + rows + "\t\n"
}

// instrumentFiles gives the columns asked for, and what is read or a part of the error.
var instrumentFiles = []struct{ text, columns, want, warning string }{
	{text: scope, columns: "name:1 name:2", want: "[1 2] [[1.5 2.5] [4 5]]"},
	{text: scope, columns: "2 4", want: "[1 3] [[1.5 2.5] [7 8]]"},
	{text: scope, columns: "1 2", want: "write name:2 or column2"},
	{text: scope, columns: "2 3", want: "[1 2] [[1.5 2.5] [4 5]]", warning: "as positions"},
	{text: "t,1,2\ns,V,A\n0,3,4\n1,5,6\n", columns: "V A", want: "[V A] [[3 5] [4 6]]"},
	{text: "t,u,1\n0,3,4\n1,5,6\n", columns: "u 1", want: "[u 1] [[3 5] [4 6]]", warning: "name"},
	{text: "u,y\n1.5,2\n3,4\n", columns: "name:1", want: `no such column "1"`},
	{text: "V,V\n1,2\n", columns: "1 2", want: "[column1 column2] [[1] [2]]"},
	{text: ",0,1\n0,5,6\n1,7,8\n", columns: "0 1", want: "[0 1] [[5 7] [6 8]]"},
	{text: ",0,1\n0,5,6\n1,7,8\n", columns: "2 3", want: "[0 1] [[5 7] [6 8]]"},
	{text: ",0\n2024-01-01,5\n2024-01-02,7\n", columns: "2", want: "[0] [[5 7]]"},
	{text: ",0.0,1.0\n\n0,5,6\n1,7,8\n", columns: "3", want: "[1.0] [[6 8]]"},
	{text: ",10,20\n0,5,6\n1,7,8\n", columns: "3", want: "[20] [[6 8]]"},
	{text: "0,5\n1,6\n", columns: "0 2", want: `no such column "0"`},
	{text: "u,y\n1,2\n3,4\n", columns: "name:1", want: `no such column "1"`},
	{text: "0,1\n5.5,6.5\n", columns: "0 1", want: "[0 1] [[5.5] [6.5]]"},
	{text: "0,1\n5.5,6.5\n", columns: "2", want: "[column2] [[1 6.5]]", warning: "pandas"},
	{text: "0,1\n" + strings.Repeat("1.0,2.5\n", 10), columns: "2", want: "[1] [[2.5 2.5 "},
	{text: "0,1\n1,2\n", columns: "2", want: "[column2] [[1 2]]"},
	{text: "Channels,1,2\nt,u,y\n0,3,4\n1,5,6\n", columns: "2 3", want: "[u y] [[3 5] [4 6]]"},
	{
		text:    "Span,9,9\nWhen,u,y\n10:00,1,2\n10:01,3,4\n10:02,5,6\n",
		columns: "u y",
		want:    "[u y] [[1 3 5] [2 4 6]]",
	},
	{
		text:    labVIEW + segment("0", "\t1,500\t2\n\t3\t4\n") + segment("1", "\t5\t6\n"),
		columns: "X_Value u",
		want:    "[X_Value u] [[0 0.5 1] [1.5 3 5]]",
	},
	{
		text:    labVIEW + segment("0", "\t1\t2\n\t3\t4\n") + segment("0", "\t5\t6\n"),
		columns: "y",
		want:    "[y] [[2 4 6]]",
		warning: "falls at line 21",
	},
	{text: "Baud: 9600\nReady\nu:1,y:2\ny:4,u:3\n", columns: "u y", want: "[u y] [[1 3] [2 4]]"},
	{text: "u = 1 V  y = 2 mm\nu = 3 V  y = 4 mm\n", columns: "y", want: "[y] [[2 4]]"},
	{text: "T: 1,5 C Hum: 2%\nT: 3,5 C Hum: 4%\n", columns: "T Hum", want: "[[1.5 3.5] [2 4]]"},
	{text: ">u:1\n>y:2\n>u:3\n>y:4\n", columns: "u y", want: "[[1 3] [2 4]]", warning: "at u"},
	{text: "u:1,y:2\nu:3\nu:5,y:6\n", columns: "u y", want: "line 2, column 2"},
	{text: "u:1,y:2\nu:3,y:ovf\nu:5,y:6\n", columns: "y", want: `"ovf" is not a number`},
	{text: "u:1\nu:2\n3\nu:4\nu:5\nu:6\nu:7\n", columns: "u", want: "[[1 2 4", warning: "line 3"},
	{
		text:    "10:00:00.100 -> 512,300\n10:00:00.200 -> 513,301\n",
		columns: "1 2",
		want:    "[[512 513] [300 301]]",
	},
	{text: "10:00:00.100 -> 1 2\n10:00:00.200 -> 3 4\n", columns: "3 4", want: "[[1 3] [2 4]]"},
	{text: "10:00:00.100 -> u:1\n10:00:00.200 -> u:3\n", columns: "u", want: "[u] [[1 3]]"},
}

// hasOnly reports whether the table has one warning with the text, or none for "".
func hasOnly(table *record.Table, warning string) bool {
	if warning == "" {
		return len(table.Warnings) == 0
	}
	return len(table.Warnings) == 1 && strings.Contains(table.Warnings[0], warning)
}

func TestFilesOfInstruments(t *testing.T) {
	for _, c := range instrumentFiles {
		table, err := read(c.text, columns(strings.Fields(c.columns)...))
		got := fmt.Sprint(err)
		if err == nil {
			got = fmt.Sprint(table.Names, table.Columns)
		}
		if !strings.Contains(got, c.want) || (err == nil && !hasOnly(table, c.warning)) {
			t.Errorf("%q, %s: got %v, %v; want %s %q",
				c.text, c.columns, table, err, c.want, c.warning)
		}
	}
}

func FuzzInstruments(f *testing.F) {
	for _, c := range instrumentFiles {
		f.Add(c.text, c.columns, "", 0.0)
	}
	for _, c := range timeColumns {
		f.Add(timed(c.heading, c.cells), "y", "1", 0.0)
		f.Add(timed(c.heading, c.cells), "y", "1", c.step)
	}
	f.Fuzz(func(t *testing.T, text, names, time string, step float64) {
		options := columns(strings.Fields(names)...)
		options.Time = time
		options.Resample = step
		options.Gaps = len(text)%2 == 0
		options.Held = options.Columns[:len(options.Columns)/2]
		options.Optional = options.Columns[len(options.Columns)/2:]
		half := len(text) / 2
		for _, texts := range [][]string{{text}, {text[:half], text[half:]}} {
			table, err := join(options, texts...)
			if err != nil {
				if _, located := errors.AsType[*record.Error](err); !located {
					t.Fatalf("an error without a place: %v", err)
				}
				continue
			}
			for _, c := range table.Columns {
				if len(c) != len(table.Columns[0]) || (time != "" && len(c) != len(table.Time)) {
					t.Fatalf("got %v", table)
				}
			}
		}
	})
}

func TestWordsAmongNumbers(t *testing.T) {
	for _, c := range []struct{ text, want string }{
		{text: "u,y\nTrue,1\nFalse,2\nON,3\noff,4\n", want: "[[1 0 1 0] [1 2 3 4]]"},
		{text: "u,y\n1,5\n2,Bad Input\n3,I/O Timeout\n4,6\n5,7\n", want: "[5 NaN NaN 6 7]]"},
		{text: "u:1 y:5\nu:2 y:ovf\nu:3 y:6\nu:4 y:7\n", want: "[5 NaN 6 7]]"},
		{text: `{"u":1,"y":5}` + "\n" + `{"u": 2, "y": 6}` + "\n", want: "[[1 2] [5 6]]"},
		{text: "u,y\n1,5\n2,6\nu,y\n3,7\n4,8\n5,9\n", want: "line 4, column 1 (\"u\"): the header"},
		{text: "u,y\n1,5\n2,five\n3,6\n4,7\n", want: `"five" is not a number`},
	} {
		table, err := read(c.text, record.Options{Columns: []string{"u", "y"}, Gaps: true})
		if got := fmt.Sprint(table, err); !strings.Contains(got, c.want) {
			t.Errorf("%q: got %s, want %s", c.text, got, c.want)
		}
	}
}
