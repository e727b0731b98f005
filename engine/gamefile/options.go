package gamefile

import (
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/dgfast/dgfast/engine/gamefile/internal/grid"
	"github.com/dgfast/dgfast/engine/gamefile/internal/input"
	"github.com/dgfast/dgfast/engine/gamefile/internal/list"
	"github.com/dgfast/dgfast/engine/gamefile/internal/number"
)

// Labels says which edges of a table hold labels.
type Labels string

// The choices of labels.
const (
	LabelsAuto Labels = "auto"
	LabelsNone Labels = "none"
	LabelsRows Labels = "rows" // the first column names the rows
	LabelsCols Labels = "cols" // the first row names the columns
	LabelsBoth Labels = "both"
)

// Cells says what a table's cells hold.
type Cells string

// The kinds of cell.
const (
	CellsAuto  Cells = "auto"
	CellsPairs Cells = "pairs" // both players' payoffs
)

// Payoff says what a match log's game pays.
type Payoff string

// The payoffs of a log.
const (
	PayoffRate   Payoff = "rate"   // the share of the matches won, with a tie as half
	PayoffMargin Payoff = "margin" // wins less losses
)

// Edge is a table's rows, or its columns.
type Edge string

// The edges.
const (
	EdgeRows Edge = "rows"
	EdgeCols Edge = "cols"
)

// ErrNoLog matches the error of an option that only a match log can heed.
var ErrNoLog = errors.New("is for a match log; give --matches or --counts too")

// ErrTree matches the error of an option that a game tree cannot heed.
var ErrTree = errors.New("is for matrix games; the only option for reading a game tree is --encoding, for .efg")

// Options settles what a file leaves open. The zero value detects everything.
type Options struct {
	Labels    Labels   // "" means LabelsAuto
	Delimiter rune     // ',', ';', '\t', '|' or ' '; 0 means detect
	Decimal   rune     // '.' or ','; 0 means detect
	Fill      *float64 // the payoff of a blank or dash cell, or a missing pair; nil makes one an error
	Sheet     string   // a workbook's sheet, by name or number; "" means the only one with data
	Range     string   // the cells to read, such as "B2:E5"; "" means all
	Cells     Cells    // "" means CellsAuto
	Diagonal  *float64 // replaces each strategy's payoff against itself; nil keeps them
	Encoding  string   // of text, such as "windows-1251"; "" means detect
	Key       string   // picks among the matrices of a JSON or .npz file; "" means the only one

	// Pairs reads a list. It gives the columns of the row, the column and the payoff,
	// as in "deck,opponent,rate", each by name or by number from 1.
	Pairs string
	// Mirror is what a list's mirrored cells add up to; nil means that all are listed.
	Mirror *float64
	// Matches reads a log. It gives the columns "A,B,RESULT", "WINNER,LOSER" or "A,B,SCORE_A,SCORE_B".
	Matches string
	// Results gives the codes in the column RESULT, as "A_WINS,B_WINS" or "A_WINS,B_WINS,DRAW".
	Results string
	// Counts reads a log from the columns "A,B,WINS,LOSSES" or "A,B,WINS,LOSSES,DRAWS".
	Counts string
	Payoff Payoff // "" means PayoffRate

	// Columns reads only some columns of a table: that of the labels, and then those of the payoffs.
	Columns string
	// DropIncomplete drops the file's rows or columns that lack a payoff; "" makes one an error.
	DropIncomplete Edge
	// Transpose makes the file's columns the rows, after all else.
	Transpose bool

	// Markov lets a file hold a Markov game. It then comes in [File.Markov], and [File.Game] is nil.
	Markov bool
	// Discount says that the file holds a Markov game, and reads a table as its transitions. It replaces an .npz file's own.
	Discount *float64

	// Typed also keeps the payoffs of text as fractions, in [File.Typed].
	Typed bool

	Memory  int64 // the most bytes to use; 0 means what the system has free
	Threads int   // for parsing text; 0 means all cores
	// Progress, if not nil, hears how many bytes of the input have been read, and
	// its size, which is 0 for a stream.
	Progress func(read, size int64)
}

// Validate reports a field of o that has no meaning.
func (o Options) Validate() error {
	for _, n := range []struct {
		flag  string
		value *float64
	}{{"fill", o.Fill}, {"diagonal", o.Diagonal}, {"mirror", o.Mirror}} {
		if n.value != nil && !number.Finite(*n.value) {
			return fmt.Errorf("--%s must be a finite number, not %v", n.flag, *n.value)
		}
	}
	if _, err := grid.ParseArea(o.Range); err != nil {
		return err
	}
	if _, err := input.FindEncoding(o.Encoding); err != nil && o.Encoding != "" {
		return err
	}
	switch {
	case o.Discount != nil && !(*o.Discount >= 0 && *o.Discount <= 1):
		return fmt.Errorf("--discount must be from 0 to 1, not %v", *o.Discount)
	case o.Discount != nil && checkForMarkov(&o, "") != nil:
		return checkForMarkov(&o, "")
	case !slices.Contains([]Labels{"", LabelsAuto, LabelsNone, LabelsRows, LabelsCols, LabelsBoth}, o.Labels):
		return fmt.Errorf("--labels %q is unknown; choose auto, none, rows, cols or both", o.Labels)
	case o.Delimiter != 0 && !strings.ContainsRune(input.Delimiters, o.Delimiter):
		return fmt.Errorf("--delimiter %q is unknown; choose comma, semicolon, tab, bar or space", o.Delimiter)
	case o.Decimal != 0 && o.Decimal != '.' && o.Decimal != ',':
		return fmt.Errorf("--decimal %q is unknown; choose point or comma", o.Decimal)
	case !slices.Contains([]Cells{"", CellsAuto, CellsPairs}, o.Cells):
		return fmt.Errorf("--cells %q is unknown; choose auto or pairs", o.Cells)
	case !slices.Contains([]Payoff{"", PayoffRate, PayoffMargin}, o.Payoff):
		return fmt.Errorf("--payoff %q is unknown; choose rate or margin", o.Payoff)
	case !slices.Contains([]Edge{"", EdgeRows, EdgeCols}, o.DropIncomplete):
		return fmt.Errorf("--drop-incomplete %q is unknown; choose rows or cols", o.DropIncomplete)
	case o.DropIncomplete != "" && o.Fill != nil:
		return errors.New("--fill and --drop-incomplete both say what becomes of a gap; give one")
	}
	return cmp.Or(checkColumns(&o), checkList(&o))
}

