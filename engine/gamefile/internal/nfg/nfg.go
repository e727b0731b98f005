package nfg

import (
	"cmp"
	"math/big"
	"strconv"
	"strings"

	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/gamefile/internal/input"
	"github.com/dgfast/dgfast/engine/gamefile/internal/number"
	"github.com/dgfast/dgfast/kernels"
)

const (
	nfgRemedy = "export the game from Gambit again"
	nfgStops  = `{},"`
)

// nfgReader reads Gambit's strategic form. Its numbers are exact, so the players'
// payoffs are added as rationals.
type nfgReader struct {
	input.Words
	size   [2]int
	labels [2][]string
	total  *big.Rat // of the first cell
}

// outcome is the first player's payoff, and the sum of both.
type outcome struct {
	payoff float64
	total  *big.Rat
	word   string // the payoff as typed
}

var zeroRat = new(big.Rat)

// Read reads a two-player game with a constant sum, and its payoffs as fractions too
// if keepTyped holds.
func Read(src *input.Source, keepTyped bool) (*input.Game, error) {
	r := nfgReader{Words: input.Words{Src: src}}
	if err := r.prologue(); err != nil {
		return nil, err
	}
	rows, cols := r.size[0], r.size[1]
	if err := input.CheckShape(rows, cols, 8, src.Memory); err != nil {
		return nil, r.Fail("%w", err)
	}
	cell := func() (outcome, error) { return r.payoffs(false) }
	if r.Peek() == '{' {
		outcomes, err := r.outcomes()
		if err != nil {
			return nil, err
		}
		cell = func() (outcome, error) { return r.pick(outcomes) }
	}
	data := kernels.Alloc[float64](rows * cols)
	var typed []*big.Rat
	if keepTyped {
		typed = make([]*big.Rat, len(data))
	}
	for k := range data { // the first player's strategy changes fastest
		o, err := cell()
		if err != nil {
			return nil, err
		}
		if k == 0 {
			r.total = o.total
		}
		if o.total != r.total && o.total.Cmp(r.total) != 0 {
			return nil, r.Fail("the payoffs add up to %.40s in row %d, column %d, and to %.40s in the first cell; "+
				"dgfast solves constant-sum games only, so use Gambit for this one", o.total.RatString(), k%rows+1, k/rows+1, r.total.RatString())
		}
		data[k] = o.payoff
		if keepTyped {
			typed[k%rows*cols+k/rows] = cmp.Or(rational(o.word), number.Shortest(o.payoff))
		}
	}
	if err := r.End("the file has more cells than its strategies make"); err != nil {
		return nil, err
	}
	g, err := game.FromColumnMajor(rows, cols, data)
	total, _ := r.total.Float64()
	return &input.Game{Game: g, RowLabels: r.labels[0], ColLabels: r.labels[1], Total: total, Typed: typed}, err
}

// prologue reads all that comes before the payoffs.
func (r *nfgReader) prologue() error {
	r.Read(nfgStops)
	if version := r.Read(nfgStops); version != "1" {
		return r.Unexpected(version, "the version 1", nfgRemedy)
	}
	if kind := r.Read(nfgStops); kind != "R" && kind != "D" {
		return r.Unexpected(kind, "R or D", nfgRemedy)
	}
	if _, err := r.text("the title"); err != nil {
		return err
	}
	players, err := r.names()
	if err != nil {
		return err
	}
	if len(players) != 2 {
		return r.Fail("the game has %d players; dgfast solves two-player games only, so use Gambit for this one", len(players))
	}
	if err := r.strategies(); err != nil {
		return err
	}
	if r.Peek() == '"' {
		_, err = r.text("the comment")
	}
	return err
}

func (r *nfgReader) strategies() (err error) {
	if err := r.expect('{'); err != nil {
		return err
	}
	for p := range r.size {
		if r.Peek() == '{' {
			if r.labels[p], err = r.names(); err != nil {
				return err
			}
			r.size[p] = len(r.labels[p])
			continue
		}
		word := r.Read(nfgStops)
		if r.size[p], err = strconv.Atoi(word); err != nil {
			return r.Unexpected(word, "a number of strategies", nfgRemedy)
		}
	}
	return r.expect('}')
}

