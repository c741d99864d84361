package record_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/hotune/hotune/narx"
	"github.com/hotune/hotune/narx/record"
)

// timed returns a file with the times, which bars separate, and a y that counts the rows.
func timed(heading, cells string) string {
	text := heading + ";y\n"
	for k, cell := range strings.Split(cells, "|") {
		text += fmt.Sprintf("%s;%d\n", cell, k)
	}
	return text
}

func byTime(step float64) record.Options {
	return record.Options{Columns: []string{"y"}, Time: "1", Resample: step}
}

// timeColumns are even, and hold three rows or more.
var timeColumns = []struct {
	heading, cells string
	step           float64
	warning        string
}{
	{heading: "time", cells: "0,5|1|1,5", step: 0.5},
	{heading: "Time (ms)", cells: "0|20|40", step: 0.02},
	{heading: "t [µs]", cells: "0|20|40", step: 2e-5},
	{heading: "t_min", cells: "0|2|4", step: 120},
	{heading: "Time;y\nms", cells: "0|5|10", step: 0.005},
	{heading: "timeMs", cells: "0|20|40", step: 0.02},
	{heading: "TimeUS", cells: "0|20|40", step: 2e-5},
	{heading: "micros", cells: "4294937296|4294957296|10000|30000", step: 0.02},
	{heading: "date", cells: "20240228|20240229|20240301", step: 86400},
	{heading: "time", cells: "202402292358|202402292359|202403010000", step: 60},
	{heading: "time", cells: "20240229235940|20240229235950|20240301000000", step: 10},
	{heading: "time", cells: "20240100|20240101|20240102", step: 1},
	{heading: "time", cells: "95830|95900|95930|100000|100030|100100|100130", step: 30},
	{heading: "time", cells: "100|200|300|400|500", step: 100},
	{heading: "when", cells: "20240229T235959|20240301T000000|20240301T000001", step: 1},
	{
		heading: "when",
		cells:   "Thu Feb 29 23:59:59 2024|Fri Mar  1 00:00:00 2024|Fri Mar 01 00:00:01 2024",
		step:    1,
	},
	{heading: "when", cells: "3/4/2024 23:50|3/5/2024 00:00|3/5/2024 00:10", step: 600},
	{heading: "when", cells: "4/3/2024 23:50|5/3/2024 00:00|5/3/2024 00:10", step: 600},
	{heading: "millis", cells: "7|17|27", step: 0.01},
	{heading: "timestamp", cells: "1700000000.01|1700000000.02|1700000000.03", step: 0.01},
	{heading: "timestamp", cells: "1700000000010|1700000000020|1700000000030", step: 0.01},
	{heading: "when", cells: "23:59:59.5|00:00:00.0|00:00:00.5", step: 0.5},
	{heading: "when", cells: "11:59 AM|12:00 PM|12:01 PM", step: 60},
	{heading: "when", cells: "59:59.8|59:59.9|60:00.0", step: 0.1},
	{heading: "when", cells: "0 days 23:00:00|1 days 00:00:00|1 days 01:00:00", step: 3600},
	{heading: "when", cells: "2024-02-28|2024-02-29|2024-03-01", step: 86400},
	{heading: "when", cells: "12/01/2024|13/01/2024|14/01/2024", step: 86400},
	{heading: "when", cells: "1/12/2024|1/13/2024|1/14/2024", step: 86400},
	{heading: "when", cells: "01.02.2024 23:00|02.02.2024 00:00|02.02.2024 01:00", step: 3600},
	{heading: "when", cells: "1/2/24 10:00|1/2/24 10:05|1/2/24 10:10", step: 300},
	{heading: "when", cells: "31-JAN-24 23:59:58|31-JAN-24 23:59:59|01-FEB-24 00:00:00", step: 1},
	{
		heading: "when",
		cells:   "2024-10-27T02:30:00+02:00|2024-10-27T02:00:00+01:00|2024-10-27T01:30:00Z",
		step:    1800,
	},
	{
		heading: "when",
		cells:   "2024-10-27 02:20|2024-10-27 02:40|2024-10-27 02:00|2024-10-27 02:20",
		step:    1200,
		warning: "summer time",
	},
	{heading: "when", cells: "0:00|0:00|0:01|0:01|0:02|0:02|0:03|0:03", step: 30},
	{heading: "when", cells: "01:00|02:00|02:00|03:00", step: 3600, warning: "summer time"},
}

