package record

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
)

// maxValues is the most numbers that the arrays of one file may hold.
const maxValues = MaxWorkbookBytes / 8

var (
	errDamaged  = errors.New("the file is damaged or cut short")
	errTooLarge = fmt.Errorf("%w: the file unpacks to more than %d bytes",
		ErrLimit, MaxWorkbookBytes)
)

// numberType is how a binary file stores a number.
type numberType struct {
	kind  byte // 'f', 'i', 'u', or 'M' for a count of time; as in NumPy
	size  int  // in bytes
	order binary.ByteOrder
	tick  float64 // the seconds in one count of time
}

func (t numberType) decode(data []byte) float64 {
	var bits uint64
	switch t.size {
	case 1:
		bits = uint64(data[0])
	case 2:
		bits = uint64(t.order.Uint16(data))
	case 4:
		bits = uint64(t.order.Uint32(data))
	default:
		bits = t.order.Uint64(data)
	}
	spare := 64 - 8*t.size
	signed := int64(bits<<spare) >> spare
	switch {
	case t.kind == 'u':
		return float64(bits)
	case t.kind == 'i':
		return float64(signed)
	case t.kind == 'M' && signed == math.MinInt64: // not a time
		return math.NaN()
	case t.kind == 'M':
		return float64(signed) * t.tick
	case t.size == 2:
		return halfFloat(bits)
	case t.size == 4:
		return float64(math.Float32frombits(uint32(bits)))
	}
	return math.Float64frombits(bits)
}

// halfFloat decodes a sign, 5 bits of exponent and 10 of fraction. npyio's own decoder
// takes the numbers below 2⁻¹⁴ for almost zero.
func halfFloat(bits uint64) float64 {
	exponent := int(bits >> 10 & 31)
	fraction := float64(bits & 1023)
	size := math.Ldexp(1024+fraction, exponent-25)
	switch {
	case exponent == 0:
		size = math.Ldexp(fraction, -24)
	case exponent == 31 && fraction == 0:
		size = math.Inf(1)
	case exponent == 31:
		size = math.NaN()
	}
	if bits>>15 == 1 {
		return -size
	}
	return size
}

// array is one signal within the bytes of a file.
type array struct {
	numberType
	name   string
	data   []byte
	stride int // bytes from one sample to the next
	length int
}

func (a array) at(k int) float64 { return a.decode(a.data[k*a.stride:]) }

// variables collects what a MATLAB or NumPy file holds.
type variables struct {
	arrays   []array
	unusable map[string]string // by name: what each variable is, if it is no signal
	values   int               // in the arrays
	unpacked int               // bytes
}

// refuse notes a variable that is no signal.
func (v *variables) refuse(name, what string) {
	if v.unusable == nil {
		v.unusable = map[string]string{}
	}
	if len(v.unusable) < MaxColumns {
		v.unusable[name] = what
	}
}

// unpack returns the size bytes that a stream of the packed length claims to hold. It
// allocates nothing for a claim that is beyond the limit, or beyond what deflate can do.
func (v *variables) unpack(stream io.Reader, size, packed uint64) ([]byte, error) {
	const bestRatio = 1032
	if size > uint64(MaxWorkbookBytes-v.unpacked) {
		return nil, errTooLarge
	}
	if size/bestRatio > packed {
		return nil, errDamaged
	}
	v.unpacked += int(size)
	data := make([]byte, size)
	if _, err := io.ReadFull(stream, data); err != nil {
		return nil, fmt.Errorf("%w: %w", errDamaged, err)
	}
	// Reaching the end makes the stream test its checksum.
	const maxPadding = 8
	if _, err := io.CopyN(io.Discard, stream, maxPadding); !errors.Is(err, io.EOF) {
		return nil, errDamaged
	}
	return data, nil
}

// countElements returns the size of an array, or an error if it is beyond the limit.
func countElements(shape []int) (int, error) {
	count := 1
	for _, size := range shape {
		if size < 0 {
			return 0, errDamaged
		}
		if size > 0 && count > maxValues/size {
			return 0, fmt.Errorf("%w: an array has more than %d numbers", ErrLimit, maxValues)
		}
		count *= size
	}
	return count, nil
}

