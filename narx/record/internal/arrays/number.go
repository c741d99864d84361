package arrays

import (
	"encoding/binary"
	"math"
)

// numberType is how a binary file stores a number.
type numberType struct {
	kind  byte // 'f', 'i', 'u', or 'M' for a count of time; as in NumPy
	size  int  // in bytes
	order binary.ByteOrder
	unit  float64 // the seconds in one count of time
}

// decode returns the number at the start of data.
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
	unusedBits := 64 - 8*t.size
	signed := int64(bits<<unusedBits) >> unusedBits
	switch {
	case t.kind == 'u':
		return float64(bits)
	case t.kind == 'i':
		return float64(signed)
	case t.kind == 'M' && signed == math.MinInt64: // NumPy's NaT, a missing time
		return math.NaN()
	case t.kind == 'M':
		return float64(signed) * t.unit
	case t.size == 2:
		return halfFloat(bits)
	case t.size == 4:
		return float64(math.Float32frombits(uint32(bits)))
	}
	return math.Float64frombits(bits)
}

// halfFloat decodes IEEE 754 binary16: a sign, 5 bits of exponent and 10 of fraction.
func halfFloat(bits uint64) float64 {
	exponent := int(bits >> 10 & 31)
	fraction := float64(bits & 1023)
	magnitude := math.Ldexp(1024+fraction, exponent-25)
	switch {
	case exponent == 0:
		magnitude = math.Ldexp(fraction, -24)
	case exponent == 31 && fraction == 0:
		magnitude = math.Inf(1)
	case exponent == 31:
		magnitude = math.NaN()
	}
	if bits>>15 == 1 {
		return -magnitude
	}
	return magnitude
}

// isDecodable reports whether decode can read the type.
func (t numberType) isDecodable() bool {
	switch t.kind {
	case 'i', 'u':
		return t.size == 1 || t.size == 2 || t.size == 4 || t.size == 8
	case 'f':
		return t.size == 2 || t.size == 4 || t.size == 8
	}
	return t.kind == 'M' && t.size == 8 && t.unit > 0
}
