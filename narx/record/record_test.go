package record_test

import (
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding/unicode"
	"pgregory.net/rapid"

	"github.com/hotune/hotune/narx/record"
)

func read(text string, options record.Options) (*record.Table, error) {
	r, err := record.NewReader(iotest.HalfReader(strings.NewReader(text)), "plant.csv", options)
	if err != nil {
		return nil, err
	}
	return r.ReadAll()
}

func columns(names ...string) record.Options { return record.Options{Columns: names} }

const clean = "u,y\n1.5,-2\n0.25,1000\n3,4.5\n"

func gzipped(text string) string {
	var b bytes.Buffer
	w := gzip.NewWriter(&b)
	_, _ = w.Write([]byte(text))
	w.Close()
	return b.String()
}

func utf16(order unicode.Endianness, mark unicode.BOMPolicy) string {
	text, _ := unicode.UTF16(order, mark).NewEncoder().String(clean)
	return text
}

func workbook() string {
	book := excelize.NewFile()
	_, _ = book.NewSheet("Data")
	_ = book.SetCellValue("Sheet1", "A1", "About this file")
	rows := [][]any{{"Run 3"}, {}, {"u", "y"}, {1.5, -2}, {0.25, 1000}, {3, "4.5"}}
	for i, row := range rows {
		_ = book.SetSheetRow("Data", fmt.Sprint("A", i+1), &row)
	}
	b, _ := book.WriteToBuffer()
	return b.String()
}

var sameAsClean = map[string]string{
	"clean":                 clean,
	"byte-order mark":       "\ufeff" + clean,
	"UTF-16":                utf16(unicode.LittleEndian, unicode.UseBOM),
	"UTF-16 without a mark": utf16(unicode.BigEndian, unicode.IgnoreBOM),
	"code page":             "u,y,T \xb0C\n1.5,-2,caf\xe9\n0.25,1000,\n3,4.5,\n",
	"CRLF":                  strings.ReplaceAll(clean, "\n", "\r\n"),
	"bare CR":               strings.ReplaceAll(clean, "\n", "\r"),
	"gzip":                  gzipped(clean),
	"workbook":              workbook(),
	"semicolons":            "u;y\n1,5;-2\n0,25;1000\n3;4,5",
	"declared":              "sep=;\nu;y\n1.5;-2\n0.25;1000\n3;4.5",
	"tabs and dates": "when\tu\ty\n1 Jan 2020\t1.5\t-2\n" +
		"2 Jan 2020\t0.25\t1000\n\t3\t4.5\n",
	"blanks":            "  u   y\n  1.5  -2\n 0.25 1000 \n 3\t4.5\n",
	"blanks and commas": "u y\n1,5 -2\n0,25 1000\n3 4,5\n",
	"blanks and units":  "u [V] y [m]\n1.5 -2\n0.25 1000\n3 4.5\n",
	"padded":            "u , y\n1.5, -2\n0.25, 1000\n3, 4.5\n",
	"quoted": "\"u\",\"y\",\n\"1,5\",\"-2\",\n\"0,25\",\"1.000,0\",\n" +
		"\"3\",\"4,5\",\n\n",
	"quoted text": "note,u,y\n\"a, \"\"b\"\"\nc\",1.5,-2\n5\" pipe,0.25,1000\n,3,4.5\n",
	"empty rows":  "\n\nu,y\n\n1.5,-2\n,\n0.25,1000\n\n3,4.5\n,\n",
	"comments": "# by \"A, 2020\nu,y\n1.5,-2 # first\n% pause\n" +
		"0.25,1000\n// 7,7\n3,4.5\n",
	"header in a comment": "# from NumPy today\n# u y\n1.5 -2\n0.25 1000\n3 4.5\n",
	"title":               "Run 3, second try\nRate,100\n\nu,y\n1.5,-2\n0.25,1000\n3,4.5\n",
	"units":               "u,y\nV,m/s\n1.5,-2\n0.25,1000\n3,4.5\n",
	"letter case":         "U (V),Y\n1.5,-2\n0.25,1000\n3,4.5\n",
	"index and timestamps": ",t,u,y\n0,2020-01-01 10:00:00,1.5,-2\n" +
		"1,2020-01-01 10:00:01,0.25,1000\n2,2020-01-01 10:00:02,3,4.5\n",
	"Fortran": "u,y\n0.15D+01,\u22122\n.25,0.1+004\n+3.,4.5d0\n",
}

