package gamefile

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"

	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/gamefile/internal/efg"
	"github.com/dgfast/dgfast/engine/gamefile/internal/grid"
	"github.com/dgfast/dgfast/engine/gamefile/internal/headed"
	"github.com/dgfast/dgfast/engine/gamefile/internal/input"
	"github.com/dgfast/dgfast/engine/gamefile/internal/jsonfile"
	"github.com/dgfast/dgfast/engine/gamefile/internal/list"
	"github.com/dgfast/dgfast/engine/gamefile/internal/mtx"
	"github.com/dgfast/dgfast/engine/gamefile/internal/nfg"
	"github.com/dgfast/dgfast/engine/gamefile/internal/npy"
	"github.com/dgfast/dgfast/engine/gamefile/internal/pgn"
	"github.com/dgfast/dgfast/engine/gamefile/internal/preflib"
	"github.com/dgfast/dgfast/engine/gamefile/internal/text"
	"github.com/dgfast/dgfast/engine/gamefile/internal/transitions"
	"github.com/dgfast/dgfast/engine/gamefile/internal/xlsx"
)

var (
	nfgStart  = regexp.MustCompile(`^\s*NFG\s+\S+\s+\S\s*"`)
	efgStart  = regexp.MustCompile(`^\s*EFG\s+2\s`)
	mtxStart  = regexp.MustCompile(`(?i)^\s*%%?MatrixMarket\s`)
	jsonStart = regexp.MustCompile(`^\s*(\{\s*["}]|\[\s*([\[\]{]|$|([-+.\deE]+|"[^"]*")\s*[,\]]))`)
	// bracketedPairs is a table whose first cell only looks like JSON.
	bracketedPairs = regexp.MustCompile(`^\s*\[[^\[\]\n]*\][ \t,;|]+\[`)
)

// reader hands a source to the package for its format.
type reader struct {
	src *input.Source
	Options
	area grid.Area
}

// read recognises the format, and reads it.
func (r reader) read() (format string, g *input.Game, err error) {
	src := r.src
	switch head := src.Head(); {
	case bytes.HasPrefix(head, []byte(npy.Magic)):
		g, err = npy.Read(src)
		return "npy", g, err
	case bytes.HasPrefix(head, []byte(input.ZipMagic)):
		return r.readZip()
	case refuseForeign(head) != nil:
		return "", nil, refuseForeign(head)
	}
	src.DecodeText()
	head, more := src.Opening()
	switch {
	case len(head) == 0:
		return "", nil, errors.New("the file is empty; give a table of payoffs")
	case bytes.IndexByte(src.Head(), 0) >= 0:
		return "", nil, errors.New("this is binary data in no known format; save the payoffs as .npy, .xlsx or CSV")
	case nfgStart.Match(head):
		g, err = nfg.Read(src, r.Typed)
		return "nfg", g, err
	case efgStart.Match(head):
		g, err = efg.Read(src, r.Threads)
		return "efg", g, err
	case mtxStart.Match(head):
		g, err = mtx.Read(src, r.Typed)
		return "mtx", g, err
	case pgn.Is(head):
		g, err = pgn.Read(src, r.listSettings())
		return "pgn", g, err
	case preflib.Is(head, more):
		g, err = preflib.Read(src, r.listSettings())
		return "preflib", g, err
	case jsonStart.Match(head) && !bracketedPairs.Match(head):
		s := jsonfile.Settings{Key: r.Key, Fields: fieldsOf(&r.Options), Pairs: r.Cells == CellsPairs}
		if r.Discount != nil {
			s.Fields, s.Whole = []string{"state"}, true
		}
		g, err = jsonfile.Read(src, s, r.opener())
		return "json", g, err
	case r.Discount != nil:
		delimiter := cmp.Or(byte(r.Delimiter), headed.Delimiter(head, transitions.MayBeHeader))
		g, err = text.Read(src, text.Settings{Delimiter: delimiter, List: true, Cut: r.Range != "", Threads: r.Threads}, r.opener())
		return "text", g, err
	case r.guessesTable() && headed.Delimiter(head, transitions.IsHeader) != 0:
		return "", nil, transitions.ErrUnasked
	}
	if fieldsOf(&r.Options) == nil && r.Range == "" {
		if err := refuseDamaged(head); err != nil {
			return "", nil, err
		}
	}
	g, err = text.Read(src, text.Settings{Delimiter: byte(r.Delimiter), List: fieldsOf(&r.Options) != nil, Cut: r.Range != "", Threads: r.Threads}, r.area.Within(r.builder))
	return "text", g, err
}

func (r reader) readZip() (format string, g *input.Game, err error) {
	a, err := input.OpenArchive(r.src)
	if err != nil {
		return "", nil, err
	}
	if xlsx.Is(a) {
		g, err = xlsx.Read(r.src, a, r.Sheet, r.area, r.opener())
		return "xlsx", g, err
	}
	switch wanted := r.Markov || r.Discount != nil; {
	case !npy.IsMarkov(a), !wanted && r.Key != "":
		g, err = npy.ReadArchive(r.src, a, r.Key)
	case wanted:
		g, err = npy.ReadMarkov(r.src, a)
	default:
		err = ErrMarkov
	}
	return "npz", g, err
}

