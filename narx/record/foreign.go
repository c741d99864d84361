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
	exportCure = "export the signals as CSV"
	unpackCure = "unpack it first"
)

// foreignFormats are the binary formats that are known by their first bytes, and not read.
var foreignFormats = []struct {
	mark, name, cure string
}{
	{
		mark: "\xd0\xcf\x11\xe0",
		name: "an .xls or password-protected workbook",
		cure: "save it as .xlsx or .csv",
	},
	{mark: "\x89HDF", name: "an HDF5 file", cure: exportCure},
	{mark: "TDSm", name: "a TDMS file", cure: "export the signals as .lvm or CSV"},
	{mark: "PAR1\x15", name: "a Parquet file", cure: exportCure},
	{mark: "ARROW1\x00", name: "an Arrow or Feather file", cure: exportCure},
	{mark: "CDF\x01", name: "a NetCDF file", cure: exportCure},
	{mark: "CDF\x02", name: "a NetCDF file", cure: exportCure},
	{mark: "MDF     ", name: "an MDF file", cure: exportCure},
	{mark: "SQLite format 3", name: "an SQLite database", cure: exportCure},
	{mark: "#ROSBAG", name: "a ROS bag", cure: exportCure},
	{mark: "\x89MCAP", name: "an MCAP file", cure: exportCure},
	{mark: "RDX3\n", name: "an R data file", cure: exportCure},
	{mark: "Octave-1-", name: "an Octave binary file", cure: "write it again with save -v7"},
	{mark: "\x80\x02", name: "a Python pickle", cure: "use numpy.savez or to_csv"},
	{mark: "\x80\x03", name: "a Python pickle", cure: "use numpy.savez or to_csv"},
	{mark: "\x80\x04", name: "a Python pickle", cure: "use numpy.savez or to_csv"},
	{mark: "\x80\x05", name: "a Python pickle", cure: "use numpy.savez or to_csv"},
	{mark: "%PDF-", name: "a PDF document", cure: exportCure},
	{mark: "\x89PNG", name: "a PNG image", cure: exportCure},
	{mark: "\xff\xd8\xff", name: "a JPEG image", cure: exportCure},
	{mark: "BZh91AY", name: "a bzip2 archive", cure: unpackCure},
	{mark: "\xfd7zXZ", name: "an xz archive", cure: unpackCure},
	{mark: "\x28\xb5\x2f\xfd", name: "a Zstandard archive", cure: unpackCure},
	{mark: "7z\xbc\xaf", name: "a 7-Zip archive", cure: unpackCure},
}

// refuseForeign returns an error that names the format, if it is one that is not read.
func refuseForeign(head []byte, path string) error {
	for _, format := range foreignFormats {
		if starts(head, format.mark) {
			return fmt.Errorf("it is %s: %s", format.name, format.cure)
		}
	}
	// Version 4 has no mark, but starts with a small number in four bytes.
	namedMAT := strings.EqualFold(filepath.Ext(path), ".mat")
	switch {
	case arrays.IsMAT73(head):
		return errors.New("it is a MATLAB 7.3 file, which is HDF5: " +
			"in MATLAB, load it and write it again with save('data.mat', '-v7')")
	case starts(head, "RIFF") && bytes.Contains(head, []byte("WAVE")):
		return errors.New("it is a WAV file: " + exportCure)
	case starts(head, zipMark) && bytes.Contains(head, []byte("opendocument")):
		return errors.New("it is an OpenDocument file: save it as .xlsx or .csv")
	case namedMAT && bytes.Contains(head[:min(4, len(head))], []byte{0, 0}):
		return errors.New("it is a MATLAB 4 file: write it again with save('data.mat', '-v7')")
	}
	return nil
}
