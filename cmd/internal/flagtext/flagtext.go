// Package flagtext holds the words and units of the options, which the commands and the C
// library share.
package flagtext

import (
	"errors"
	"math"
	"strconv"
	"strings"
)

// Characters are the choices of an option that takes a character or its name.
type Characters struct {
	characters string
	Names      []string
}

// The options that take a character.
var (
	Delimiters = Characters{",;\t| ", []string{"comma", "semicolon", "tab", "bar", "space"}}
	Decimals   = Characters{".,", []string{"point", "comma"}}
)

// Parse returns the character that text is or names.
func (c Characters) Parse(text string) (rune, error) {
	for i, r := range c.characters {
		if text == c.Names[i] || strings.ReplaceAll(text, `\t`, "\t") == string(r) {
			return r, nil
		}
	}
	return 0, errors.New("choose " + strings.Join(c.Names, ", "))
}

// ParseSize reads a number of bytes such as 512M, 4GB or 1.5GiB.
func ParseSize(text string) (int64, error) {
	number, base, power := strings.TrimSuffix(strings.ToUpper(text), "B"), 1000.0, 0
	if rest, binary := strings.CutSuffix(number, "I"); binary {
		number, base = rest, 1024
	}
	if n := len(number); n > 0 {
		power = strings.IndexByte("KMGT", number[n-1]) + 1
		if power > 0 {
			number = number[:n-1]
		}
	}
	bytes, err := strconv.ParseFloat(strings.TrimSpace(number), 64)
	bytes *= math.Pow(base, float64(power))
	if err != nil || !(bytes >= 1 && bytes < math.MaxInt64) {
		return 0, errors.New("give a size such as 512MB or 4GiB")
	}
	return int64(bytes), nil
}
