package gamefile_test

import (
	"archive/zip"
	"bytes"
	"context"
	"encoding/binary"
	"io/fs"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/dgfast/dgfast/engine"
	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/gamefile"
	"github.com/dgfast/dgfast/engine/internal/gametest"
)

// checkAnyInput wants one line of error, or a game whose labels fit it and whose
// payoffs, if they came from text, are finite.
func checkAnyInput(t *testing.T, data []byte, o gamefile.Options) {
	o.Memory = 4 << 20
	f, err := gamefile.Read(context.Background(), bytes.NewReader(data), o)
	if err != nil {
		if strings.Contains(err.Error(), "\n") {
			t.Fatalf("an error of several lines: %q", err)
		}
		return
	}
	defer func() { gametest.Must(0, f.Close()) }()
	rows, cols := f.Game.Size()
	if f.RowLabels != nil && len(f.RowLabels) != rows || f.ColLabels != nil && len(f.ColLabels) != cols {
		t.Fatalf("%d×%d with %d and %d labels", rows, cols, len(f.RowLabels), len(f.ColLabels))
	}
	if f.Typed != nil && (len(f.Typed) != rows*cols || slices.Contains(f.Typed, nil)) {
		t.Fatalf("%d×%d with %d typed payoffs", rows, cols, len(f.Typed))
	}
	if s, err := f.Game.Survey(gametest.Machine()); !strings.HasPrefix(f.Format, "np") && (err != nil || math.IsInf(s.Max, 0) || math.IsInf(s.Min, 0)) {
		t.Fatalf("payoffs in [%v, %v]: %v", s.Min, s.Max, err)
	}
}

func fuzzGames(f *testing.F, seeds ...[]byte) {
	for _, seed := range seeds {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, data []byte) { checkAnyInput(t, data, gamefile.Options{}) })
}

func FuzzText(f *testing.F) {
	for _, spell := range spellings {
		f.Add([]byte(spell(plainText)), uint8(0))
		f.Add([]byte(spell(strings.Repeat(labelledText, 4))), uint8(4))
	}
	for _, save := range savings {
		f.Add([]byte(save(labelledText)), uint8(0))
	}
	for _, c := range shapes {
		f.Add([]byte(c.text), uint8(0))
	}
	f.Fuzz(func(t *testing.T, data []byte, choice uint8) {
		o := gamefile.Options{
			Labels:    []gamefile.Labels{"", "none", "rows", "cols", "both"}[choice%5],
			Decimal:   []rune{0, '.', ','}[choice/5%3],
			Delimiter: []rune{0, ',', ';', ' '}[choice/15%4],
			Fill:      []*float64{nil, new(0.5)}[choice/60%2],
			Typed:     choice%7 == 1,
			Diagonal:  map[bool]*float64{true: new(0.0)}[choice >= 120 && choice < 180],
			Range:     map[bool]string{true: "B2:E5"}[choice >= 180],
		}
		checkAnyInput(t, data, o)
	})
}

func FuzzJSON(f *testing.F) {
	seeds := [][]byte{[]byte(jsonText), []byte(`[[1,null],["1/2",true]]`)}
	for _, c := range shapes {
		if strings.ContainsAny(c.text[:1], "[{") {
			seeds = append(seeds, []byte(c.text))
		}
	}
	fuzzGames(f, seeds...)
}

func FuzzLists(f *testing.F) {
	all := slices.Concat(shapes, logs)
	for i, c := range all {
		if c.o.Pairs+c.o.Matches+c.o.Counts+c.o.Columns != "" {
			f.Add([]byte(c.text), uint8(i))
		}
	}
	f.Fuzz(func(t *testing.T, data []byte, choice uint8) {
		o := all[int(choice)%len(all)].o
		if o.Typed = len(data)%2 == 0; o.Pairs+o.Matches+o.Counts+o.Columns == "" {
			o = gamefile.Options{Matches: "1,2,3"}
		}
		checkAnyInput(t, data, o)
	})
}

func FuzzPGN(f *testing.F) {
	fuzzGames(f, []byte(twoGames), []byte(awkwardGames), []byte(strings.ReplaceAll(twoGames, " ", "\u00a0")))
}

func FuzzPrefLib(f *testing.F) {
	fuzzGames(f, []byte(tiedBallots), []byte(oldBallots), []byte("3\n1,7\n2,1984\n3,\n5,5,2\n3,1,{2,3}\n2,3,1\n"), []byte(strings.ReplaceAll(tiedBallots, " ", "\u00a0")))
}

func FuzzNFG(f *testing.F) { fuzzGames(f, []byte(payoffsNFG), []byte(outcomesNFG)) }

