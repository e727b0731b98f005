package number

import (
	"encoding/binary"
	"math"
	"math/bits"
)

// MostDigits is how many decimal digits always fit a uint64.
const MostDigits = 19

var powersOfTen = [...]float64{
	1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11,
	1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22,
}

var powersOfFive = func() (powers [28]uint64) {
	powers[0] = 1
	for i := 1; i < len(powers); i++ {
		powers[i] = 5 * powers[i-1]
	}
	return powers
}()

// Nearest returns mantissa·10^exponent, correctly rounded, where one
// operation can find it. That covers what programs usually write.
func Nearest(mantissa uint64, exponent int) (value float64, ok bool) {
	switch exact := mantissa <= 1<<53; {
	case exact && exponent <= 0 && -exponent < len(powersOfTen):
		return float64(int64(mantissa)) / powersOfTen[-exponent], true
	case exact && exponent > 0 && exponent < len(powersOfTen):
		return float64(int64(mantissa)) * powersOfTen[exponent], true
	case exponent > 0 || -exponent >= len(powersOfFive) || mantissa == 0:
		return 0, false
	}
	// Divide by the power of five to 62 bits or more. A remainder sets the last
	// bit, which breaks a false tie when the quotient is rounded to 53.
	divisor := powersOfFive[-exponent]
	up, down := bits.LeadingZeros64(mantissa), bits.LeadingZeros64(divisor)
	quotient, remainder := bits.Div64(mantissa<<up>>2, mantissa<<up<<62, divisor<<down)
	if remainder != 0 {
		quotient |= 1
	}
	const bias, fractionBits = 1023, 52
	scale := math.Float64frombits(uint64(bias+down-up-62+exponent) << fractionBits)
	return float64(int64(quotient)) * scale, true
}

// ScanManyDigits is scanDigits for long runs, eight bytes at a time.
func ScanManyDigits(text []byte, at int, value uint64) (uint64, int) {
	const ones = 0x0101010101010101
	for at+8 <= len(text) {
		word := binary.LittleEndian.Uint64(text[at:]) ^ '0'*ones
		// A byte that is no digit is now above 9. A carry spoils only later bytes.
		count := bits.TrailingZeros64((word+0x76*ones|word)&(0x80*ones)) / 8
		word <<= 64 - 8*count
		word = (word*10 + word>>8) & 0x00ff00ff00ff00ff
		word = (word*100 + word>>16) & 0x0000ffff0000ffff
		word = (word*10000 + word>>32) & 0xffffffff
		value, at = value*powersOfFive[count]<<count+word, at+count
		if count < 8 {
			return value, at
		}
	}
	return ScanDigits(text, at, value)
}

func ScanDigits(text []byte, at int, value uint64) (uint64, int) {
	for ; at < len(text) && text[at]-'0' <= 9; at++ {
		value = 10*value + uint64(text[at]-'0')
	}
	return value, at
}

func ScanExponent(text []byte, at int) (power, end int) {
	sign := 1
	if at < len(text) && (text[at] == '-' || text[at] == '+') {
		sign, at = ','-int(text[at]), at+1 // the comma lies between the two in ASCII
	}
	value, end := ScanDigits(text, at, 0)
	if end == at || end > at+4 {
		return 0, -1
	}
	return sign * int(value), end
}
