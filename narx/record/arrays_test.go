package record_test

import (
	"archive/zip"
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/hotune/hotune/narx/record"
)

// The fixtures are written by .ci/peers/arrays.py.
func readFixture(name, names string) (*record.Table, error) {
	return record.Read(filepath.Join("testdata", name), columns(strings.Fields(names)...))
}

func TestArraysOfSciPyAndNumPy(t *testing.T) {
	const both = "[[1 2 3] [4 5 6]]"
	everywhere := map[string]string{"u y": both, "1 2": both, "on": "[[0 1 1]]"}
	for _, name := range strings.Fields("int8 int16 int32 int64 float32 float64") {
		everywhere[name] = "[[-100 0 100]]"
	}
	for _, name := range strings.Fields("uint8 uint16 uint32 uint64") {
		everywhere[name] = "[[200 0 100]]"
	}
	check := func(files string, wants map[string]string) {
		for file := range strings.FieldsSeq(files) {
			for names, want := range wants {
				table, err := readFixture(file, names)
				if err != nil || fmt.Sprint(table.Columns) != want || table.Warnings != nil {
					t.Errorf("%s, %s: got %v, %v; want %s", file, names, table, err, want)
				}
			}
		}
	}
	check("v6.mat v7.mat stored.npz packed.npz", everywhere)
	check("v6.mat v7.mat", map[string]string{
		"tall.1 tall.2":           both,
		"wide.1 wide.2":           both,
		"run.pump run.tank.level": both,
		"paged level":             both,
	})
	check("c.npy fortran.npy wide.npy structured.npy", map[string]string{"1 2": both})
	check("structured.npy", map[string]string{"u y": both, "θ": "[[0 0 0]]"})
	check("stored.npz", map[string]string{"half": "[[-1.5 9.5367431640625e-07 2048]]"})
}

func TestArraysTakeRowsAndTime(t *testing.T) {
	options := record.Options{Columns: []string{"y"}, From: 1, Time: "time"}
	table, err := record.Read("testdata/packed.npz", options)
	if err != nil || fmt.Sprint(table.Columns, table.SampleTime) != "[[5 6]] 0.25" {
		t.Errorf("got %v, %v", table, err)
	}
}

func TestUnusableVariablesAreRefusedByName(t *testing.T) {
	for request, want := range map[string]string{
		"v7.mat z":            "complex",
		"v7.mat thin":         "sparse",
		"v7.mat cells":        "cell array",
		"v7.mat note":         "text",
		"v7.mat Ts":           "a single number",
		"v7.mat cube":         "3 dimensions",
		"v7.mat tall":         "tall.1 to tall.2",
		"v7.mat u short":      `"short" has 2`,
		"v4.mat u":            "MATLAB 4",
		"stored.npz z":        "complex",
		"stored.npz settings": "pickled",
		"pickled.npy 1":       "pickled",
	} {
		file, names, _ := strings.Cut(request, " ")
		_, err := readFixture(file, names)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", request, err, want)
		}
	}
}

func TestOtherFormatsAreNamed(t *testing.T) {
	for head, want := range map[string]string{
		"MATLAB 7.3 MAT-file":      "'-v7'",
		"\x89HDF\r\n":              "HDF5",
		"TDSm\x0e":                 "TDMS",
		"PAR1\x15\x04":             "Parquet",
		"RIFF\x24\x00\x00\x00WAVE": "WAV",
		"\xd0\xcf\x11\xe0":         ".xls",
		"\x80\x04\x95":             "pickle",
	} {
		_, err := read(head+"\x00\x00", record.Options{})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", head, err, want)
		}
	}
}

// bigEndianMAT returns a file of the words, after the header.
func bigEndianMAT(words ...uint32) []byte {
	file := fmt.Appendf(nil, "%-124s\x01\x00MI", "MATLAB 5.0 MAT-file")
	for _, word := range words {
		file = binary.BigEndian.AppendUint32(file, word)
	}
	return file
}

// vectorMAT returns a file with the double array y, of two elements unless the rows say
// otherwise. They are stored as the 16-bit integers −2 and 3, as MATLAB would do.
func vectorMAT(rows uint32) []byte {
	return bigEndianMAT(14, 48, 6, 8, 6, 0, 5, 8, rows, 1, 1<<16|1, 'y'<<24, 4<<16|3, 0xfffe0003)
}

func TestBigEndianMAT(t *testing.T) {
	table, err := read(string(vectorMAT(2)), record.Options{})
	if err != nil || fmt.Sprint(table.Names, table.Columns) != "[y] [[-2 3]]" {
		t.Errorf("got %v, %v", table, err)
	}
}

