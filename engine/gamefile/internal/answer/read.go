package answer

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/gamefile/internal/grid"
	"github.com/dgfast/dgfast/engine/gamefile/internal/headed"
	"github.com/dgfast/dgfast/engine/gamefile/internal/input"
	"github.com/dgfast/dgfast/engine/gamefile/internal/number"
	"github.com/dgfast/dgfast/engine/gamefile/internal/text"
)

// Game is what an answer is read for.
type Game struct {
	Game   game.Game
	Markov *input.Markov // in place of Game
	Labels [2][]string
}

// size returns the lengths of the strategies.
func (g Game) size() (rows, cols int) {
	if g.Markov == nil {
		return g.Game.Size()
	}
	for s, n := range g.Markov.RowActions {
		rows, cols = rows+int(n), cols+int(g.Markov.ColActions[s])
	}
	return rows, cols
}

// realiseIn finds the plans of a behaviour, which only a tree can have.
func (s *Solution) realiseIn(g Game) error {
	if t, isTree := game.AsTree(g.Game); isTree {
		return s.realise(t)
	}
	return g.refuseTreeAnswer()
}

func (g Game) refuseTreeAnswer() error {
	if g.Markov != nil {
		return errors.New("this answer is for a game tree, and the game is a Markov game; give the game that was solved")
	}
	return errors.New("this answer is for a game tree, and the game is a matrix; give the game that was solved")
}

// Read fills in s for the game g. A JSON object is also decoded into record.
func (s *Solution) Read(ctx context.Context, r io.Reader, g Game, record any) error {
	src, err := input.New(ctx, r, input.Settings{})
	if err != nil {
		return err
	}
	defer src.Close()
	if bytes.HasPrefix(src.Head(), []byte(input.ZipMagic)) {
		err = s.readNPZ(src, g)
	} else if src.DecodeText(); bytes.IndexAny(bytes.TrimSpace(src.Head()), "[{") == 0 {
		err = s.readJSON(src, g, record)
	} else {
		err = s.readText(src, g)
	}
	if err == nil && s.Behaviour != nil {
		err = s.realiseIn(g)
	}
	switch {
	case err != nil:
		return src.Explain(err)
	case s.Format > Format:
		return fmt.Errorf("the solution has format %d, and this dgfast reads up to %d; upgrade it", s.Format, Format)
	case s.RowStrategy == nil || s.ColStrategy == nil:
		return errors.New("found no pair of strategies; give row_strategy and col_strategy, or a line of numbers for each player")
	}
	if g.Markov != nil {
		return s.checkMarkov(g.Markov)
	}
	return s.checkLabels(g.Labels)
}

func (s *Solution) checkLabels(labels [2][]string) error {
	for p, want := range labels {
		side := s.sides()[p]
		for i, label := range *side.labels {
			if len(want) == len(*side.labels) && label != want[i] {
				return fmt.Errorf("%s %d is %s here and %s in the game; give the game that was solved, or delete the labels",
					side.name, i+1, input.Quote(label), input.Quote(want[i]))
			}
		}
	}
	return nil
}

func (s *Solution) readJSON(src *input.Source, g Game, record any) error {
	text, err := src.All(0.25)
	if err != nil {
		return err
	}
	object := struct {
		*Solution
		RowWeights []weight `json:"row_strategy"`
		ColWeights []weight `json:"col_strategy"`
		X, Y       []weight
		Exact      struct {
			Row []string `json:"row_strategy"`
			Col []string `json:"col_strategy"`
		}
	}{Solution: s}
	var pair [][]weight
	if bytes.TrimSpace(text)[0] == '{' {
		err = cmp.Or(json.Unmarshal(text, &object), json.Unmarshal(text, record))
		if err == nil && g.Markov != nil {
			err = json.Unmarshal(text, &s.Markov)
		}
	} else if err = json.Unmarshal(text, &pair); len(pair) == 2 {
		object.X, object.Y = pair[0], pair[1]
	}
	if e := object.Exact; err == nil && object.RowWeights == nil && object.X == nil { // the fractions alone
		texts, _ := json.Marshal([][]string{e.Row, e.Col}) // strings cannot fail
		if err = json.Unmarshal(texts, &pair); err == nil {
			object.X, object.Y = pair[0], pair[1]
		}
	}
	if object.RowWeights == nil && object.ColWeights == nil {
		object.RowWeights, object.ColWeights = object.X, object.Y
	}
	s.takeWeights(object.RowWeights, object.ColWeights)
	var syntax *json.SyntaxError
	var kind *json.UnmarshalTypeError
	switch {
	case errors.As(err, &syntax):
		return fmt.Errorf("byte %d: %w; the JSON is damaged or truncated", syntax.Offset, err)
	case errors.As(err, &kind):
		return fmt.Errorf("byte %d: found %s where %s is due; give each strategy as an array of numbers", kind.Offset, kind.Value, kind.Type)
	}
	return err
}

