package npy

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"
)

const Magic = "\x93NUMPY"

// npyHeader describes the array in a .npy file.
type npyHeader struct {
	dtype
	descr   string
	fortran bool
	shape   []int
	length  int64 // of the header itself
}

var (
	npyDescr = regexp.MustCompile(`['"]descr['"]\s*:\s*(?:['"]([^'"]*)['"]|\[)`)
	npyOrder = regexp.MustCompile(`['"]fortran_order['"]\s*:\s*(True|False)`)
	npyShape = regexp.MustCompile(`['"]shape['"]\s*:\s*\(([\d\sL,]*)\)`)

	errNPYHeader = errors.New("the .npy header is damaged or cut short; save the array again with numpy.save")
)

func readNPYHeader(r io.Reader) (npyHeader, error) {
	text, length, err := readNPYText(r)
	if err != nil {
		return npyHeader{}, err
	}
	h, err := parseNPYHeader(text)
	h.length = length
	return h, err
}

// readNPYText returns the header's text, and the length of the whole header.
func readNPYText(r io.Reader) (string, int64, error) {
	const longest = 1 << 20
	var lead [len(Magic) + 6]byte // the magic, the version and the length
	used := len(lead) - 2
	if _, err := io.ReadFull(r, lead[:used]); err != nil || string(lead[:len(Magic)]) != Magic {
		return "", 0, errNPYHeader
	}
	switch major := lead[len(Magic)]; major {
	case 1:
	case 2, 3:
		if _, err := io.ReadFull(r, lead[used:]); err != nil {
			return "", 0, errNPYHeader
		}
		used = len(lead)
	default:
		return "", 0, fmt.Errorf("the .npy version %d is unknown; save the array again with numpy.save", major)
	}
	text := make([]byte, min(binary.LittleEndian.Uint32(lead[len(lead)-4:]), longest))
	if _, err := io.ReadFull(r, text); err != nil || len(text) == longest {
		return "", 0, errNPYHeader
	}
	return string(text), int64(used + len(text)), nil
}

func parseNPYHeader(text string) (h npyHeader, err error) {
	descr, order, shape := npyDescr.FindStringSubmatch(text), npyOrder.FindStringSubmatch(text), npyShape.FindStringSubmatch(text)
	if descr == nil || order == nil || shape == nil {
		return h, errNPYHeader
	}
	for _, field := range strings.FieldsFunc(shape[1], func(r rune) bool { return r < '0' || r > '9' }) {
		n, err := strconv.Atoi(field)
		if err != nil {
			return h, errNPYHeader
		}
		h.shape = append(h.shape, n)
	}
	h.descr, h.fortran = descr[1], order[1] == "True"
	h.dtype, err = parseDtype(descr[1])
	return h, err
}

// Preamble returns the header of an array in C order, padded so that the data
// starts on a cache line.
func Preamble(descr string, shape ...int) []byte {
	const alignment, lead = 64, len(Magic) + 4
	dims := ""
	for _, n := range shape {
		dims += strconv.Itoa(n) + ", "
	}
	text := fmt.Sprintf("{'descr': '%s', 'fortran_order': False, 'shape': (%s), }", descr, dims)
	text += strings.Repeat(" ", alignment-1-(lead+len(text))%alignment) + "\n"
	return append(binary.LittleEndian.AppendUint16([]byte(Magic+"\x01\x00"), uint16(len(text))), text...)
}

// NativeFloat names float32 or float64 in this machine's byte order.
func NativeFloat(narrow bool) string {
	order, size := "<", "f8"
	if hostIsBigEndian {
		order = ">"
	}
	if narrow {
		size = "f4"
	}
	return order + size
}

// Unicode encodes texts as NumPy does: UTF-32, padded to one length.
func Unicode(texts []string) (descr string, data []byte) {
	width := 1
	for _, text := range texts {
		width = max(width, len([]rune(text)))
	}
	data = make([]byte, 4*width*len(texts))
	for i, text := range texts {
		for k, r := range []rune(text) {
			binary.LittleEndian.PutUint32(data[4*(i*width+k):], uint32(r))
		}
	}
	return "<U" + strconv.Itoa(width), data
}

// NativeInteger names the signed integers of a size in bytes, in this machine's byte order.
func NativeInteger(size int) string { return NativeFloat(false)[:1] + "i" + strconv.Itoa(size) }
