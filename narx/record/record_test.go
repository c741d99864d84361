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

func Example() {
	file := strings.NewReader("Tank test\nTime;Pump;Level\ns;V;cm\n0;1,5;20,25\n4;1,75;20,5\n")
	reader, err := record.NewReader(file, "tank.csv", record.Options{Columns: []string{"level", "2"}})
	if err != nil {
		panic(err)
	}
	table, err := reader.ReadAll()
	fmt.Println(table.Names, table.Columns, err)
	// Output: [Level Pump] [[20.25 20.5] [1.5 1.75]] <nil>
}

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
	for i, row := range [][]any{{"Run 3"}, {}, {"u", "y"}, {1.5, -2}, {0.25, 1000}, {3, "4.5"}} {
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
	"tabs and dates":        "when\tu\ty\n1 Jan 2020\t1.5\t-2\n2 Jan 2020\t0.25\t1000\n\t3\t4.5\n",
	"blanks":                "  u   y\n  1.5  -2\n 0.25 1000 \n 3\t4.5\n",
	"blanks and commas":     "u y\n1,5 -2\n0,25 1000\n3 4,5\n",
	"blanks and units":      "u [V] y [m]\n1.5 -2\n0.25 1000\n3 4.5\n",
	"padded":                "u , y\n1.5, -2\n0.25, 1000\n3, 4.5\n",
	"quoted":                "\"u\",\"y\",\n\"1,5\",\"-2\",\n\"0,25\",\"1.000,0\",\n\"3\",\"4,5\",\n\n",
	"quoted text":           "note,u,y\n\"a, \"\"b\"\"\nc\",1.5,-2\n5\" pipe,0.25,1000\n,3,4.5\n",
	"empty rows":            "\n\nu,y\n\n1.5,-2\n,\n0.25,1000\n\n3,4.5\n,\n",
	"comments":              "# by \"A, 2020\nu,y\n1.5,-2 # first\n% pause\n0.25,1000\n// 7,7\n3,4.5\n",
	"header in a comment":   "# from NumPy today\n# u y\n1.5 -2\n0.25 1000\n3 4.5\n",
	"title":                 "Run 3, second try\nRate,100\n\nu,y\n1.5,-2\n0.25,1000\n3,4.5\n",
	"units":                 "u,y\nV,m/s\n1.5,-2\n0.25,1000\n3,4.5\n",
	"letter case":           "U (V),Y\n1.5,-2\n0.25,1000\n3,4.5\n",
	"index and timestamps":  ",t,u,y\n0,2020-01-01 10:00:00,1.5,-2\n1,2020-01-01 10:00:01,0.25,1000\n2,2020-01-01 10:00:02,3,4.5\n",
	"Fortran":               "u,y\n0.15D+01,\u22122\n.25,0.1+004\n+3.,4.5d0\n",
}

