package gamefile

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math/big"

	"github.com/dgfast/dgfast/engine/gamefile/internal/input"
	"github.com/dgfast/dgfast/engine/gamefile/internal/number"
)

// Exact is an answer in fractions such as "1/3".
type Exact struct {
	Value       string   `json:"value"`
	RowStrategy []string `json:"row_strategy"`
	ColStrategy []string `json:"col_strategy"`
}

// NewExact writes out fractions.
func NewExact(value *big.Rat, x, y []*big.Rat) *Exact {
	texts := func(z []*big.Rat) (all []string) {
		for _, w := range z {
			all = append(all, w.RatString())
		}
		return all
	}
	return &Exact{Value: value.RatString(), RowStrategy: texts(x), ColStrategy: texts(y)}
}

// Fractions returns the value, which is nil if e has none, and the two strategies.
func (e *Exact) Fractions() (value *big.Rat, x, y []*big.Rat, err error) {
	read := func(texts ...string) (all []*big.Rat) {
		for _, text := range texts {
			exact := number.PlainRat(text)
			if exact == nil {
				exact = number.Exact(text, 0)
			}
			if all = append(all, exact); exact == nil && err == nil {
				err = fmt.Errorf("%s is not a fraction; correct it", input.Quote(text))
			}
		}
		return all
	}
	if e.Value != "" {
		value = read(e.Value)[0]
	}
	x, y = read(e.RowStrategy...), read(e.ColStrategy...)
	return value, x, y, err
}

// ReadExactSolution is [ReadSolution], and also sets Exact: to the file's own, or else to
// the strategies as they are typed.
func ReadExactSolution(ctx context.Context, r io.Reader, f *File) (Solution, error) {
	var typed [2][]string
	s, err := readSolution(ctx, r, f, &typed)
	if err != nil || s.Exact != nil {
		return s, err
	}
	if typed[0] == nil {
		return s, errors.New("an .npz file holds no fractions; give the JSON answer of --exact")
	}
	s.Exact = &Exact{RowStrategy: typed[0], ColStrategy: typed[1]}
	return s, nil
}