// packedMAT returns a file whose compressed variable claims the size.
func packedMAT(size uint32) []byte {
	var packed bytes.Buffer
	w := zlib.NewWriter(&packed)
	_ = binary.Write(w, binary.BigEndian, []uint32{14, size})
	w.Close()
	return append(bigEndianMAT(15, uint32(packed.Len())), packed.Bytes()...)
}

func npzThatClaims(size uint64) []byte {
	var file bytes.Buffer
	w := zip.NewWriter(&file)
	_, _ = w.CreateRaw(&zip.FileHeader{Name: "y.npy", UncompressedSize64: size})
	w.Close()
	return file.Bytes()
}

// npyFile returns the start of an .npy file whose header is under 127 bytes long.
func npyFile(header string) []byte {
	return fmt.Appendf(nil, "\x93NUMPY\x01\x00%c\x00%s\n", len(header)+1, header)
}

func npyOfShape(shape string) []byte {
	return npyFile("{'descr': '<f8', 'fortran_order': False, 'shape': (" + shape + "), }")
}

func TestDeclaredSizesAreCheckedBeforeAllocating(t *testing.T) {
	for name, file := range map[string][]byte{
		"many rows":        vectorMAT(1e8),
		"too many rows":    vectorMAT(2e9),
		"packed":           packedMAT(1e9),
		"packed, too much": packedMAT(4e9),
		"zipped":           npzThatClaims(1e9),
		"zipped, too much": npzThatClaims(1e12),
		"long array":       npyOfShape("100000000,"),
		"overflow":         npyOfShape("4294967296, 4294967296"),
		"long header":      []byte("\x93NUMPY\x02\x00\xff\xff\xff\x7f{}"),
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := read(string(file), record.Options{})
		runtime.ReadMemStats(&after)
		if allocated := after.TotalAlloc - before.TotalAlloc; err == nil || allocated > 1<<20 {
			t.Errorf("%s: got %v after allocating %d bytes", name, err, allocated)
		}
	}
}

func FuzzArrays(f *testing.F) {
	paths, _ := filepath.Glob("testdata/*.[mn][ap][tyz]")
	for _, path := range paths {
		data, err := os.ReadFile(path)
		if err != nil {
			f.Fatal(err)
		}
		f.Add(data)
	}
	f.Add(vectorMAT(2))
	f.Fuzz(func(t *testing.T, data []byte) {
		table, err := read(string(data), record.Options{})
		if err != nil {
			if _, located := errors.AsType[*record.Error](err); !located {
				t.Fatalf("an error without a place: %v", err)
			}
			return
		}
		for _, c := range table.Columns {
			if len(c) != len(table.Columns[0]) || slices.ContainsFunc(c, notFinite) {
				t.Fatalf("got %v", table.Columns)
			}
		}
	})
}

// The format fixes neither the order of the header's keys nor its last comma.
func TestNPYHeadersOfOtherWriters(t *testing.T) {
	const elements = "\x01\x04\x02\x05\x03\x06"
	for header, want := range map[string]string{
		"{'descr': '|u1', 'fortran_order': False, 'shape': (3, 2), }": "[[1 2 3] [4 5 6]]",
		"{'descr': '|u1', 'fortran_order': False, 'shape': (3, 2)}":   "[[1 2 3] [4 5 6]]",
		"{'shape':(3,2),'fortran_order':True,'descr':'|u1'}":          "[[1 4 2] [5 3 6]]",
	} {
		table, err := read(string(npyFile(header))+elements, record.Options{})
		if err != nil || fmt.Sprint(table.Columns) != want {
			t.Errorf("%s: got %v, %v; want %s", header, table, err, want)
		}
	}
}

func TestMalformedNPYHeadersAreRefused(t *testing.T) {
	for name, file := range map[string][]byte{
		"no type":         npyFile("{'fortran_order': False, 'shape': (2,), }"),
		"no order":        npyFile("{'descr': '<f8', 'shape': (2,), }"),
		"negative size":   npyOfShape("-2,"),
		"size beyond int": npyOfShape("99999999999999999999,"),
		"unknown version": bytes.Replace(npyOfShape("2,"), []byte("Y\x01"), []byte("Y\x04"), 1),
	} {
		_, err := read(string(file)+strings.Repeat("\x00", 16), record.Options{})
		if err == nil || !strings.Contains(err.Error(), "damaged") {
			t.Errorf("%s: got %v", name, err)
		}
	}
}