// add takes a variable whose elements lie whole.stride apart. A vector is one signal. A
// matrix is several, name.1, name.2 and so on, and time runs along its longer side.
func (v *variables) add(whole array, shape []int, columnMajor bool) error {
	count, err := countElements(shape)
	if err != nil {
		return err
	}
	if count > 0 && (count-1)*whole.stride+whole.size > len(whole.data) {
		return errDamaged
	}
	shape = slices.DeleteFunc(slices.Clone(shape), func(size int) bool { return size == 1 })
	switch {
	case count == 0:
		v.refuse(whole.name, "empty")
		return nil
	case count == 1:
		v.refuse(whole.name, "a single number")
		return nil
	case len(shape) > 2:
		v.refuse(whole.name, fmt.Sprintf("an array of %d dimensions", len(shape)))
		return nil
	}
	whole.length = slices.Max(shape)
	signals := count / whole.length
	v.values += count
	if v.values > maxValues || len(v.arrays)+signals > MaxColumns {
		return fmt.Errorf("%w: the file holds more than %d numbers or %d signals",
			ErrLimit, maxValues, MaxColumns)
	}
	if signals == 1 {
		v.arrays = append(v.arrays, whole)
		return nil
	}
	timeIsFirst := shape[0] == whole.length
	for i := range signals {
		signal := whole
		if timeIsFirst == columnMajor { // each signal lies in one piece
			signal.data = whole.data[i*whole.length*whole.stride:]
		} else {
			signal.data = whole.data[i*whole.stride:]
			signal.stride *= signals
		}
		if whole.name != "" {
			signal.name = fmt.Sprint(whole.name, ".", i+1)
		}
		v.arrays = append(v.arrays, signal)
	}
	v.refuse(whole.name, fmt.Sprintf("a matrix, whose signals are %s.1 to %[1]s.%d",
		whole.name, signals))
	return nil
}

// listUnusable describes the first few variables that are no signals, to end a message.
func listUnusable(unusable map[string]string) string {
	names := slices.Sorted(maps.Keys(unusable))
	text := ""
	for _, name := range names[:min(len(names), 10)] {
		if name != "" {
			text += fmt.Sprintf("; %.40q is %s", name, unusable[name])
		}
	}
	return text
}

// useArrays makes the signals the reader's columns. By default it reads the longest.
func (r *Reader) useArrays(found variables) error {
	if len(found.arrays) == 0 {
		if what := found.unusable[""]; what != "" {
			return errors.New("its array is " + what)
		}
		return errors.New("it holds no vector or matrix of real numbers" +
			listUnusable(found.unusable))
	}
	const reason = "the file holds arrays"
	r.warnUnused("delimiter", r.options.Delimiter, reason)
	r.warnUnused("decimal mark", r.options.Decimal, reason)
	r.warnUnused("encoding", r.options.Encoding, reason)
	r.warnUnused("header", r.options.Header, reason)
	r.warnUnused("sheet", r.options.Sheet, reason)
	r.arrays = found.arrays
	r.width = len(r.arrays)
	r.unusable = map[string]string{}
	maps.Copy(r.unusable, found.unusable)
	longest := 0
	for _, a := range r.arrays {
		r.header = append(r.header, tidyName(a.name))
		longest = max(longest, a.length)
	}
	for column, a := range r.arrays {
		if a.length == longest {
			r.numeric = append(r.numeric, column)
		}
	}
	return nil
}

// measureArrays finds the length of the wanted arrays, which must all have the same.
// An optional one may end sooner.
func (r *Reader) measureArrays() error {
	longest := 0
	for i, column := range r.wanted {
		if column != absentColumn && r.arrays[column].length > r.length {
			r.length = r.arrays[column].length
			longest = i
		}
	}
	for i, column := range r.wanted {
		if !r.roles[i].optional && r.arrays[column].length != r.length {
			return fmt.Errorf("%q has %d samples and %q has %d",
				r.names[longest], r.length, r.names[i], r.arrays[column].length)
		}
	}
	return nil
}

// advanceInArrays is [Reader.advance] for a file of arrays.
func (r *Reader) advanceInArrays() (bool, error) {
	k := max(r.count, r.options.From)
	if r.options.To > 0 && k >= r.options.To {
		return false, nil
	}
	if k >= r.length {
		r.count = r.length
		return false, r.finish()
	}
	r.count = k + 1
	for i, column := range r.wanted {
		x := math.NaN()
		if column != absentColumn && k < r.arrays[column].length {
			x = r.arrays[column].at(k)
		}
		if math.IsInf(x, 0) {
			err := fmt.Errorf("%v in row %d is %w", x, k, ErrNotNumber)
			return false, r.cellFault(0, column, err)
		}
		if math.IsNaN(x) && !r.options.Gaps && !r.roles[i].optional {
			return false, r.cellFault(0, column, fmt.Errorf("%w (row %d holds NaN)", ErrGap, k))
		}
		r.values[i] = x
	}
	return true, nil
}