func (r *nfgReader) expect(c byte) error {
	if !r.Take(c) {
		return r.Unexpected("", string(c), nfgRemedy)
	}
	return nil
}

func (r *nfgReader) text(what string) (string, error) {
	text, err := r.Quoted(what, nfgRemedy)
	return strings.ReplaceAll(text, `\"`, `"`), err
}

// list calls item for each item between braces. Each is kept, so their number
// is held to the memory.
func (r *nfgReader) list(item func() error) error {
	const checkEvery = 1 << 20
	err := r.expect('{')
	for count := 1; err == nil && !r.Take('}'); count++ {
		if err = item(); err == nil && count%checkEvery == 0 {
			err = input.CheckShape(1, checkEvery, 8, r.Src.Memory)
		}
	}
	return err
}

func (r *nfgReader) names() (names []string, err error) {
	err = r.list(func() error {
		name, err := r.text("a name")
		names = append(names, name)
		return err
	})
	return names, err
}

// outcomes reads the list of outcomes. Outcome 0 pays nothing.
func (r *nfgReader) outcomes() ([]outcome, error) {
	outcomes := []outcome{{0, zeroRat, "0"}}
	err := r.list(func() error {
		if err := r.expect('{'); err != nil {
			return err
		}
		if _, err := r.text("the outcome's label"); err != nil {
			return err
		}
		o, err := r.payoffs(true)
		if err != nil {
			return err
		}
		outcomes = append(outcomes, o)
		return r.expect('}')
	})
	return outcomes, err
}

func (r *nfgReader) pick(outcomes []outcome) (outcome, error) {
	word := r.Read(nfgStops)
	k, err := strconv.Atoi(word)
	if err != nil || k < 0 || k >= len(outcomes) {
		return outcome{}, r.Unexpected(word, "an outcome from 0 to "+strconv.Itoa(len(outcomes)-1), nfgRemedy)
	}
	return outcomes[k], nil
}

// payoffs reads both players' payoffs in a cell.
func (r *nfgReader) payoffs(commas bool) (outcome, error) {
	var words [2]string
	var exact [2]*big.Rat
	for p := range words {
		words[p] = r.Read(nfgStops)
		if value, ok := number.Plain(words[0]); p == 1 && ok && (words[0] == "-"+words[1] || words[1] == "-"+words[0]) {
			r.skipComma(commas)
			return outcome{value, zeroRat, words[0]}, nil // the usual case, without the arithmetic
		}
		exact[p] = rational(words[p])
		if exact[p] == nil {
			return outcome{}, r.Unexpected(words[p], "a finite payoff", nfgRemedy)
		}
		r.skipComma(commas)
	}
	payoff, _ := exact[0].Float64()
	return outcome{payoff, exact[0].Add(exact[0], exact[1]), words[0]}, nil
}

func (r *nfgReader) skipComma(allowed bool) {
	if allowed {
		r.Take(',')
	}
}

// rational returns the number that a word stands for, or nil if there is none
// that float64 can hold.
func rational(word string) *big.Rat {
	const longest, longestExponent = 1 << 12, len("e-999")
	top, bottom, isFraction := strings.Cut(word, "/")
	exponent := strings.IndexAny(word, "eE")
	if _, ok := number.Plain(top); !ok || len(word) > longest || exponent >= 0 && len(word)-exponent > longestExponent {
		return nil
	}
	value, ok := new(big.Rat).SetString(top)
	if ok && isFraction {
		divisor, isWhole := new(big.Int).SetString(bottom, 10)
		if !isWhole || divisor.Sign() <= 0 {
			return nil
		}
		value.Quo(value, new(big.Rat).SetInt(divisor))
	}
	if !ok {
		return nil
	}
	if approximate, _ := value.Float64(); !number.Finite(approximate) {
		return nil
	}
	return value
}