// guessesTable reports whether the user has left open what a table's columns hold.
func (r reader) guessesTable() bool {
	return fieldsOf(&r.Options) == nil && (r.Labels == "" || r.Labels == LabelsAuto)
}

// opener is builder within the range. Where nothing says what a table holds, it refuses one of transitions.
func (r reader) opener() grid.Opener {
	if r.Discount == nil && r.guessesTable() {
		return r.area.Within(transitions.Refusing(r.builder))
	}
	return r.area.Within(r.builder)
}

func (r reader) listSettings() list.Settings {
	return list.Settings{
		Columns: fieldsOf(&r.Options), Results: splitList(r.Results), Mirror: r.Mirror, Fill: r.Fill, Diagonal: r.Diagonal,
		Margin: r.Payoff == PayoffMargin, Incomplete: input.Edge(r.DropIncomplete), Decimal: byte(r.Decimal), Typed: r.Typed, Memory: r.Memory,
	}
}

// builder returns what turns cells into a game.
func (r reader) builder(d grid.Dialect) (grid.Builder, error) {
	switch s := r.listSettings(); {
	case r.Discount != nil:
		return transitions.Open(transitions.Settings{Decimal: byte(r.Decimal), Fill: r.Fill, Memory: r.Memory})(d)
	case r.Pairs != "":
		return list.NewPairs(d, s), nil
	case r.Matches != "":
		return list.NewMatches(d, s), nil
	case r.Counts != "":
		return list.NewCounts(d, s), nil
	case r.Columns != "":
		return list.NewColumns(d, s.Columns, grid.Labels(r.Labels), r.table), nil
	}
	return r.table(d)
}

func (r reader) table(d grid.Dialect) (grid.Builder, error) {
	return grid.NewTable(r.src, d, grid.Settings{
		Labels: grid.Labels(r.Labels), Decimal: byte(r.Decimal), Fill: r.Fill, Diagonal: r.Diagonal, Pairs: r.Cells == CellsPairs,
		Incomplete: input.Edge(r.DropIncomplete), Typed: r.Typed,
	})
}

// review refuses options that the format has ignored, and does what is the same for all.
func (r reader) review(format string, g *input.Game) error {
	const anyCells = "text, workbooks and JSON"
	ofCells, isLog := slices.Contains([]string{"text", "xlsx", "json", "frame"}, format), g.Meetings != nil
	if g.Markov == nil && r.Discount != nil {
		return fmt.Errorf("--discount is for a Markov game, and this %s file holds none; drop it", format)
	}
	if g.Markov != nil {
		if err := checkForMarkov(&r.Options, format); err != nil {
			return err
		}
	}
	if _, isTree := game.AsTree(g.Game); isTree {
		return checkForTree(&r.Options, format)
	}
	if r.Payoff != "" && !isLog {
		return fmt.Errorf("--payoff %w", ErrNoLog)
	}
	for _, option := range []struct {
		flag, purpose string
		ignored       bool
	}{
		{"--sheet", "workbooks", r.Sheet != "" && format != "xlsx"},
		{"--key", "JSON and .npz", r.Key != "" && format != "json" && format != "npz"},
		{"--encoding", "text", r.Encoding != "" && (format == "xlsx" || format == "npy" || format == "npz")},
		{"--range", "tables", r.Range != "" && !ofCells}, {"--cells", "tables", r.Cells == CellsPairs && !ofCells},
		{"--pairs", anyCells, r.Pairs != "" && !ofCells}, {"--matches", anyCells, r.Matches != "" && !ofCells},
		{"--counts", anyCells, r.Counts != "" && !ofCells}, {"--columns", anyCells, r.Columns != "" && !ofCells},
		{"--drop-incomplete", anyCells, r.DropIncomplete != "" && !ofCells},
		{"--fill", "tables and lists", r.Fill != nil && isLog}, {"--transpose", "tables and lists", r.Transpose && isLog},
	} {
		if option.ignored {
			return fmt.Errorf("%s is for %s, and this is %s; drop it", option.flag, option.purpose, format)
		}
	}
	if g.Markov != nil {
		return r.reviewMarkov(g)
	}
	if r.Diagonal != nil && (!ofCells || isLog) {
		g.Mapped = false
		if err := setDiagonal(g, *r.Diagonal, r.Memory); err != nil {
			return err
		}
	}
	if reviewMirror(g, r.Diagonal == nil); r.src.Guessed {
		reviewLabels(g, g.RowLabels, g.ColLabels)
	}
	if r.Transpose {
		transpose(g)
	}
	return nil
}

func transpose(g *input.Game) {
	rows, cols := g.Game.Size()
	typed := slices.Clone(g.Typed)
	for at, payoff := range typed {
		g.Typed[at%cols*rows+at/cols] = payoff
	}
	g.Game, g.RowLabels, g.ColLabels, g.Reading = game.Transpose(g.Game), g.ColLabels, g.RowLabels, append(g.Reading, "transposed")
}