func TestSavedFormsReadAsTheCleanFile(t *testing.T) {
	for name, text := range sameAsClean {
		table, err := read(text, columns("u", "y"))
		if err != nil || fmt.Sprint(table.Columns) != "[[1.5 0.25 3] [-2 1000 4.5]]" {
			t.Errorf("%s: got %v, %v", name, table, err)
		} else if want := fmt.Sprintf("%x", sha256.Sum256([]byte(text))); table.SHA256 != want {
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
		{"1,2\n3,4\n", columns("2"), "[column2] [[2 4]]"},
		{"A title\na,b\nV,m\n1,2\n3,4\n", columns("2"), "[b] [[2 4]]"},
		{"t,a\nx,1\ny,2\n", record.Options{}, "[a] [[1 2]]"},
		{"y\n1,5\n2,25\n", record.Options{}, "[y] [[1.5 2.25]]"},
		{"a\nbad\n1\n2\n3\nbad\n", record.Options{From: 1, To: 3}, "[a] [[2 3]]"},
		{"a,b\n1,\n#N/A,2\nNaN,3\n4,4\n5,5\n", record.Options{Gaps: true}, "[a b] [[1 NaN NaN 4 5] [NaN 2 3 4 5]]"},
		{"a\n1\n\n2\n\n", record.Options{Gaps: true}, "[a] [[1 NaN 2]]"},
		{"a\tb\n1,234\t1\n", record.Options{Decimal: "."}, "[a b] [[1234] [1]]"},
		{"a;b\n1,234;1\n", record.Options{}, "[a b] [[1.234] [1]]"},
		{"0,1\n5,6\n", record.Options{Header: "yes"}, "[0 1] [[5] [6]]"},
		{"\xf2\xee\xea\n1\n", record.Options{Encoding: "windows-1251", Columns: []string{"ТОК"}}, "[ток] [[1]]"},
	} {
		if table, err := read(c.text, c.options); err != nil || fmt.Sprint(table.Names, table.Columns) != c.want {
			t.Errorf("%q: got %v, %v; want %s", c.text, table, err, c.want)
		}
	}
}

func TestFaultsNameTheirPlace(t *testing.T) {
	for _, c := range []struct {
		text, place string
		cause       error
	}{
		{"u,y\n1,2\n3,\n5,6\n", `line 3, column 2 ("y")`, record.ErrGap},
		{"u,y\nNA,NA\n3,4\n5,6\n", `line 2, column 1`, record.ErrGap},
		{"u,y\n1,2\n#N/A,4\n5,6\n", `line 3, column 1`, record.ErrGap},
		{"u,y\noops,2\n3,4\n5,6\n", `line 2, column 1 ("u"): "oops"`, record.ErrNotNumber},
		{"u,y\n1,2\n3,inf\n5,6\n", "line 3", record.ErrNotNumber},
		{"u,y\n1,2\n3,1e999\n", "line 3", record.ErrNotNumber},
		{"u,y\n1,2\n3,0x10\n5,6\n", "line 3", record.ErrNotNumber},
		{"u\ty\n1,234\t2\n", "line 2, column 1", record.ErrAmbiguous},
		{"u;y\n1,5;2\n1.234;3\n", "line 3, column 1", record.ErrAmbiguous},
		{"u,y\n1,5,2,5\n3,5,4,5\n", "line 1", record.ErrAmbiguous},
		{"u,y\n1,2\n3,4,5\n" + strings.Repeat("1,2\n", 20), "line 3", record.ErrAmbiguous},
		{"u y z\n1 2 3\n3 4\n" + strings.Repeat("1 2 3\n", 20), "line 3", record.ErrAmbiguous},
		{"t,u,y\na,1,2\nb,3,4\nTotal,4,6\n", "line 4", record.ErrAmbiguous},
		{"u,y,y\n1,2,3\n", "columns 2 and 3", record.ErrAmbiguous},
		{"u,v\n1,2\n", `["u" "v"]`, record.ErrNoColumn},
		{"u,y\n" + strings.Repeat("1", record.MaxLineBytes+1), "line 2", record.ErrLimit},
		{strings.Repeat("1,", record.MaxColumns+1), "line 1", record.ErrLimit},
		{"u,y\n1,2\n\"3,4\n5,6\n", "line 3: a quotation mark", nil},
		{gzipped(clean)[:30], "unexpected EOF", nil},
		{"", "no rows of numbers", nil},
	} {
		_, err := read(c.text, columns("u", "y"))
		if err == nil || !strings.HasPrefix(err.Error(), "plant.csv") || !strings.Contains(err.Error(), c.place) || c.cause != nil && !errors.Is(err, c.cause) {
			t.Errorf("%.40q: got %v, want %q and %v", c.text, err, c.place, c.cause)
		}
	}
	if _, err := read(clean, record.Options{To: 9}); err == nil || !strings.Contains(err.Error(), "only 3 data rows") {
		t.Errorf("rows beyond the end: %v", err)
	}
}

func TestRowsAreNeverSkippedSilently(t *testing.T) {
	if table, _ := read("id,y\na,1\n# a note\n#2,5\nc,3\n", record.Options{}); len(table.Warnings) != 1 || !strings.Contains(table.Warnings[0], "line 4") {
		t.Errorf("got %q", table.Warnings)
	}
	if table, _ := read("u,y\n1,2\n,\n3,4\n", record.Options{}); len(table.Warnings) != 1 || !strings.Contains(table.Warnings[0], "line 3") {
		t.Errorf("got %q", table.Warnings)
	}
	if table, _ := read(clean+"\n\n", record.Options{}); table.Warnings != nil {
		t.Errorf("empty rows at the end: %q", table.Warnings)
	}
}

func TestAnyTableReadsBackExactly(t *testing.T) {
	tables := rapid.Custom(func(t *rapid.T) [][]float64 {
		rows := rapid.IntRange(1, 8).Draw(t, "rows")
		return rapid.SliceOfN(rapid.SliceOfN(rapid.Float64(), rows, rows), 2, 4).Draw(t, "columns")
	})
	for seed := range 400 {
		want := tables.Example(seed)
		dialect := [][2]string{{",", "."}, {";", "."}, {";", ","}, {"\t", "."}, {"  ", "."}}[seed%5]
		lines := []string{strings.Join([]string{"a", "b", "c", "d"}[:len(want)], dialect[0])}
		for row := range want[0] {
			var cells []string
			for _, column := range want {
				cells = append(cells, strings.Replace(strconv.FormatFloat(column[row], 'g', -1, 64), ".", dialect[1], 1))
			}
			lines = append(lines, strings.Join(cells, dialect[0]))
		}
		text := strings.Join(lines, []string{"\n", "\r\n", "\r"}[seed%3])
		if table, err := read(text, record.Options{}); err != nil || !slices.EqualFunc(table.Columns, want, slices.Equal) {
			t.Fatalf("%q: got %v, %v", text, table, err)
		}
	}
}

func FuzzRead(f *testing.F) {
	for _, text := range sameAsClean {
		f.Add(text, "u", byte(0))
		f.Add(text, "", byte(1))
	}
	f.Fuzz(func(t *testing.T, text, column string, mode byte) {
		options := record.Options{Columns: strings.Fields(column), Header: []string{"", "", "yes", "no"}[mode%4]}
		table, err := read(text, options)
		if err != nil {
			if _, located := errors.AsType[*record.Error](err); !located {
				t.Fatalf("an error without a place: %v", err)
			}
			return
		}
		for _, c := range table.Columns {
			if len(c) == 0 || len(c) != len(table.Columns[0]) || slices.ContainsFunc(c, func(x float64) bool { return math.IsNaN(x - x) }) {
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
