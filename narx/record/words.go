package record

import "strings"

// isMissing reports whether the cell is one of the usual ways to write "no value".
func isMissing(cell string) bool {
	switch strings.ToLower(cell) {
	case "", "-", "--", "?", ".", "na", "n/a", "n.a.", "<na>", "nan", "-nan",
		"null", "none", "missing",
		"#n/a", "#na", "#nv", "#div/0!", "#value!", "#num!", "#ref!", "#name?", "#null!":
		return true
	}
	return false
}

// isStatus reports whether the cell is what a process historian or an Arduino writes for a
// missing value. Unlike those of [isMissing], these words could name a column.
func isStatus(cell string) bool {
	switch cell {
	case "Bad", "Bad Input", "Calc Failed", "Comm Fail", "I/O Timeout", "Intf Shut", "No Data",
		"Not Connect", "Pt Created", "Scan Off", "Shutdown", "ovf":
		return true
	}
	return false
}

// switchState returns 1 or 0 for the words that say whether a switch is on.
func switchState(cell string) (float64, bool) {
	switch strings.ToLower(cell) {
	case "true", "on":
		return 1, true
	case "false", "off":
		return 0, true
	}
	return 0, false
}
