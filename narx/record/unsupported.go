package record

import (
	"bytes"
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/hotune/hotune/narx/record/internal/arrays"
)

const (
	exportAdvice = "export the signals as CSV"
	unpackAdvice = "unpack it first"
)

// unsupportedFormats are the binary formats that are recognised, but not read.
var unsupportedFormats = []struct {
	magic, name, advice string
}{
	{
		magic:  "\xd0\xcf\x11\xe0",
		name:   "an .xls or password-protected workbook",
		advice: "save it as .xlsx or .csv",
	},
	{magic: "\x89HDF", name: "an HDF5 file", advice: exportAdvice},
	{magic: "TDSm", name: "a TDMS file", advice: "export the signals as .lvm or CSV"},
	{magic: "PAR1\x15", name: "a Parquet file", advice: exportAdvice},
	{magic: "ARROW1\x00", name: "an Arrow or Feather file", advice: exportAdvice},
	{magic: "CDF\x01", name: "a NetCDF file", advice: exportAdvice},
	{magic: "CDF\x02", name: "a NetCDF file", advice: exportAdvice},
	{magic: "MDF     ", name: "an MDF file", advice: exportAdvice},
	{magic: "SQLite format 3", name: "an SQLite database", advice: exportAdvice},
	{magic: "#ROSBAG", name: "a ROS bag", advice: exportAdvice},
	{magic: "\x89MCAP", name: "an MCAP file", advice: exportAdvice},
	{magic: "RDX3\n", name: "an R data file", advice: exportAdvice},
	{magic: "Octave-1-", name: "an Octave binary file", advice: "write it again with save -v7"},
	{magic: "\x80\x02", name: "a Python pickle", advice: "use numpy.savez or to_csv"},
	{magic: "\x80\x03", name: "a Python pickle", advice: "use numpy.savez or to_csv"},
	{magic: "\x80\x04", name: "a Python pickle", advice: "use numpy.savez or to_csv"},
	{magic: "\x80\x05", name: "a Python pickle", advice: "use numpy.savez or to_csv"},
	{magic: "%PDF-", name: "a PDF document", advice: exportAdvice},
	{magic: "\x89PNG", name: "a PNG image", advice: exportAdvice},
	{magic: "\xff\xd8\xff", name: "a JPEG image", advice: exportAdvice},
	{magic: "BZh91AY", name: "a bzip2 archive", advice: unpackAdvice},
	{magic: "\xfd7zXZ", name: "an xz archive", advice: unpackAdvice},
	{magic: "\x28\xb5\x2f\xfd", name: "a Zstandard archive", advice: unpackAdvice},
	{magic: "7z\xbc\xaf", name: "a 7-Zip archive", advice: unpackAdvice},
}

// checkSupported returns an error that names the format, if it is one that is not read.
func checkSupported(head []byte, path string) error {
	for _, format := range unsupportedFormats {
		if hasPrefix(head, format.magic) {
			return fmt.Errorf("it is %s: %s", format.name, format.advice)
		}
	}
	// A MAT-file of version 4 has no magic number, but starts with a small number in four bytes.
	namedMAT := strings.EqualFold(filepath.Ext(path), ".mat")
	switch {
	case arrays.IsMAT73(head):
		return errors.New("it is a MATLAB 7.3 file, which is HDF5: " +
			"in MATLAB, load it and write it again with save('data.mat', '-v7')")
	case hasPrefix(head, "RIFF") && bytes.Contains(head, []byte("WAVE")):
		return errors.New("it is a WAV file: " + exportAdvice)
	case hasPrefix(head, zipMagic) && bytes.Contains(head, []byte("opendocument")):
		return errors.New("it is an OpenDocument file: save it as .xlsx or .csv")
	case namedMAT && bytes.Contains(head[:min(4, len(head))], []byte{0, 0}):
		return errors.New("it is a MATLAB 4 file: write it again with save('data.mat', '-v7')")
	}
	return nil
}
