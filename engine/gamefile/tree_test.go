package gamefile_test

import (
	"archive/zip"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/dgfast/dgfast/engine"
	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/gamefile"
	"github.com/dgfast/dgfast/engine/internal/gametest"
)

func floats(values ...float64) []byte {
	return npy("'<f8'", "False", fmt.Sprintf("(%d,)", len(values)), gametest.Must(binary.Append(nil, binary.LittleEndian, values)))
}

// edited replaces some arrays of an .npz file, and drops those that are nil.
func edited(file []byte, changes map[string][]byte) []byte {
	arrays := map[string][]byte{}
	for _, member := range gametest.Must(zip.NewReader(bytes.NewReader(file), int64(len(file)))).File {
		arrays[strings.TrimSuffix(member.Name, ".npy")] = gametest.Must(io.ReadAll(gametest.Must(member.Open())))
	}
	maps.Copy(arrays, changes)
	var b bytes.Buffer
	w := zip.NewWriter(&b)
	for name, data := range arrays {
		if data != nil {
			gametest.Must(gametest.Must(w.Create(name + ".npy")).Write(data))
		}
	}
	gametest.Must(0, w.Close())
	return b.Bytes()
}

func sequenceForm(t *testing.T, g game.Game) []byte {
	return written(func(w io.Writer) error { return gamefile.WriteSparse(t.Context(), w, g) })
}

func TestATreeIsWrittenOnlyAsATree(t *testing.T) {
	bluff := readTree(t, bluffEFG).Game
	for _, g := range []game.Game{bluff, game.Transpose(bluff), readTree(t, efgHead+`t "" 0`).Game} {
		back := readTree(t, string(sequenceForm(t, g))).Game
		want, _ := game.AsTree(g)
		got, isTree := game.AsTree(back)
		if !isTree || got.Range != want.Range || !reflect.DeepEqual(gametest.Of(back), gametest.Of(g)) || !slices.EqualFunc(got.Players[:], want.Players[:],
			func(a, b *game.Decisions) bool {
				return slices.Equal(a.First, b.First) && slices.Equal(a.Parent, b.Parent)
			}) {
			t.Errorf("read %+v, want %+v", got, want)
		}
		if gamefile.WriteNPY(t.Context(), io.Discard, g) == nil || gamefile.WriteCSV(t.Context(), io.Discard, g) == nil {
			t.Error("a tree was written as a matrix")
		}
	}
}

func TestDamagedSequenceForms(t *testing.T) {
	file := sequenceForm(t, readTree(t, bluffEFG).Game)
	for _, c := range []struct {
		array string
		data  []byte
		want  string
	}{
		{"col_parent", nil, "lacks col_parent"},
		{"format", nil, "no sparse payoffs"},
		{"row_first", floats(), "row player's decisions"},
		{"row_first", floats(0, 2, 4), "offsets, from 1"},
		{"row_first", floats(1, 3, 6), "its 5 sequences"},
		{"row_first", floats(1, 9, 5), "set 1"},
		{"row_first", floats(1, 2.5, 5), "row_first[1] is 2.5"},
		{"row_parent", floats(0, -1), "row_parent[1] is -1"},
		{"row_parent", floats(0, 3), "set 1"},
		{"col_first", floats(1, 3)[:135], "col_first"},
		{"payoff_range", floats(math.NaN()), "payoff_range"},
		{"payoff_range", floats(-2, 2), "payoff_range"},
	} {
		wantRefusal(t, string(edited(file, map[string][]byte{c.array: c.data})), gamefile.Options{}, c.want)
	}
	if tree, isTree := game.AsTree(readTree(t, string(edited(file, map[string][]byte{"payoff_range": nil}))).Game); !isTree || tree.Range != 0 {
		t.Errorf("without a range: %+v", tree)
	}
}