func TestSavedFormsReadAsTheCleanFile(t *testing.T) {
	for name, text := range sameAsClean {
		table, err := read(text, columns("u", "y"))
		if err != nil || fmt.Sprint(table.Columns) != "[[1.5 0.25 3] [-2 1000 4.5]]" {
			t.Errorf("%s: got %v, %v", name, table, err)
			continue
		}
		want := fmt.Sprintf("%x", sha256.Sum256([]byte(text)))
		if table.SHA256 != want {
			t.Errorf("%s: checksum %s, want %s", name, table.SHA256, want)
		}
	}
}

func TestOptions(t *testing.T) {
	for _, c := range []struct {
		text    string
		options record.Options
		want    string
	}{
		{
			text:    "1,2\n3,4\n",
			options: columns("2"),
			want:    "[column2] [[2 4]]",
		},
		{
			text:    "A title\na,b\nV,m\n1,2\n3,4\n",
			options: columns("2"),
			want:    "[b] [[2 4]]",
		},
		{
			text:    "t,a\nx,1\ny,2\n",
			options: record.Options{},
			want:    "[a] [[1 2]]",
		},
		{
			text:    "y\n1,5\n2,25\n",
			options: record.Options{},
			want:    "[y] [[1.5 2.25]]",
		},
		{
			text:    "a\nbad\n1\n2\n3\nbad\n",
			options: record.Options{From: 1, To: 3},
			want:    "[a] [[2 3]]",
		},
		{
			text:    "a,b\n1,\n#N/A,2\nNaN,3\n4,4\n5,5\n",
			options: record.Options{Gaps: true},
			want:    "[a b] [[1 NaN NaN 4 5] [NaN 2 3 4 5]]",
		},
		{
			text:    "a\n1\n\n2\n\n",
			options: record.Options{Gaps: true},
			want:    "[a] [[1 NaN 2]]",
		},
		{
			text:    "a\tb\n1,234\t1\n",
			options: record.Options{Decimal: "."},
			want:    "[a b] [[1234] [1]]",
		},
		{
			text:    "a;b\n1,234;1\n",
			options: record.Options{},
			want:    "[a b] [[1.234] [1]]",
		},
		{
			text:    "0,1\n5,6\n",
			options: record.Options{Header: "yes"},
			want:    "[0 1] [[5] [6]]",
		},
		{
			text:    "\xf2\xee\xea\n1\n",
			options: record.Options{Encoding: "windows-1251", Columns: []string{"ТОК"}},
			want:    "[ток] [[1]]",
		},
	} {
		table, err := read(c.text, c.options)
		if err != nil || fmt.Sprint(table.Names, table.Columns) != c.want {
			t.Errorf("%q: got %v, %v; want %s", c.text, table, err, c.want)
		}
	}
}