// checkColumns checks the options that list columns or codes.
func checkColumns(o *Options) error {
	given := ""
	for _, l := range []struct {
		flag, value, form string
		fewest, most      int
	}{
		{"--pairs", o.Pairs, "three columns; give ROW,COL,PAYOFF", 3, 3},
		{"--matches", o.Matches, "two to four columns; give A,B,RESULT, WINNER,LOSER or A,B,SCORE_A,SCORE_B", 2, 4},
		{"--counts", o.Counts, "four or five columns; give A,B,WINS,LOSSES[,DRAWS]", 4, 5},
		{"--columns", o.Columns, "two or more columns; give LABEL,PAYOFF,PAYOFF,…", 2, math.MaxInt},
	} {
		switch fields := splitList(l.value); {
		case l.value == "":
			continue
		case given != "":
			return fmt.Errorf("%s and %s read different files; give one", given, l.flag)
		case len(fields) < l.fewest || len(fields) > l.most || slices.Contains(fields, ""):
			return fmt.Errorf("%s %q is not %s", l.flag, l.value, l.form)
		}
		given = l.flag
	}
	codes := splitList(o.Results)
	for k, code := range codes {
		codes[k] = list.Code(code)
	}
	slices.Sort(codes)
	switch {
	case o.Results == "":
	case len(splitList(o.Matches)) != 3:
		return errors.New("--results gives the codes of a column; give --matches A,B,RESULT too")
	case len(codes) < 2 || len(codes) > 3 || len(slices.Compact(slices.Clone(codes))) < len(codes):
		return fmt.Errorf("--results %q is not two or three different codes; give A_WINS,B_WINS[,DRAW]", o.Results)
	}
	return nil
}

// setFlags lists the options for a matrix's file that are set.
func setFlags(o *Options) (flags []string) {
	for _, option := range []struct {
		flag string
		set  bool
	}{
		{"--labels", o.Labels != "" && o.Labels != LabelsAuto}, {"--delimiter", o.Delimiter != 0}, {"--decimal", o.Decimal != 0},
		{"--fill", o.Fill != nil}, {"--sheet", o.Sheet != ""}, {"--range", o.Range != ""}, {"--cells", o.Cells == CellsPairs},
		{"--diagonal", o.Diagonal != nil}, {"--encoding", o.Encoding != ""}, {"--key", o.Key != ""},
		{"--pairs", o.Pairs != ""}, {"--matches", o.Matches != ""}, {"--counts", o.Counts != ""}, {"--payoff", o.Payoff != ""},
		{"--columns", o.Columns != ""}, {"--drop-incomplete", o.DropIncomplete != ""}, {"--transpose", o.Transpose},
	} {
		if option.set {
			flags = append(flags, option.flag)
		}
	}
	return flags
}

// checkForTree refuses the options that shape a matrix.
func checkForTree(o *Options, format string) error {
	for _, flag := range setFlags(o) {
		if flag != "--encoding" || format != "efg" {
			return fmt.Errorf("%s %w", flag, ErrTree)
		}
	}
	return nil
}

func checkList(o *Options) error {
	switch isLog := o.Matches+o.Counts != ""; {
	case o.Mirror != nil && o.Pairs == "":
		return errors.New("--mirror is for a list; give --pairs too")
	case o.Payoff != "" && o.Pairs+o.Columns != "":
		return fmt.Errorf("--payoff %w", ErrNoLog)
	case (isLog || o.Pairs != "") && (o.Labels != "" && o.Labels != LabelsAuto || o.Cells == CellsPairs):
		return errors.New("--labels and --cells are for a table, not for --pairs, --matches or --counts; drop one")
	case isLog && o.Fill != nil:
		return errors.New("--fill is not for a match log, where players who never met count as even; drop it")
	case isLog && (o.Transpose || o.DropIncomplete != ""):
		return errors.New("--transpose and --drop-incomplete are for a table or a list, not for a match log; drop one")
	}
	return nil
}

// fieldsOf returns the columns that are picked, or nil for a whole table.
func fieldsOf(o *Options) []string { return splitList(o.Pairs + o.Matches + o.Counts + o.Columns) }

// splitList cuts a list at its commas. An item with a comma of its own is quoted, as in CSV.
func splitList(text string) []string {
	if text == "" {
		return nil
	}
	items, err := csv.NewReader(strings.NewReader(text)).Read()
	if err != nil || !strings.Contains(text, `"`) {
		items = strings.Split(text, ",")
	}
	for k, item := range items {
		items[k] = strings.TrimSpace(item)
	}
	return items
}
