package npy

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"math/big"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"github.com/dgfast/dgfast/engine/gamefile/internal/input"
	"github.com/dgfast/dgfast/kernels"
)

// dtype is a NumPy type of real numbers.
type dtype struct {
	kind      byte // 'f', 'i', 'u' or 'b'
	size      int
	bigEndian bool
}

var (
	dtypeSizes = map[byte][]int{'f': {2, 4, 8, 16}, 'i': {1, 2, 4, 8}, 'u': {1, 2, 4, 8}, 'b': {1}}

	hostIsBigEndian = binary.NativeEndian.Uint16([]byte{0, 1}) == 1
)

func parseDtype(descr string) (dtype, error) {
	name := strings.TrimLeft(descr, "<>|=")
	switch {
	case name == "":
		return dtype{}, errors.New("the array has named fields; save a plain array of numbers")
	case name[0] == 'O':
		return dtype{}, errors.New("the array holds pickled Python objects, which are never loaded; save it with astype(float)")
	}
	size, _ := strconv.Atoi(name[1:])
	if !slices.Contains(dtypeSizes[name[0]], size) {
		return dtype{}, fmt.Errorf("the dtype %s is not real, integer or bool; save the array with astype(float)", input.Quote(descr))
	}
	return dtype{kind: name[0], size: size, bigEndian: descr[0] == '>' || descr[0] != '<' && hostIsBigEndian}, nil
}

// native reports whether the kernels can read the type as it lies.
func (d dtype) native() bool {
	return d.kind == 'f' && (d.size == 4 || d.size == 8) && d.bigEndian == hostIsBigEndian
}

// narrow reports whether float32 holds every value of the type exactly.
func (d dtype) narrow() bool { return d.size <= 2 || d.kind == 'f' && d.size == 4 }

func (d dtype) wideInteger() bool { return d.kind != 'f' && d.size == 8 }

// rounds reports whether float64 may have rounded some of the decoded entries.
func (d dtype) rounds(entries []float64) bool {
	return d.wideInteger() && slices.ContainsFunc(entries, func(a float64) bool { return math.Abs(a) >= 1<<53 })
}

// errRounded refuses such entries where they cannot be kept as fractions.
var errRounded = errors.New("some integers are beyond 2⁵³, and would be rounded; for --exact, save the row player's payoffs alone, as a dense .npy file")

// integer returns a 64-bit entry exactly.
func (d dtype) integer(entry []byte) *big.Rat {
	bits := binary.LittleEndian.Uint64(entry)
	if d.bigEndian {
		bits = binary.BigEndian.Uint64(entry)
	}
	if d.kind == 'u' {
		return new(big.Rat).SetUint64(bits)
	}
	return new(big.Rat).SetInt64(int64(bits))
}

// decode converts the entries in raw, which it may overwrite.
func decode[T kernels.Float](d dtype, dst []T, raw []byte) {
	for i := range dst {
		entry := raw[i*d.size:][:d.size]
		if d.bigEndian {
			slices.Reverse(entry)
		}
		dst[i] = T(d.value(entry))
	}
}

// value converts one little-endian entry.
func (d dtype) value(entry []byte) float64 {
	var word [8]byte
	copy(word[:], entry)
	bits := binary.LittleEndian.Uint64(word[:])
	switch {
	case d.kind == 'b':
		return float64(min(bits, 1))
	case d.kind == 'u':
		return float64(bits)
	case d.kind == 'i':
		unused := 64 - 8*d.size
		return float64(int64(bits<<unused) >> unused)
	case d.size == 8:
		return math.Float64frombits(bits)
	case d.size == 4:
		return float64(math.Float32frombits(uint32(bits)))
	case d.size == 2:
		return compose(bits>>15, bits>>10&0x1f, 0x1f, bits<<54>>1)
	}
	// NumPy's float128 is the C long double of the machine that runs it.
	high := binary.LittleEndian.Uint64(entry[8:])
	if runtime.GOARCH == "amd64" {
		return compose(high>>15&1, high&0x7fff, 0x7fff, bits<<1>>1)
	}
	return compose(high>>63, high>>48&0x7fff, 0x7fff, high<<16>>1|bits>>49)
}

// compose returns an IEEE number from its fields. The fraction has 63 bits, and
// the exponent top means that the number is not finite.
func compose(sign, exponent, top, fraction uint64) float64 {
	if exponent == top {
		return math.NaN()
	}
	if exponent > 0 {
		fraction |= 1 << 63
	}
	return (1 - 2*float64(sign)) * math.Ldexp(float64(fraction), int(max(exponent, 1))-int(top/2)-63)
}
