package gamefile_test

import (
	"archive/zip"
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/dgfast/dgfast/engine/gamefile"
	numpy "github.com/dgfast/dgfast/engine/gamefile/internal/npy"
	"github.com/dgfast/dgfast/engine/internal/gametest"
	"github.com/dgfast/dgfast/engine/markov"
)

const (
	transitionsHeader = "state,row_action,col_action,next_state,probability,reward\n"
	transitionsBody   = "home,go,wait,away,0.75,4\nhome,go,wait,,0.25,8\nhome,stay,wait,home,1,0\naway,back,=left,home,1,-1\naway,back,right,away,1,2\n"
)

var twoStates = gamefile.Markov{
	RowActions: []int32{2, 1}, ColActions: []int32{1, 2}, Rewards: []float64{5, 0, -1, 2}, First: []int64{0, 1, 2, 3, 4},
	Next: []int32{1, 0, 0, 1}, Chances: []float64{0.75, 1, 1, 1}, Discount: 0.5,
	StateNames: []string{"home", "away"}, RowActionNames: []string{"go", "stay", "back"}, ColActionNames: []string{"wait", "=left", "right"},
}

var discounted = gamefile.Options{Discount: new(0.5)}

func readMarkov(t *testing.T, data string, o gamefile.Options) *gamefile.File {
	t.Helper()
	f, err := gamefile.Read(t.Context(), strings.NewReader(data), o)
	if err != nil {
		t.Fatalf("%.80q: %v", data, err)
	}
	return f
}

func wantMarkov(t *testing.T, name string, f *gamefile.File, want gamefile.Markov) {
	t.Helper()
	if f.Game != nil || !reflect.DeepEqual(*f.Markov, want) {
		t.Errorf("%s:\ngot  %+v\nwant %+v", name, *f.Markov, want)
	}
}

func asWorkbook(table string) string {
	book := excelize.NewFile()
	for i, line := range strings.Split(table, "\n") {
		cells := strings.Split(line, ",")
		gametest.Must(0, book.SetSheetRow("Sheet1", gametest.Must(excelize.CoordinatesToCellName(1, i+1)), &cells))
	}
	return gametest.Must(book.WriteToBuffer()).String()
}

func asRecords(table string) (text string) {
	lines := strings.Fields(table)
	for _, line := range lines[1:] {
		cells := strings.Split(line, ",")
		for c, key := range strings.Split(lines[0], ",") {
			cells[c] = `"` + key + `":"` + cells[c] + `"`
		}
		text += "{" + strings.Join(cells, ",") + "}\n"
	}
	return text
}

// backwards reverses a table's columns.
func backwards(table string) (text string) {
	for _, line := range strings.Fields(table) {
		cells := strings.Split(line, ",")
		slices.Reverse(cells)
		text += strings.Join(cells, ",") + "\n"
	}
	return text
}

func TestTransitionsAsPeopleSaveThem(t *testing.T) {
	clean := transitionsHeader + transitionsBody
	lines := strings.SplitAfter(transitionsBody, "\n")
	for name, data := range map[string]string{
		"clean":      clean,
		"symbols":    "s,a,b,s',p,r\n" + transitionsBody,
		"words":      "A title\n\nFrom,Player 1's action,Player 2's action,To,Chance,Payoff (EUR)\n" + transitionsBody,
		"backwards":  backwards(clean),
		"interwoven": transitionsHeader + lines[0] + lines[3] + lines[2] + lines[4] + lines[1],
		"European":   strings.NewReplacer(",", ";", ".", ",").Replace(clean),
		"fractions":  strings.NewReplacer("0.75", "3/4", "0.25", "25%").Replace(clean),
		"spaces":     strings.ReplaceAll(strings.ReplaceAll(clean, ",,", ",-,"), ",", " "),
		"Markdown":   strings.ReplaceAll(transitionsHeader+"--,--,--,--,--,--\n"+transitionsBody, ",", " | "),
		"workbook":   asWorkbook(clean),
		"JSON Lines": asRecords(clean),
	} {
		f := readMarkov(t, data, discounted)
		wantMarkov(t, name, f, twoStates)
		if f.Warnings != nil {
			t.Errorf("%s: %v", name, f.Warnings)
		}
		if _, err := gamefile.Read(t.Context(), strings.NewReader(data), gamefile.Options{Markov: true}); !errors.Is(err, gamefile.ErrNoDiscount) {
			t.Errorf("%s, without a discount: %v", name, err)
		}
	}
	wantRefusal(t, "s,a,b,next,p,r\n0,0,0,0,1,1\n0,0,1,0,1,2\n", gamefile.Options{}, "give --discount")
}