func TestFormsOfTime(t *testing.T) {
	for _, c := range timeColumns {
		text := strings.Replace(timed(c.heading, c.cells), "ms;y\n0;", "ms;V\n0;", 1)
		for _, options := range []record.Options{byTime(0), columns("y")} {
			table, err := read(text, options)
			if err != nil || table.SampleTime != c.step || !hasOnly(table, c.warning) ||
				!strings.HasPrefix(fmt.Sprint(table.Columns), "[[0 1 2") {
				t.Errorf("%q, time %q: got %v, %v", text, options.Time, table, err)
			}
		}
	}
}

func TestAWorkbooksDatesCountDays(t *testing.T) {
	book := excelize.NewFile()
	_ = book.SetSheetRow("Sheet1", "A1", &[]any{"logged", "y"})
	for k := range 9 {
		when := time.Date(2024, 3, 1, 10, k, 0, 0, time.UTC)
		_ = book.SetSheetRow("Sheet1", fmt.Sprint("A", k+2), &[]any{when, k})
	}
	file, _ := book.WriteToBuffer()
	table, err := read(file.String(), byTime(0))
	if err != nil || table.SampleTime != 60 {
		t.Errorf("got %v, %v", table, err)
	}
}

func TestADateBesideTheTimeOfDayCounts(t *testing.T) {
	const text = "date,time,y\n2024-03-01,08:00,0\n2024-03-01,14:00,1\n2024-03-01,20:00,2\n" +
		"2024-03-03,02:00,3\n"
	table, err := read(text, record.Options{Columns: []string{"y"}, Time: "time"})
	if err != nil || fmt.Sprint(table.Columns) != "[[0 1 2 NaN NaN NaN NaN 3]]" {
		t.Errorf("got %v, %v", table, err)
	}
}

func TestErrorsInTheTimeColumn(t *testing.T) {
	for _, c := range []struct{ cells, unordered, ordered string }{
		{cells: "2|1|0", unordered: "falls at line 3", ordered: "[[2 1 0]]"},
		{cells: "00:00:01|00:00:00|23:59:59", unordered: "falls", ordered: "[[2 1 0]]"},
		{cells: "0|1|2|5|6", unordered: "missing before line 5", ordered: "[[0 1 2 NaN NaN 3 4]]"},
		{cells: "0|1|2|4|5|6|8|9|10|12|13", unordered: "missing", ordered: "[[0 1 2 NaN 3 4 5 NaN"},
		{cells: "0|1|1.2|2.4|3.1", unordered: "uneven", ordered: "times are uneven"},
		{cells: "0|1|1|2|3", unordered: "uneven", ordered: "line 3 and line 4 have the same"},
		{cells: "0|1|2|0|1|2", unordered: "falls at line 5", ordered: "each run a file"},
		{cells: "1/2/2024|1/3/2024|1/4/2024", ordered: "whether the day or the month"},
		{cells: "1/2/2024|1/3/2024|1/4/2024", ordered: "do without the time column"},
		{cells: "13/1/2024|1/14/2024|1/15/2024", ordered: "day first in some dates"},
		{cells: "45000.25|45000.5|45000.75", ordered: "may count days"},
		{cells: "0||2|3", ordered: "line 3, column 1"},
		{cells: "Min|1|2|3|4|5|6|7|8|9", unordered: `"Min"`, ordered: `"Min"`},
	} {
		text := timed("time", c.cells)
		table, err := read(text, columns("y"))
		if err != nil || !hasOnly(table, c.unordered) {
			t.Errorf("%s: got %v, %v; want the warning %q", c.cells, table, err, c.unordered)
		}
		table, err = read(text, byTime(0))
		if got := fmt.Sprint(table, err); !strings.Contains(got, c.ordered) {
			t.Errorf("%s: got %s, want %q", c.cells, got, c.ordered)
		}
	}
}