func TestErrorsNameTheirPlace(t *testing.T) {
	for _, c := range []struct {
		text, place string
		cause       error
	}{
		{text: "u,y\n1,2\n3,\n5,6\n", place: `line 3, column 2 ("y")`, cause: record.ErrGap},
		{text: "u,y\nNA,NA\n3,4\n5,6\n", place: `line 2, column 1`, cause: record.ErrGap},
		{text: "u,y\n1,2\n#N/A,4\n5,6\n", place: `line 3, column 1`, cause: record.ErrGap},
		{
			text:  "u,y\noops,2\n3,4\n5,6\n",
			place: `line 2, column 1 ("u"): "oops"`,
			cause: record.ErrNotNumber,
		},
		{text: "u,y\n1,2\n3,inf\n5,6\n", place: "line 3", cause: record.ErrNotNumber},
		{text: "u,y\n1,2\n3,1e999\n", place: "line 3", cause: record.ErrNotNumber},
		{text: "u,y\n1,2\n3,0x10\n5,6\n", place: "line 3", cause: record.ErrNotNumber},
		{text: "u\ty\n1,234\t2\n", place: "line 2, column 1", cause: record.ErrAmbiguous},
		{text: "u;y\n1,5;2\n1.234;3\n", place: "line 3, column 1", cause: record.ErrAmbiguous},
		{text: "u,y\n1,5,2,5\n3,5,4,5\n", place: "line 1", cause: record.ErrAmbiguous},
		{
			text:  "u,y\n1,2\n3,4,5\n" + strings.Repeat("1,2\n", 20),
			place: "line 3",
			cause: record.ErrAmbiguous,
		},
		{
			text:  "u y z\n1 2 3\n3 4\n" + strings.Repeat("1 2 3\n", 20),
			place: "line 3",
			cause: record.ErrAmbiguous,
		},
		{text: "t,u,y\na,1,2\nb,3,4\nTotal,4,6\n", place: "line 4", cause: record.ErrAmbiguous},
		{text: "u,y,y\n1,2,3\n", place: "columns 2 and 3", cause: record.ErrAmbiguous},
		{text: "u,v\n1,2\n", place: `["u" "v"]`, cause: record.ErrNoColumn},
		{
			text:  "u,y\n" + strings.Repeat("1", record.MaxLineBytes+1),
			place: "line 2",
			cause: record.ErrLimit,
		},
		{text: strings.Repeat("1,", record.MaxColumns+1), place: "line 1", cause: record.ErrLimit},
		{text: "u,y\n1,2\n\"3,4\n5,6\n", place: "line 3: a quotation mark"},
		{text: gzipped(clean)[:30], place: "unexpected EOF"},
		{text: "", place: "no rows of numbers"},
	} {
		_, err := read(c.text, columns("u", "y"))
		if err == nil {
			t.Errorf("%.40q: got no error", c.text)
			continue
		}
		message := err.Error()
		placed := strings.HasPrefix(message, "plant.csv") && strings.Contains(message, c.place)
		if !placed || (c.cause != nil && !errors.Is(err, c.cause)) {
			t.Errorf("%.40q: got %v, want %q and %v", c.text, err, c.place, c.cause)
		}
	}
	_, err := read(clean, record.Options{To: 9})
	if err == nil || !strings.Contains(err.Error(), "only 3 data rows") {
		t.Errorf("rows beyond the end: %v", err)
	}
}

func TestRowsAreNeverSkippedSilently(t *testing.T) {
	for text, place := range map[string]string{
		"id,y\na,1\n# a note\n#2,5\nc,3\n": "line 4",
		"u,y\n1,2\n,\n3,4\n":               "line 3",
	} {
		table, _ := read(text, record.Options{})
		if len(table.Warnings) != 1 || !strings.Contains(table.Warnings[0], place) {
			t.Errorf("%q: got %q", text, table.Warnings)
		}
	}
	table, _ := read(clean+"\n\n", record.Options{})
	if table.Warnings != nil {
		t.Errorf("empty rows at the end: %q", table.Warnings)
	}
}

func TestUnusedOptionsCauseAWarning(t *testing.T) {
	for _, c := range []struct {
		form    string
		options record.Options
		want    string // "" for no warning
	}{
		{form: "clean", options: record.Options{Sheet: "Data"}, want: `sheet "Data"`},
		{form: "workbook", options: record.Options{Delimiter: ";"}, want: `delimiter ";"`},
		{form: "workbook", options: record.Options{Encoding: "latin1"}, want: `encoding "latin1"`},
		{form: "byte-order mark", options: record.Options{Encoding: "latin1"}, want: "says utf-8"},
		{form: "UTF-16", options: record.Options{Encoding: "utf-16be"}, want: "says utf-16le"},
		{form: "UTF-16", options: record.Options{Encoding: "UTF-16"}},
		{form: "byte-order mark", options: record.Options{Encoding: "utf8"}},
		{form: "workbook", options: record.Options{Sheet: "Data"}},
		{form: "clean", options: record.Options{Delimiter: ",", Encoding: "latin1"}},
	} {
		table, err := read(sameAsClean[c.form], c.options)
		if err != nil {
			t.Fatal(err)
		}
		got := strings.Join(table.Warnings, "\n")
		if !strings.Contains(got, c.want) || (c.want == "" && got != "") {
			t.Errorf("%s, %+v: got %q, want %q", c.form, c.options, got, c.want)
		}
	}
}