func TestADecisionProcessFromPandas(t *testing.T) {
	f := readMarkov(t, ",state,action,next_state,reward,done\n0,1,0,2.0,1,False\n1,2,0,,2,False\n2,2,1,1.0,3,True\n", discounted)
	wantMarkov(t, "pandas", f, gamefile.Markov{
		RowActions: []int32{1, 2}, ColActions: []int32{1, 1}, Rewards: []float64{1, 2, 3}, First: []int64{0, 1, 1, 1}, Next: []int32{1}, Chances: []float64{1},
		Discount: 0.5, StateNames: []string{"1", "2"}, RowActionNames: []string{"0", "0", "1"},
	})
}

func TestAccentsInEitherFormAreOneName(t *testing.T) {
	if f := readMarkov(t, "state,action,next,reward\ncaf\u00e9,a,cafe\u0301,1\ncafe\u0301,b,,2\n", discounted); !slices.Equal(f.Markov.StateNames, []string{"café"}) {
		t.Errorf("the states are %q", f.Markov.StateNames)
	}
}

func TestDoubtfulTransitionsGetWarnings(t *testing.T) {
	for want, data := range map[string]string{
		`end the game: "hmoe"`: transitionsHeader + "home,a,b,hmoe,1,1\n",
		`line 2: state "s", actions "a" and "b": the chances sum to 0.99`: transitionsHeader + "s,a,b,s,0.99,1\n",
		`"attacker" is taken for the row player`:                          "state,attacker,defender,next,p,reward\ns,a,b,s,1,1\n",
		`the column "prb" is not read`:                                    "state,action,next,prb,reward\ns,a,s,1,1\n",
		`no line leads to these states: "S"`:                              "state,action,next,reward\ns,a,s,1\nS,b,s,2\n",
		gamefile.CostAdvice:                                               "state,action,next,cost\ns,a,s,1\n",
	} {
		if got := readMarkov(t, data, discounted).Warnings; len(got) != 1 || !strings.Contains(got[0], want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestFaultyTransitionsAreRefused(t *testing.T) {
	for lines, parts := range map[string][]string{
		"s,a,b,s,-0.1,0\n":                        {`line 2: state "s", actions "a" and "b": the probability is -0.1`},
		"s,a,b,s,0.6,0\ns,a,b,,0.5,0\n":           {`line 3: state "s", actions "a" and "b"`, "from line 2 on, sum to 1.1"},
		"s,a,b,s,1,0\ns,a,d,s,1,0\ns,c,d,s,1,0\n": {`state "s", actions "c" and "b": there is no line`, "line 2"},
		"s,a,b,,0,5\n":                            {"line 2", "never paid"},
		"s,a,b,S,1,0\n":                           {`line 2, column 4: the next state "S" has no lines, but "s" has`},
		"s,a,b,s,1,0\n,a,c,s,1,0\n":               {"line 3, column 1: the state is missing"},
		"s,a,b,s,1,0\ns,,c,s,1,0\n":               {"line 3", "both blank and named actions for player 1"},
		"s,a,b,s,1,\n":                            {"the reward is missing", "--fill 0"},
		"s,a,b,s,0,5,1\n":                         {"line 2 has 7 cells"},
		"":                                        {"only a header"},
	} {
		wantRefusal(t, transitionsHeader+lines, discounted, parts...)
	}
	wantRefusal(t, "1,2\n3,4\n", discounted, "no header", "next_state")
	wantRefusal(t, "state,action,next,p,chance,r\n", discounted, `"p" and "chance" both head the probability`)
	wantRefusal(t, `[{"s":1,"a":1,"next":1,"r":1},{"s":1,"a":2,"next":1,"r":1,"done":true}]`, discounted, `record 2 has the field "done"`)
	wantRefusal(t, transitionsHeader, gamefile.Options{Discount: new(0.5), Transpose: true}, "--transpose is not for a Markov game")
	wantRefusal(t, transitionsHeader, gamefile.Options{Discount: new(99.0)}, "from 0 to 1")
}

func packed[T uint8 | int16 | int32 | int64 | float32](descr string, order binary.ByteOrder, values ...T) []byte {
	return gametest.Must(binary.Append(numpy.Preamble(descr, len(values)), order, values))
}

// markovArchive returns twoStates as a compressed .npz file, with some arrays replaced, or left out for nil.
func markovArchive(t *testing.T, changes map[string][]byte) string {
	var plain, changed bytes.Buffer
	gametest.Must(0, gamefile.WriteMarkov(t.Context(), &plain, twoStates))
	arrays, out := map[string][]byte{}, zip.NewWriter(&changed)
	for _, member := range gametest.Must(zip.NewReader(bytes.NewReader(plain.Bytes()), int64(plain.Len()))).File {
		arrays[strings.TrimSuffix(member.Name, ".npy")] = gametest.Must(io.ReadAll(gametest.Must(member.Open())))
	}
	for name, data := range changes {
		arrays[name] = data
	}
	for name, data := range arrays {
		if data != nil {
			gametest.Must(gametest.Must(out.Create(name + ".npy")).Write(data))
		}
	}
	gametest.Must(0, out.Close())
	return changed.String()
}

func TestMarkovArchives(t *testing.T) {
	small := func(values ...uint8) []byte { return packed("|u1", binary.LittleEndian, values...) }
	single := func(values ...float32) []byte { return packed("<f4", binary.LittleEndian, values...) }
	format := func(name string) []byte { return append(numpy.Preamble("|S3"), name...) }
	wanted := gamefile.Options{Markov: true}
	for name, changes := range map[string]map[string][]byte{
		"as written":  nil,
		"other types": {"indptr": packed[int32](">i4", binary.BigEndian, 0, 1, 2, 3, 4), "indices": small(1, 0, 0, 1), "row_actions": single(2, 1), "data": single(0.75, 1, 1, 1)},
		"csc":         {"format": format("csc"), "indptr": small(0, 2, 4), "indices": small(1, 2, 0, 3), "data": single(1, 1, 0.75, 1)},
		"coo":         {"format": format("coo"), "row": small(3, 2, 1, 0), "col": small(1, 0, 0, 1), "data": single(1, 1, 1, 0.75)},
	} {
		wantMarkov(t, name, readMarkov(t, markovArchive(t, changes), wanted), twoStates)
	}
	wantMarkov(t, "another discount", readMarkov(t, markovArchive(t, map[string][]byte{"discount": single(1)}), discounted), twoStates)
	for want, changes := range map[string]map[string][]byte{
		"give --discount":             {"discount": nil},
		"lacks the array col_actions": {"col_actions": nil},
		"indices: entry 1 is 4.29496": {"indices": packed[int64]("<i8", binary.LittleEndian, 1, 1<<32, 0, 1)},
		"row_actions[1] is 0":         {"row_actions": small(3, 0)},
		"the shape [4 3]":             {"shape": small(4, 3)},
		"do not fit":                  {"format": format("coo"), "row": small(9, 2, 1, 0), "col": small(1, 0, 0, 1)},
		"of memory":                   {"rewards": numpy.Preamble("<f8", 1<<50)},
	} {
		wantRefusal(t, markovArchive(t, changes), wanted, want)
	}
	if _, err := gamefile.Read(t.Context(), strings.NewReader(markovArchive(t, nil)), gamefile.Options{}); !errors.Is(err, gamefile.ErrMarkov) {
		t.Errorf("where no Markov game is wanted: %v", err)
	}
}

func TestMarkovAnswersReadBack(t *testing.T) {
	s := gamefile.Solution{
		RowStrategy: []float64{0.25, 0.75, 1}, ColStrategy: []float64{1, 0.125, 0.875}, RowLabels: twoStates.RowActionNames, ColLabels: twoStates.ColActionNames,
		MarkovAnswer: gamefile.MarkovAnswer{
			States: 2, Discount: new(0.0), Values: []float64{2, 5}, Lowers: []float64{1, 4}, Uppers: []float64{3, 6},
			RowActions: twoStates.RowActions, ColActions: twoStates.ColActions, StateLabels: twoStates.StateNames,
		},
	}
	written := func(write func(io.Writer) error) string {
		var b strings.Builder
		gametest.Must(0, write(&b))
		return b.String()
	}
	table, f := written(s.WriteCSV), &gamefile.File{Markov: &twoStates}
	lines := strings.SplitAfter(table, "\n")
	if lines[5] != "away,col,'=left,0.125,5,4,6,1,0\n" {
		t.Errorf("the table is\n%s", table)
	}
	slices.Sort(lines[1:])
	for name, data := range map[string]string{
		"JSON": written(s.WriteJSON), "npz": written(s.WriteNPZ), "CSV": table, "sorted": strings.Join(lines, ""), "backwards": backwards(table),
		"workbook": asWorkbook(table), "dates": strings.ReplaceAll(table, "away", "02-Jan"),
		"by hand": "state;player;action;probability\naway;col;right;7/8\naway;col;=left;1/8\nhome;row;go;0,25\nhome;row;stay;75%\n",
	} {
		back, err := gamefile.ReadSolution(t.Context(), strings.NewReader(data), f)
		if err != nil || !slices.Equal(back.RowStrategy, s.RowStrategy) || !slices.Equal(back.ColStrategy, s.ColStrategy) {
			t.Errorf("%s: %v and %v, %v", name, back.RowStrategy, back.ColStrategy, err)
		}
		if (name == "JSON" || name == "npz") && !reflect.DeepEqual(back.MarkovAnswer, s.MarkovAnswer) {
			t.Errorf("%s: %+v", name, back.MarkovAnswer)
		}
	}
	s.StateLabels = []string{"away", "home"}
	for want, data := range map[string]string{
		`state 0 is "away" here`: written(s.WriteJSON), "which goes by names": written(s.WriteNPZ), `line 2: the game has no state "hmoe"`: strings.Replace(table, "home", "hmoe", 1),
		`has the action "go" twice`: table + "home,row,go,0,,,,,\n", `in state "home" the row player has probabilities that sum to 1.25`: strings.Replace(table, "0.25", "0.5", 1),
	} {
		if _, err := gamefile.ReadSolution(t.Context(), strings.NewReader(data), f); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func FuzzTransitions(f *testing.F) {
	f.Add(transitionsHeader + transitionsBody)
	f.Add(asRecords(transitionsHeader + transitionsBody))
	f.Fuzz(func(t *testing.T, data string) {
		file, err := gamefile.Read(t.Context(), strings.NewReader(data), gamefile.Options{Discount: new(0.5), Memory: 4 << 20})
		if err != nil || file.Format == "npz" {
			return
		}
		if _, err := markov.New(t.Context(), markov.Arrays(*file.Markov)); err != nil && !strings.Contains(err.Error(), "the reward is") {
			t.Fatalf("the reader lets through what the engine refuses: %v", err)
		}
	})
}