func TestATreeHeedsNoOptionForTables(t *testing.T) {
	for _, file := range [][]byte{[]byte(bluffEFG), sequenceForm(t, readTree(t, bluffEFG).Game)} {
		for _, o := range []gamefile.Options{
			{Labels: gamefile.LabelsNone}, {Delimiter: ','}, {Decimal: ','}, {Fill: new(0.0)}, {Sheet: "1"}, {Range: "A1:B2"}, {Cells: gamefile.CellsPairs},
			{Diagonal: new(0.0)}, {Key: "data"}, {Pairs: "1,2,3"}, {Matches: "1,2"}, {Counts: "1,2,3,4"}, {Payoff: gamefile.PayoffRate}, {Columns: "1,2"},
			{DropIncomplete: gamefile.EdgeRows}, {Transpose: true},
		} {
			if _, err := read(file, o); !errors.Is(err, gamefile.ErrTree) {
				t.Errorf("%+v: %v", o, err)
			}
		}
	}
}

const bluffPolicy = `player,set,name,index,action,probability,reach
row,1,high,1,raise,1,0.5
row,1,high,2,give up,0,0.5
row,2,low,1,raise,0.25,0.5
row,2,low,2,give up,0.75,0.5
col,1,raised,1,call,0.5,0.625
col,1,raised,2,fold,0.5,0.625
`

var bluffPlans = [2][]float64{{1, 1, 0, 0.25, 0.75}, {1, 0.5, 0.5}}

func bluffAnswer(f *gamefile.File) gamefile.Solution {
	tree, _ := game.AsTree(f.Game)
	return gamefile.Solution{RowStrategy: bluffPlans[0], ColStrategy: bluffPlans[1], Behaviour: gamefile.NewBehaviour(tree, bluffPlans, bluffPlans)}
}

func wantBluffPlans(t *testing.T, f *gamefile.File, text string) {
	t.Helper()
	s, err := gamefile.ReadSolution(t.Context(), strings.NewReader(text), f)
	if err != nil || !slices.Equal(s.RowStrategy, bluffPlans[0]) || !slices.Equal(s.ColStrategy, bluffPlans[1]) {
		t.Errorf("%.200q: got %v and %v, %v", text, s.RowStrategy, s.ColStrategy, err)
	}
}

func TestPoliciesRoundTripWhateverTheNames(t *testing.T) {
	withValues := strings.NewReplacer("reach\n", "reach,value\n", "\n", ",\n").Replace(bluffPolicy)
	if got := string(written(bluffAnswer(readTree(t, bluffEFG)).WriteCSV)); got != withValues {
		t.Errorf("wrote %s", got)
	}
	for _, name := range []string{"=1+1", "a,b", "two\nlines", `a \"b\"`, `\"`, "(1", "# x", "a;=b", " é\t", "2", "set 2", ""} {
		f := readTree(t, strings.NewReplacer(`"high"`, `"`+name+`"`, `"low"`, `"`+name+`"`, `"raise"`, `"`+name+`"`).Replace(bluffEFG))
		nameless := readTree(t, string(sequenceForm(t, f.Game)))
		for _, s := range []gamefile.Solution{bluffAnswer(f), bluffAnswer(nameless)} {
			for _, write := range []func(io.Writer) error{s.WriteCSV, s.WriteJSON, s.WriteNPZ} {
				wantBluffPlans(t, f, string(written(write)))
				wantBluffPlans(t, nameless, string(written(write)))
			}
			if text := string(written(s.WriteCSV)); strings.Contains(text, ",=") || strings.Contains(text, ";=") || strings.Count(text, "\n") != 7 {
				t.Errorf("a name is more than text in %s", text)
			}
		}
	}
}