func TestReadingGoesOnWhereItStopped(t *testing.T) {
	file := strings.NewReader("y\n0\n\n2\n3\n4\n5\n6\n")
	r, err := record.NewReader(file, "plant.csv", record.Options{From: 1, To: 5, Gaps: true})
	if err != nil {
		t.Fatal(err)
	}
	for _, err := range r.All() {
		if err != nil {
			t.Fatal(err)
		}
		break
	}
	table, err := r.ReadAll()
	if err != nil || fmt.Sprint(table.Columns) != "[[2 3 4]]" {
		t.Errorf("got %v, %v", table, err)
	}
}

func TestAFailedReaderStaysFailed(t *testing.T) {
	r, err := record.NewReader(strings.NewReader("y\n1\nbad\n3\n"), "plant.csv", record.Options{})
	if err != nil {
		t.Fatal(err)
	}
	for range 2 {
		table, err := r.ReadAll()
		if !errors.Is(err, record.ErrNotNumber) {
			t.Errorf("got %v, %v", table, err)
		}
	}
}

func TestNoFileIsAnError(t *testing.T) {
	if _, err := record.NewReader(nil, "plant.csv", record.Options{}); err == nil {
		t.Error("got no error")
	}
}

func TestAnyTableReadsBackExactly(t *testing.T) {
	tables := rapid.Custom(func(t *rapid.T) [][]float64 {
		rows := rapid.IntRange(1, 8).Draw(t, "rows")
		column := rapid.SliceOfN(rapid.Float64(), rows, rows)
		return rapid.SliceOfN(column, 2, 4).Draw(t, "columns")
	})
	names := []string{"a", "b", "c", "d"}
	delimiters := []string{",", ";", ";", "\t", "  "}
	decimalMarks := []string{".", ".", ",", ".", "."}
	lineEnds := []string{"\n", "\r\n", "\r"}
	for seed := range 400 {
		want := tables.Example(seed)
		dialect := seed % len(delimiters)
		lines := []string{strings.Join(names[:len(want)], delimiters[dialect])}
		for row := range want[0] {
			var cells []string
			for _, column := range want {
				cell := strconv.FormatFloat(column[row], 'g', -1, 64)
				cells = append(cells, strings.Replace(cell, ".", decimalMarks[dialect], 1))
			}
			lines = append(lines, strings.Join(cells, delimiters[dialect]))
		}
		text := strings.Join(lines, lineEnds[seed%len(lineEnds)])
		table, err := read(text, record.Options{})
		if err != nil || !slices.EqualFunc(table.Columns, want, slices.Equal) {
			t.Fatalf("%q: got %v, %v", text, table, err)
		}
	}
}

func notFinite(x float64) bool {
	return math.IsNaN(x) || math.IsInf(x, 0)
}

func FuzzRead(f *testing.F) {
	for _, text := range sameAsClean {
		f.Add(text, "u", byte(0))
		f.Add(text, "", byte(1))
	}
	f.Fuzz(func(t *testing.T, text, column string, mode byte) {
		headers := []string{"", "", "yes", "no"}
		options := record.Options{Columns: strings.Fields(column), Header: headers[mode%4]}
		table, err := read(text, options)
		if err != nil {
			if _, located := errors.AsType[*record.Error](err); !located {
				t.Fatalf("an error without a place: %v", err)
			}
			return
		}
		for _, c := range table.Columns {
			if len(c) == 0 || len(c) != len(table.Columns[0]) || slices.ContainsFunc(c, notFinite) {
				t.Fatalf("got %v", table.Columns)
			}
		}
	})
}

func BenchmarkRead(b *testing.B) {
	for _, rows := range []int{130_000, 1_300_000} {
		text := "V1,V2\n" + strings.Repeat("0.0057756,-0.0093978\n", rows)
		b.Run(fmt.Sprint("rows=", rows), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				if _, err := read(text, record.Options{}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
