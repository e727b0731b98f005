package gamefile

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math/big"

	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/gamefile/internal/answer"
	"github.com/dgfast/dgfast/engine/gamefile/internal/input"
	"github.com/dgfast/dgfast/engine/gamefile/internal/number"
)

// SolutionFormat is the version of the solution files that this package writes.
const SolutionFormat = answer.Format

// Solution is an answer as it is stored. Value, Lower, Upper, Gap and Target are
// in payoff units.
type Solution struct {
	Format   int    `json:"format"`
	Status   string `json:"status"`
	Method   string `json:"method"`
	Rows     int    `json:"rows"`
	Cols     int    `json:"cols"`
	Minimize bool   `json:"minimize"`

	Value       float64 `json:"value"`
	Lower       float64 `json:"lower"`
	Upper       float64 `json:"upper"`
	Gap         float64 `json:"gap"`
	RelativeGap float64 `json:"relative_gap"`
	Target      float64 `json:"target"`

	Iterations   int     `json:"iterations"`
	Passes       float64 `json:"passes"`
	LoadSeconds  float64 `json:"load_seconds"`
	SolveSeconds float64 `json:"solve_seconds"`
	Kernel       string  `json:"kernel"`
	Threads      int     `json:"threads"`
	Phases       []Phase `json:"phases"`

	Warnings []string `json:"warnings,omitempty"`
	Exact    *Exact   `json:"exact,omitempty"`
	Limits

	RowStrategy []float64 `json:"row_strategy"`
	ColStrategy []float64 `json:"col_strategy"`
	RowLabels   []string  `json:"row_labels,omitempty"`
	ColLabels   []string  `json:"col_labels,omitempty"`

	// Behaviour is how both players act in a game tree, whose strategies are realisation plans.
	Behaviour []InformationSet `json:"behaviour,omitempty"`
	MarkovAnswer
}

// Phase is one method's share of a solve.
type Phase struct {
	Name        string  `json:"name"`
	Iterations  int     `json:"iterations"`
	Gap         float64 `json:"gap"`
	RelativeGap float64 `json:"relative_gap"`
	Passes      float64 `json:"passes"`
	Seconds     float64 `json:"seconds"`
	LPSolves    int     `json:"lp_solves"`
	LPRounds    int     `json:"lp_rounds"`
	LPPivots    int     `json:"lp_pivots"`
	ReusedRows  int     `json:"reused_rows"`
	LPRetries   int     `json:"lp_retries"`
}

// InformationSet is how a player acts at one.
type InformationSet struct {
	Player string `json:"player"` // "row" or "col"
	// Set counts the player's sets from 1, in the order of their first nodes.
	Set           int       `json:"set"`
	Name          string    `json:"name"`
	Actions       []string  `json:"actions"`
	Probabilities []float64 `json:"probabilities"`
	// Reach is the chance that play gets here: see [game.Decisions.Reach].
	Reach float64 `json:"reach"`
	// Values is what each action is worth to its player, once the set is reached and both follow the answer
	// from there. It is empty where chance and the opponent never lead there.
	Values []float64 `json:"values"`
	// Locked says that the set played as told.
	Locked bool `json:"locked,omitempty"`
}

// NewBehaviour lists a tree's information sets under two plans, given also the probability of each sequence's last action.
func NewBehaviour(t game.Tree, plans, probabilities [2][]float64) []InformationSet {
	sets := make([]InformationSet, 0, t.Players[0].Sets()+t.Players[1].Sets())
	for p, d := range t.Players {
		for k, reach := range d.Reach(plans[p], plans[1-p]) {
			sets = append(sets, InformationSet{
				Player: answer.PlayerNames[p], Set: k + 1, Name: d.Name(k), Actions: d.ActionNames(k),
				Probabilities: probabilities[p][d.First[k]:d.First[k+1]], Reach: reach, Values: []float64{},
			})
		}
	}
	return sets
}