func TestPoliciesAsPeopleEditThem(t *testing.T) {
	f, lines := readTree(t, bluffEFG), strings.SplitAfter(bluffPolicy, "\n")
	slices.Reverse(lines[1:])
	for _, text := range []string{
		strings.Join(lines, ""),
		"sep=,\nMy policy; a draft\n\n" + bluffPolicy,
		"\ufeff" + strings.NewReplacer(",", ";", ".", ",", "\n", ";;\r\n").Replace(bluffPolicy) + ";;;;\r\n",
		strings.NewReplacer(",", "\t", "0.25", "25%", "0.75", "3/4", "high", "1-Feb").Replace(bluffPolicy),
		"Note,Probability,Index,Set,Player\n#a,1,1,1,row\n,0,2,1,row\n# a comment\n,.25,1,2.0,row\n,.75,2,2,Row\n,.5,1,1,col\n,.5,2,1,col",
		`{"behaviour": [{"player": "col", "set": 1, "probabilities": [0.5, 0.5]}, {"player": "row", "set": 2, "probabilities": [0.25, 0.75]},
			{"player": "row", "set": 1, "probabilities": [1, -1e-12]}]}`,
		"1 1 0 0.25 0.75\n1 0.5 0.5\n",
	} {
		wantBluffPlans(t, f, text)
	}
}

func TestBadPoliciesAreRefusedAtTheirSet(t *testing.T) {
	f := readTree(t, bluffEFG)
	edit := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(bluffPolicy) }
	answer := bluffAnswer(f)
	object, archive := string(written(answer.WriteJSON)), written(answer.WriteNPZ)
	for text, want := range map[string]string{
		edit("row,2", "# row,2"):                         `row set 2, "low", is left out`,
		edit("row,2,low,1", "# "):                        "line 5: set 2",
		edit("row,2,low,2", "# "):                        "2 actions in the game and 1 here",
		bluffPolicy + "row,1,high,2,give up,0":           "line 8: set 1",
		edit("row,2", "row,3"):                           "no set 3",
		edit("row,2", "row,x"):                           "line 4",
		edit("col,", "Bob,"):                             `no player "Bob"`,
		edit("0.25", "0.3"):                              "sum to 1.05",
		edit("0.25", "0,25"):                             "line 4 has 8 cells",
		edit("0.25", ""):                                 "line 4",
		edit("0.25", "-1", "0.75", "2"):                  "probability -1",
		edit("high", "low", "low", "high"):               `called "low" here`,
		edit("call", "fold", "fold", "call"):             `"fold" as action 1`,
		strings.Replace(object, "[0.5,0.5]", "[1,0]", 1): "col_strategy is not the plan",
		strings.Replace(object, `"set":2`, `"set":1`, 1): "given twice",
		"NE,1,0,1/3,2/3,2/3,1/3":                         "only for a matrix game",
		string(edited(archive, map[string][]byte{"col_behaviour": floats(1, 1, 0)})): "col_strategy is not the plan",
		string(edited(archive, map[string][]byte{"col_behaviour": nil})):             "col_behaviour has 0 entries",
	} {
		if _, err := gamefile.ReadSolution(t.Context(), strings.NewReader(text), f); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	matrix := &gamefile.File{Game: gametest.Random(5, 3, 1).Game()}
	for _, text := range []string{bluffPolicy, object, string(archive)} {
		if _, err := gamefile.ReadSolution(t.Context(), strings.NewReader(text), matrix); err == nil || !strings.Contains(err.Error(), "for a game tree") {
			t.Errorf("against a matrix: %v", err)
		}
	}
}

func FuzzPolicy(f *testing.F) {
	bluff := gametest.Must(gamefile.Read(f.Context(), strings.NewReader(bluffEFG), gamefile.Options{}))
	answer := bluffAnswer(bluff)
	for _, write := range []func(io.Writer) error{answer.WriteCSV, answer.WriteJSON, answer.WriteNPZ} {
		f.Add(written(write))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if s, err := gamefile.ReadSolution(t.Context(), bytes.NewReader(data), bluff); err == nil && s.Behaviour != nil {
			if _, err := engine.Verify(t.Context(), bluff.Game, s.RowStrategy, s.ColStrategy, engine.Options{}); err != nil && !errors.As(err, new(*engine.StrategyError)) {
				t.Fatal(err)
			}
		}
	})
}