// weight is a probability in JSON: a number, or a fraction in a string.
type weight struct {
	value float64
	text  string
}

func (w *weight) UnmarshalJSON(text []byte) (err error) {
	w.text = strings.Trim(string(text), `"`)
	var ok bool
	if w.value, ok = number.Plain(w.text); !ok {
		if w.value, _, ok = number.Parse(w.text, '.'); !ok {
			return fmt.Errorf("%s is not a probability; give each strategy as an array of numbers", input.Quote(w.text))
		}
	}
	return nil
}

func (s *Solution) takeWeights(strategies ...[]weight) {
	for p, side := range s.sides() {
		for _, w := range strategies[p] {
			*side.strategy = append(*side.strategy, w.value)
			s.noteTyped(p, w.text)
		}
	}
}

func (s *Solution) readText(src *input.Source, g Game) error {
	switch delimiter := headed.Delimiter(src.Head(), isMarkovHeader); {
	case delimiter != 0 && g.Markov == nil:
		return errors.New("this is the policy of a Markov game, and the game is none; give the game that was solved")
	case delimiter != 0:
		_, err := text.Read(src, text.Settings{Delimiter: delimiter, List: true, Threads: 1}, s.openMarkovPolicy(g.Markov))
		return err
	}
	rows, _ := g.size()
	_, isTree := game.AsTree(g.Game)
	lines := input.NewLines(src, text.BatchPerThread)
	read, delimiter := s.addVector, byte(' ')
	for first := true; ; first = false {
		batch, err := lines.Next()
		if err != nil || len(batch) == 0 {
			return err
		}
		if table, rest := findPolicyTable(batch); first && table != nil {
			s.Behaviour, err = table.read(rest, lines)
			return err
		}
		for _, l := range batch {
			if r := text.Split(l, ','); r.Width() == 0 || r.IsComment() {
				continue
			}
			for _, d := range []byte("\t;,") {
				if delimiter == ' ' && bytes.IndexByte(l.Text, d) >= 0 {
					delimiter = d
				}
			}
			r := text.Split(l, delimiter)
			switch r.Cells = r.Cells[:r.Width()]; {
			case slices.Equal(r.Cells, csvHeader):
				read = s.addEntry
			case r.Cell(0) == "NE" && isTree:
				err = fmt.Errorf("line %d: an NE line is read only for a matrix game; give a tree's policy as the table that -o writes", r.Line)
			case r.Cell(0) == "NE" && s.RowStrategy == nil && len(r.Cells) > rows:
				r.Cells = r.Cells[1:]
				if err = s.addVector(r); err == nil {
					s.RowStrategy, s.ColStrategy = s.RowStrategy[:rows], s.RowStrategy[rows:]
					if s.Typed != nil {
						*s.Typed = [2][]string{r.Cells[:rows], r.Cells[rows:]}
					}
				}
			default:
				err = read(r)
			}
			if err != nil {
				return err
			}
		}
	}
}

func probability(r grid.Record, c int) (float64, error) {
	value, _, ok := number.Parse(r.Cell(c), 0)
	if !ok {
		return 0, fmt.Errorf("%s: %s is not a probability; correct it", text.Place(r.Line, c), input.Quote(r.Cell(c)))
	}
	return value, nil
}

// addVector reads a line that holds a whole strategy.
func (s *Solution) addVector(r grid.Record) (err error) {
	v := make([]float64, len(r.Cells))
	for c := range v {
		if v[c], err = probability(r, c); err != nil {
			return err
		}
	}
	for k, p := range s.sides() {
		if *p.strategy == nil {
			s.noteTyped(k, r.Cells...)
			*p.strategy = v
			return nil
		}
	}
	return fmt.Errorf("line %d: this is a third strategy; give one line for each player", r.Line)
}

// addEntry reads a line of the table that WriteCSV writes.
func (s *Solution) addEntry(r grid.Record) error {
	for k, p := range s.sides() {
		if isLimit, err := p.addLimit(r); isLimit {
			return err
		}
		if r.Cell(0) == p.name && r.Cell(1) == strconv.Itoa(len(*p.strategy)+1) {
			weight, err := probability(r, len(csvHeader)-1)
			*p.strategy = append(*p.strategy, weight)
			s.noteTyped(k, r.Cell(len(csvHeader)-1))
			return err
		}
	}
	return fmt.Errorf("line %d: the strategies are out of order; list each player's by rising index, with none left out", r.Line)
}

// noteTyped keeps a player's probabilities as they are typed, if they are wanted.
func (s *Solution) noteTyped(player int, texts ...string) {
	if s.Typed != nil {
		s.Typed[player] = append(s.Typed[player], texts...)
	}
}
