package record_test

import (
	"errors"
	"fmt"
	"log"
	"strings"

	"github.com/hotune/hotune/narx/record"
)

// The file has a title, a row of units, semicolons and decimal commas. A column is
// asked for by its name or by its position.
func ExampleRead() {
	options := record.Options{Columns: []string{"level", "2"}}
	table, err := record.Read("testdata/tank.csv", options)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(table.Names, table.Columns)
	// Output: [Level Pump] [[20.25 20.5] [1.5 1.75]]
}

func ExampleReader_All() {
	file := strings.NewReader("u,y\n1,0.5\n2,NA\n3,1.5\n")
	reader, err := record.NewReader(file, "plant.csv", record.Options{Gaps: true})
	if err != nil {
		log.Fatal(err)
	}
	for row, err := range reader.All() {
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(row)
	}
	// Output:
	// [1 0.5]
	// [2 NaN]
	// [3 1.5]
}

func ExampleError() {
	file := strings.NewReader("u,y\n1,0.5\n2,NA\n3,1.5\n")
	reader, err := record.NewReader(file, "plant.csv", record.Options{})
	if err != nil {
		log.Fatal(err)
	}
	_, err = reader.ReadAll()
	fmt.Println(err)
	fmt.Println(errors.Is(err, record.ErrGap))
	// Output:
	// plant.csv, line 3, column 2 ("y"): a value is missing (the cell holds "NA")
	// true
}

// The rows are newest first, and the sample at 20 ms is missing.
func ExampleOptions_time() {
	file := strings.NewReader("Time (ms),y\n40,5\n30,4\n10,2\n0,1\n")
	options := record.Options{Columns: []string{"y"}, Time: "time"}
	reader, err := record.NewReader(file, "plant.csv", options)
	if err != nil {
		log.Fatal(err)
	}
	table, err := reader.ReadAll()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(table.Columns[0], table.SampleTime)
	// Output: [1 2 NaN 4 5] 0.01
}

// Two experiments were saved with their columns in different orders, and at different rates.
func ExampleTable_Conform() {
	var tables []*record.Table
	for _, text := range []string{
		"time,pump,level\n0,1,20\n1,2,21\n2,3,22\n",
		"time,level,pump\n0,30,4\n2,31,5\n4,32,6\n",
	} {
		options := record.Options{Columns: []string{"2", "3"}, Time: "time"}
		reader, err := record.NewReader(strings.NewReader(text), "tank.csv", options)
		if err != nil {
			log.Fatal(err)
		}
		table, err := reader.ReadAll()
		if err != nil {
			log.Fatal(err)
		}
		tables = append(tables, table)
	}
	first := tables[0]
	second := tables[1]
	places, agree := second.Conform(first.Names)
	if places == nil && !agree {
		log.Fatal("the files hold different signals")
	}
	fmt.Println(second.Names, second.Columns)
	fmt.Println("the sample times differ:", second.SampleTimeDiffers(first.SampleTime))
	// Output:
	// [pump level] [[4 5 6] [30 31 32]]
	// the sample times differ: true
}