func TestOtherColumnsAreNotTakenForTime(t *testing.T) {
	for _, heading := range []string{"T", "t", "t (°C)", "Temp", "dead time"} {
		table, err := read(timed(heading, "20|22|21|25|19"), columns("y"))
		if err != nil || table.Warnings != nil {
			t.Errorf("%s: got %v, %v", heading, table, err)
		}
	}
}

func TestRowsAreChosenBeforeTheyAreOrdered(t *testing.T) {
	options := byTime(0)
	options.To = 4
	table, err := read("t,y\n3,30\n2,20\n2,20\n1,10\n0,0\n", options)
	if err != nil || fmt.Sprint(table.Columns) != "[[10 20 30]]" || !hasOnly(table, "repeat") {
		t.Errorf("got %v, %v", table, err)
	}
}

func TestJitterAndRoundingAreEvenAndLossesAreFound(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, c := range []struct {
		step, jitter float64
		format       string
		lose         bool
	}{
		{step: 0.01, jitter: 0.03, format: "%.6f"},
		{step: 0.01, jitter: 0.04, format: "%.6f", lose: true},
		{step: 0.005, jitter: 0.03, format: "%.3f", lose: true},
		{step: 1.0 / 300, format: "%.3f", lose: true},
		{step: 1.0 / 400, format: "%.3f"},
		{step: 1.0 / 60, format: "%.2f"},
		{step: 1.0 / 700, format: "%.3f"},
		{step: 0.1, format: "%.0f"},
		{step: 1.0 / 3, format: "%.5g"},
		{step: 0.001, format: "%.3f", lose: true},
	} {
		const rows = 2000
		text := "time,y\n"
		for k := range rows {
			if !c.lose || k%97 != 50 {
				when := c.step * (float64(k) + c.jitter*random.NormFloat64())
				text += fmt.Sprintf(c.format+",%d\n", when, k)
			}
		}
		table, err := read(text, columns("y"))
		if err != nil || c.lose != (len(table.Warnings) > 0) {
			t.Fatalf("%+v: got %v or the wrong warnings", c, err)
		}
		table, err = read(text, byTime(0))
		if err != nil {
			t.Fatalf("%+v: %v", c, err)
		}
		if math.Abs(table.SampleTime/c.step-1) > 0.002 || len(table.Time) != rows {
			t.Errorf("%+v: %d rows at %v s", c, len(table.Time), table.SampleTime)
		}
		for k, y := range table.Columns[0] {
			if y != float64(k) && !math.IsNaN(y) {
				t.Fatalf("%+v: row %d holds sample %v", c, k, y)
			}
		}
	}
}

func TestAHugeGapIsAsLongAsTheLongestLag(t *testing.T) {
	for _, step := range []float64{0, 1} {
		table, err := read(timed("t", "0|1|2|1e12|1000000000001|1000000000002"), byTime(step))
		if err != nil {
			t.Fatal(err)
		}
		y := table.Columns[0]
		if len(y) != narx.MaxLag+6 || y[2] != 2 || y[len(y)-3] != 3 || !math.IsNaN(y[3]) {
			t.Errorf("step %v: got %d rows", step, len(y))
		}
	}
	_, err := read(timed("t", "0|1|2"), byTime(1e-12))
	if !errors.Is(err, record.ErrLimit) {
		t.Errorf("a tiny step: got %v", err)
	}
}

func TestResamplingKeepsAGapShorterThanItsStep(t *testing.T) {
	options := byTime(2)
	options.Held = options.Columns
	table, err := read(timed("t", "0|1|2|4|5|6"), options)
	if err != nil || fmt.Sprint(table.Columns) != "[[0.5 NaN 3.5 5]]" {
		t.Errorf("got %v, %v", table, err)
	}
}