// FuzzEFG also wants bounds on uniform play in whatever tree is read.
func FuzzEFG(f *testing.F) {
	for _, seed := range []string{bluffEFG, terseEFG, openSpielEFG, namelessEFG, strings.ReplaceAll(bluffEFG, " ", "\u00a0")} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		checkAnyInput(t, data, gamefile.Options{})
		file, err := gamefile.Read(t.Context(), bytes.NewReader(data), gamefile.Options{Memory: 4 << 20})
		if err != nil {
			return
		}
		defer func() { gametest.Must(0, file.Close()) }()
		if tree, isTree := game.AsTree(file.Game); isTree {
			c, err := engine.Verify(t.Context(), file.Game, uniformPlan(tree.Players[0]), uniformPlan(tree.Players[1]), engine.Options{Threads: 1})
			if err != nil || !(c.Lower <= c.Value && c.Value <= c.Upper) {
				t.Fatalf("%v in [%v, %v]: %v", c.Value, c.Lower, c.Upper, err)
			}
		}
	})
}

func uniformPlan(d *game.Decisions) []float64 {
	behaviour := make([]float64, d.Sequences())
	for k := range d.Sets() {
		for a := d.First[k]; a < d.First[k+1]; a++ {
			behaviour[a] = 1 / float64(d.First[k+1]-d.First[k])
		}
	}
	return d.Plan(behaviour)
}

func FuzzMatrixMarket(f *testing.F) {
	fuzzGames(f, []byte(arrayMTX), []byte(entriesMTX), []byte("%%MatrixMarket matrix array real skew-symmetric\n2 2\n1\n"),
		[]byte("%%MatrixMarket matrix coordinate pattern symmetric\n3 3 2\n2 1\n3 3\n"))
}

func FuzzNPY(f *testing.F) {
	array := npy("'>i2'", "True", "(2, 3)", encoded[int16](binary.BigEndian))
	fuzzGames(f, array, npy("'<f8'", "False", "(3, 2)", encoded[float64](binary.LittleEndian)), zipped(zip.Store, array), sciPyFile("csc"), sciPyFile("coo"), sciPyFile("dia"), sciPyFile("bsr"),
		npy("'<i1'", "False", "(2, 1, 3)", []byte{1, 2, 3, 3, 2, 1}), zipped(zip.Store, array, npy("'<U1'", "False", "(2,)", []byte("a\x00\x00\x00b\x00\x00\x00"))))
}

// FuzzWorkbook mutates a sheet's XML, since a mutated archive fails its checksum.
func FuzzWorkbook(f *testing.F) {
	const sheet = "xl/worksheets/sheet1.xml"
	book := workbook("A1", labelledText+"Sum,=B2+B3,=SUM(C2:C3)^2,=-(Sheet1!$D$2*50%)")
	members := gametest.Must(zip.NewReader(bytes.NewReader(book), int64(len(book))))
	f.Add(gametest.Must(fs.ReadFile(members, sheet)))
	f.Fuzz(func(t *testing.T, xml []byte) {
		var b bytes.Buffer
		w := zip.NewWriter(&b)
		for _, member := range members.File {
			if member.Name != sheet {
				gametest.Must(0, w.Copy(member))
			}
		}
		gametest.Must(gametest.Must(w.CreateHeader(&zip.FileHeader{Name: sheet})).Write(xml))
		gametest.Must(0, w.Close())
		checkAnyInput(t, b.Bytes(), gamefile.Options{Labels: gamefile.LabelsBoth})
	})
}

func FuzzSolution(f *testing.F) {
	for _, seed := range append(otherSolvers, string(written(solution.WriteJSON)), string(written(solution.WriteCSV)), string(written(solution.WriteNPZ))) {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if s, err := readSolution(data); err == nil && (s.RowStrategy == nil || s.ColStrategy == nil) {
			t.Fatal("no error and no strategies")
		}
	})
}

func FuzzLimits(f *testing.F) {
	f.Add([]byte("name,1,2,min,max\ncost,1.5,2,,3\n"))
	f.Add([]byte(";2;;bound\ncost;1,5;<=;3\n"))
	f.Add([]byte(bluffPolicy))
	tree := gametest.Must(gamefile.Read(f.Context(), strings.NewReader(bluffEFG), gamefile.Options{}))
	f.Fuzz(func(t *testing.T, data []byte) {
		o := gamefile.Options{Memory: 4 << 20}
		constraints, _ := gamefile.ReadConstraints(t.Context(), bytes.NewReader(data), 2, nil, o)
		for _, c := range constraints {
			if !(c.Lower <= c.Upper) || len(c.Index) != len(c.Coefficients) || slices.ContainsFunc(c.Index, func(i int) bool { return i < 0 || i > 1 }) {
				t.Fatalf("got %+v", c)
			}
		}
		sets, _ := gamefile.ReadLocks(t.Context(), bytes.NewReader(data), tree, o)
		for _, s := range sets {
			if len(s.Probabilities) != 2 || !s.Locked {
				t.Fatalf("got %+v", s)
			}
		}
	})
}
