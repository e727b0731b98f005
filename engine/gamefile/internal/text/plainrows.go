package text

import (
	"bytes"
	"strconv"
	"unsafe"

	"github.com/dgfast/dgfast/engine/gamefile/internal/input"
	"github.com/dgfast/dgfast/engine/gamefile/internal/number"
)

// plainRows parses the lines that programs write, without allocating. It gives
// up on anything else, and whatever it accepts, a grid.Table reads the same way.
type plainRows struct {
	margin             int
	rowLabels          bool
	delimiter, decimal byte
}

func (p plainRows) parse(text []byte, dst []float64) (label string, ok bool) {
	at := 0
	for range p.margin {
		if p.delimiter == ' ' || at == len(text) || text[at] != p.delimiter {
			return "", false
		}
		at++
	}
	if p.rowLabels {
		label, at = p.label(text, at)
		if at < 0 {
			return "", false
		}
	}
	for c := range dst {
		for at < len(text) && text[at] == ' ' {
			at++
		}
		dst[c], at = p.number(text, at)
		if at < 0 {
			return "", false
		}
		if at < len(text) {
			if text[at] != p.delimiter {
				return "", false
			}
			at++
		}
	}
	return label, at == len(text)
}

// label returns the cell at a place and the start of the next, or −1.
func (p plainRows) label(text []byte, at int) (string, int) {
	cell, _, found := bytes.Cut(text[at:], []byte{p.delimiter})
	next := at + len(cell) + 1
	if n := len(cell); n > 2 && cell[0] == '"' && cell[n-1] == '"' {
		cell = cell[1 : n-1]
	}
	if !found || len(cell) == 0 || bytes.ContainsAny(cell, "\"#/\t") {
		return "", -1
	}
	return input.Decode(cell), next
}

// number returns the number at a place and where it ends, or −1.
func (p plainRows) number(text []byte, at int) (float64, int) {
	if at == len(text) {
		return 0, -1
	}
	quoted := text[at] == '"'
	if quoted {
		at++
	}
	start, sign := at, 1.0
	if at < len(text) {
		minus := 0
		if text[at] == '-' {
			minus = 1
		}
		at, sign = at+minus, float64(1-2*minus) // no branch: signs are unpredictable
	}
	first := at
	mantissa, at := number.ScanDigits(text, at, 0)
	count, exponent := at-first, 0
	if count == 0 {
		return 0, -1
	}
	if mantissa == 0 && count == 1 {
		count = 0 // the zero of 0.5 takes no room
	}
	if at < len(text) && text[at] == p.decimal && p.decimal != 0 && (quoted || p.decimal != p.delimiter) {
		first = at + 1
		mantissa, at = number.ScanManyDigits(text, first, mantissa)
		if at == first {
			return 0, -1
		}
		count, exponent = count+at-first, first-at
	}
	if at < len(text) && text[at]|0x20 == 'e' {
		var power int
		power, at = number.ScanExponent(text, at+1)
		if at < 0 {
			return 0, -1
		}
		exponent += power
	}
	value, ok := number.Nearest(mantissa, exponent)
	value *= sign
	if !ok || count > number.MostDigits {
		value = p.longNumber(text[start:at])
		if !number.Finite(value) {
			return 0, -1
		}
	}
	if quoted {
		if at == len(text) || text[at] != '"' {
			return 0, -1
		}
		at++
	}
	return value, at
}

func (p plainRows) longNumber(text []byte) float64 {
	if p.decimal == ',' {
		text = bytes.Replace(text, []byte(","), []byte("."), 1)
	}
	value, _ := strconv.ParseFloat(unsafe.String(&text[0], len(text)), 64) // infinite if out of range
	return value
}