func TestResamplingHoldsInputsAndInterpolatesOutputs(t *testing.T) {
	options := record.Options{Columns: []string{"u", "y"}, Held: []string{"u"}, Time: "t"}
	options.Resample = 1
	for text, want := range map[string]string{
		"t,u,y\n0,4,0\n0.25,8,1\n2,2,8\n3,1,12\n":    "[[7 8 2 1] [0 4 8 12]]",
		"t,u,y\n0,1,0\n1,1,1\n1,5,1\n2.5,5,4\n":      "[[1 5 5] [0 1 3]]",
		"t,u,y\n0,1,0\n1,2,1\n2,3,2\n4,4,4\n5,5,5\n": "[[1 2 3 NaN 4 5] [0 1 2 NaN 4 5]]",
	} {
		table, err := read(text, options)
		if err != nil || fmt.Sprint(table.Columns) != want || table.Warnings != nil {
			t.Errorf("%q: got %v, %v; want %s", text, table, err, want)
		}
	}
}

type textFile struct {
	*strings.Reader
	name string
}

func (f textFile) Name() string { return f.name }

func join(options record.Options, texts ...string) (*record.Table, error) {
	var files []record.File
	for i, text := range texts {
		file := textFile{Reader: strings.NewReader(text), name: fmt.Sprint(i, ".csv")}
		files = append(files, file)
	}
	return record.Join(options, files...)
}

func TestJoin(t *testing.T) {
	const inputs = "t,u\n0,1\n1,2\n2,3\n3,4\n4,5\n"
	for _, c := range []struct {
		outputs, columns, time, want string
		step                         float64
	}{
		{outputs: "y\n5\n6\n7\n8\n9\n", columns: "y u", want: "[[5 6 7 8 9] [1 2 3 4 5]]"},
		{outputs: "u\n5\n6\n7\n8\n9\n", columns: "2 3", want: "[column2 column3] [[1 2 3 4 5] [5 "},
		{outputs: "u\n5\n6\n7\n8\n9\n", columns: "u", want: "columns 2 and 3"},
		{outputs: "y\n5\n6\n", columns: "u y", want: "5 and 2 rows"},
		{outputs: "y\n5\n6\n", columns: "1 2", want: "1.csv: it has none of the columns"},
		{outputs: "t,y\n1,5\n2,6\n3,7\n4,8\n5,9\n", columns: "u y", want: "times differ"},
		{outputs: "t,y\n1,5\n2,6\n4,8\n5,9\n", columns: "u y", time: "t", want: "[5 6 NaN 8]]"},
		{outputs: "t,y\n0,5\n2,6\n4,7\n", columns: "u y", time: "t", want: "1 s and 2 s"},
		{outputs: "t,y\n0.5,5\n1.5,6\n2.5,7\n", columns: "u y", time: "t", want: "0.5 s from"},
		{outputs: "t,y\n8,5\n9,6\n", columns: "u y", time: "t", want: "do not overlap"},
		{
			outputs: "t,y\n0,5\n2,6\n4,7\n",
			columns: "u y",
			time:    "t",
			step:    1,
			want:    "[[1 2 3 4 5] [5 5.5 6 6.5 7]]",
		},
	} {
		options := columns(strings.Fields(c.columns)...)
		options.Time = c.time
		options.Resample = c.step
		table, err := join(options, inputs, c.outputs)
		if got := fmt.Sprint(table, err); !strings.Contains(got, c.want) {
			t.Errorf("%+v: got %s", c, got)
		}
	}
}

func TestTimeOfDayIsNotInDays(t *testing.T) {
	steps := map[string]float64{"time_of_day": 2, "seconds of day": 2, "hour_of_day": 7200}
	for heading, step := range steps {
		table, err := read(timed(heading, "0|2|4"), byTime(0))
		if err != nil || table.SampleTime != step {
			t.Errorf("%s: got %v, %v", heading, table, err)
		}
	}
}