// WriteJSON writes s as one object on one line.
func (s Solution) WriteJSON(w io.Writer) error {
	return answer.WriteJSON(w, s, len(s.StateLabels)+len(s.RowLabels)+len(s.ColLabels)+len(s.Behaviour)+len(s.RowConstraints)+len(s.ColConstraints) > 0)
}

// WriteCSV writes a line for each pure strategy, or in a tree or a Markov game for each action. A label that a
// spreadsheet would run as a formula gets an apostrophe before it.
func (s Solution) WriteCSV(w io.Writer) error { return s.tables().WriteCSV(w) }

// WriteNPZ writes the strategies, the labels and the certificate as arrays that
// numpy.load reads without pickle. A tree's behaviour is a probability for each sequence.
func (s Solution) WriteNPZ(w io.Writer) error {
	return s.tables().WriteNPZ(w, s.Status, [5]float64{s.Value, s.Lower, s.Upper, s.Gap, s.RelativeGap})
}

func (s Solution) tables() answer.Solution {
	return answer.Solution{
		Format: s.Format, Minimize: s.Minimize, RowStrategy: s.RowStrategy, ColStrategy: s.ColStrategy,
		RowLabels: s.RowLabels, ColLabels: s.ColLabels, Behaviour: convertSets[answer.InformationSet](s.Behaviour), Limits: s.Limits.tables(),
		Markov: answer.Markov(s.MarkovAnswer),
	}
}

func convertSets[To, From InformationSet | answer.InformationSet](sets []From) []To {
	if sets == nil {
		return nil
	}
	converted := make([]To, len(sets))
	for k, set := range sets {
		converted[k] = To(set)
	}
	return converted
}

// ReadSolution reads strategies for the game in f. Beside the files that
// [Solution] writes, it takes what other solvers give:
//
//   - a JSON object or an .npz file with row_strategy and col_strategy, or x and y;
//   - a JSON array of the two strategies;
//   - text with a line for each player, or the NE line of gambit-lp.
//
// In a game tree the strategies are realisation plans, and a behaviour will do in their place.
// A Markov game's policy table goes by names, and may be .xlsx too.
// Every format keeps its [Limits], and only a JSON object fills in the rest. It refuses labels that
// differ from the game's, and leaves the numbers to be checked by their user.
func ReadSolution(ctx context.Context, r io.Reader, f *File) (Solution, error) {
	return readSolution(ctx, r, f, nil)
}

func readSolution(ctx context.Context, r io.Reader, f *File, typed *[2][]string) (s Solution, err error) {
	record := struct { // the raw fields hide those that the reader checks and fills in
		*Solution
		Row  json.RawMessage `json:"row_strategy"`
		Col  json.RawMessage `json:"col_strategy"`
		Sets json.RawMessage `json:"behaviour"`

		States      json.RawMessage `json:"states"`
		Discount    json.RawMessage `json:"discount"`
		Values      json.RawMessage `json:"values"`
		Lowers      json.RawMessage `json:"lowers"`
		Uppers      json.RawMessage `json:"uppers"`
		RowActions  json.RawMessage `json:"row_actions"`
		ColActions  json.RawMessage `json:"col_actions"`
		StateLabels json.RawMessage `json:"state_labels"`
	}{Solution: &s}
	a := answer.Solution{Typed: typed}
	g := answer.Game{Game: f.Game, Markov: (*input.Markov)(f.Markov), Labels: [2][]string{f.RowLabels, f.ColLabels}}
	if err := a.Read(ctx, r, g, &record); err != nil {
		return Solution{}, err
	}
	s.Format, s.Minimize, s.RowStrategy, s.ColStrategy = a.Format, a.Minimize, a.RowStrategy, a.ColStrategy
	s.Behaviour, s.Limits, s.MarkovAnswer = convertSets[InformationSet](a.Behaviour), limitsOf(a.Limits), MarkovAnswer(a.Markov)
	return s, nil
}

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
			all = append(all, exact)
			if exact == nil && err == nil {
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
