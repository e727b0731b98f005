package input

import (
	"errors"
	"strconv"
)

// Markov is a Markov game's arrays. It converts to gamefile's. Its Discount is NaN where the file has none.
type Markov struct {
	RowActions, ColActions []int32
	Rewards                []float64
	First                  []int64
	Next                   []int32
	Chances                []float64
	Discount               float64
	Start                  []float64

	StateNames, RowActionNames, ColActionNames []string
}

// The errors for a Markov game that was not asked for, and for one without a discount.
var (
	ErrMarkov     = errors.New("this is a Markov game, not a matrix or a tree")
	ErrNoDiscount = errors.New("give --discount, from 0 to 1")
)

// NameOr returns the name at a place, or else the number.
func NameOr(names []string, at, number int) string {
	if names == nil || names[at] == "" {
		return strconv.Itoa(number)
	}
	return names[at]
}
