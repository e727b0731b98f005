package gamefile_test

import (
	"archive/zip"
	"bytes"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"math/big"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/japanese"
	"pgregory.net/rapid"

	"github.com/dgfast/dgfast/engine/gamefile"
	"github.com/dgfast/dgfast/engine/internal/gametest"
)

type (
	options = gamefile.Options
	payoffs = gametest.Payoffs
)

var (
	ab, xy   = []string{"a", "b"}, []string{"x", "y"}
	four     = payoffs{{1, 2}, {4, 3}}
	named    = content{four, ab, xy}
	bare     = content{payoffs: four}
	skew     = content{payoffs: payoffs{{1, -2}, {-1, 3}}}
	twoToOne = content{payoffs{{0.5, 0.75}, {0.25, 0.5}}, ab, ab}
)

type shape struct {
	text string
	o    options
	want content
	says string
}

// shapes gives files with what they hold and a part of their warning, or else with a
// part of their refusal.
var shapes = []shape{
	{text: "(1,-1) (-2,2)\n(-1,1) (3,-3)\n", want: skew},
	{text: "(1, -1),(-2, 2)\n(-1, 1),(3, -3)\n", want: skew},
	{text: "[1, -1] [-2, 2]\n[-1, 1] [3, -3]\n", want: skew},
	{text: "1,-1;-2,2\n-1,1;3,-3\n", want: skew},
	{text: "1,-1 -2,2\n-1,1 3,-3\n", want: skew},
	{text: "\tx\ty\na\t1, 4\t2, 3\nb\t4, 1\t3, 2\n", want: named},
	{text: "(0,5; 0,5)\t(1; 0)\n(0; 1)\t(0,25; 0,75)\n", want: content{payoffs: payoffs{{0.5, 1}, {0, 0.25}}}},
	{text: "[[[1,-1],[-2,2],[0,0]],[[-1,1],[3,-3],[0,0]]]", want: content{payoffs: payoffs{{1, -2, 0}, {-1, 3, 0}}}},
	{text: "[[[1,2],[4,3]],[[9,8],[6,7]]]", want: bare},
	{text: "1,9\t2,8\n4,6\t3,7\n", says: "--cells pairs or --decimal"},
	{text: "1,-1;-2,2\n-1,1;3,-4\n", says: "sum of -1"},
	{text: ",\"(2,0)\",\"(1,1)\"\n\"(2,0)\",1,2\n\"(1,1)\",4,3\n", want: content{four, []string{"(2,0)", "(1,1)"}, []string{"(2,0)", "(1,1)"}}},

	{text: "0 0 5\n0 1 -2\n1 0 3\n1 1 7\n", says: "--pairs 1,2,3"},
	{text: "i;j;v\n2;1;5\n1;2;3\n1;1;4\n2;2;8\n", says: "--pairs i,j,v"},
	{text: "a,x,1\na,y,2\nb,x,4\nb,y,3\n", says: "--pairs 1,2,3"},
	{text: "loser,winner\na,b\nb,c\na,c\n", says: "--matches winner,loser"},
	{text: "white,black,result\na,b,1-0\nb,a,1/2-1/2\n", says: "--matches white,black,result"},
	{text: `[{"p":"a","q":"b","won":"a"},{"p":"b","q":"a","won":"a"}]`, says: "--matches p,q,won"},
	{text: "0 0 5\n0 1 -2\n1 0 3\n1 1 7\n", o: options{Labels: "none"}, want: content{payoffs: payoffs{{0, 0, 5}, {0, 1, -2}, {1, 0, 3}, {1, 1, 7}}}},
	{text: "Season 4\nRow;Col;v\na;x;0,5\na;x;1,5\na;y;2\nb;x;4\nb;y;3\n", o: options{Pairs: "row,col,v"}, want: named, says: "averaged"},
	{text: "a x 1\na y 2\nb x 4\n", o: options{Pairs: "1,2,3"}, says: `"b" against "y" is missing`},
	{text: "a x 1\na y 2\nb x 4\n", o: options{Pairs: "1,2,3", Fill: new(3.0)}, want: named},
	{text: "a,x,oops\na,y,2\nb,x,4\nb,y,3\n", o: options{Pairs: "1,2,3", Fill: new(0.0)}, says: "oops"},
	{text: "a,b,c\nx,y,1\n", o: options{Pairs: "a,b,payoff"}, says: `"a", "b", "c"`},
	{text: `{"r":["a","a","b","b"],"c":["x","y","x","y"],"v":[1,2,4,3]}`, o: options{Pairs: "r,c,v"}, want: named},
	{text: "a,b,0.75\n", o: options{Pairs: "1,2,3", Mirror: new(1.0)}, want: twoToOne},
	{text: "a,b,1-0\nb,a,½-½\na,a,draw\n", o: options{Matches: "1,2,3"}, want: twoToOne, says: "against itself"},
	{text: "home,away,r\na,b,home\nhome,away,r\nb,a,Tie (both bad)\n", o: options{Matches: "1,2,3"}, want: twoToOne},
	{text: "a\tb\t0.9\nb\ta\t0.4\n", o: options{Matches: "1,2,3"}, want: twoToOne},
	{text: "Winner|Loser\na|b\na|b\nb|a\na|b\n", o: options{Matches: "1,2"}, want: twoToOne},
	{text: "2,1,2\n1,2,1\n1,2,2\n2,1,2\n", o: options{Matches: "1,2,3"}, want: content{twoToOne.payoffs, []string{"2", "1"}, []string{"2", "1"}}},
	{text: "2,1,1\n2,1,0\n2,1,1\n2,1,1\n", o: options{Matches: "1,2,3"}, want: content{twoToOne.payoffs, []string{"2", "1"}, []string{"2", "1"}}, says: "--results"},
	{text: "0,1,1\n0,1,1\n", o: options{Matches: "1,2,3"}, says: "score or the winner's number"},
	{text: "a,b,a\na,b,c\n", o: options{Matches: "1,2,3"}, says: "line 2, column 3"},
	{text: `{"log":[{"m":{"a":"a","b":"b"},"s":1},{"s":0.5,"m":{"a":"b","b":"a"}}]}`, o: options{Matches: "m.a,m.b,s"}, want: twoToOne},

	{text: ",x,y,Max,Mean\na,1,2,2,1.5\nb,4,3,4,3.5\nTotal,5,5,,\n", want: named, says: "--range"},
	{text: ";x;y;z;Mittelwert\na;1;2;4;2,33\nb;4;3;1;2,67\n", want: content{payoffs{{1, 2, 4}, {4, 3, 1}}, ab, []string{"x", "y", "z"}}, says: "averages"},
	{text: "1,2\n4,3\n0,7\n4,7\n", want: content{payoffs: payoffs{{1, 2}, {4, 3}, {0, 7}, {4, 7}}}, says: "kept as a strategy"},
	{text: "a,1,2\nb,4,3\nMax,0,9\n", want: content{payoffs{{1, 2}, {4, 3}, {0, 9}}, []string{"a", "b", "Max"}, nil}},
	{text: ",x,y\na,1,2\nb,4,3\nsum,5,5\n", o: options{Range: "A1:C3"}, want: named},
	{text: "1,2,,40\n4,3,,12\n", o: options{Fill: new(0.0)}, says: "--range"},
	{text: "0,60,30\n40,0,80\n70,20,0\n", want: content{payoffs: payoffs{{0, 60, 30}, {40, 0, 80}, {70, 20, 0}}}, says: "--diagonal 50"},
	{text: ",b,a\na,0.75,X\nb,,0.25\n", o: options{Diagonal: new(0.5)}, want: content{payoffs{{0.75, 0.5}, {0.5, 0.25}}, ab, []string{"b", "a"}}},
	{text: "1,2,3\n4,5,7\ngood,bad,poor\n", says: "good"},
	{text: "1,2\n#ЗНАЧ!,3\n5,6\n", says: "#ЗНАЧ!"},
	{text: "#XY,1\n1,2\n4,3\n", says: "#XY"},
	{text: "#9,9\n1,2\n4,3\n", want: bare},
	{text: "-1 1/2;１２\n2½;1 000/4\n", want: content{payoffs: payoffs{{-1.5, 12}, {2.5, 250}}}},
	{text: gametest.Must(japanese.ShiftJIS.NewEncoder().String("表,1,2\n裏,4,3\n")), o: options{Encoding: "cp932"}, want: content{four, []string{"表", "裏"}, nil}},

	{text: "Text.\n\n```\n vs | `x` | __y__\n--- | :-: | ---\n a | **1** | 2\n [b](u) | 4 | *3*\n```\nMore | text\n", want: named},
	{text: "| 1 | 2 |\n|-|-|\n| 1 | 2 |\n| 4 | 3 |\n", o: options{Labels: "cols"}, want: content{four, nil, []string{"1", "2"}}},
	{text: "|x|y|\n|--|--|\n|1|2|\n\n|x|y|\n|--|--|\n|4|3|\n", says: "--range"},
	{text: "|x|y|\n|--|--|\n|1|2|\n\n|x|y|\n|--|--|\n|4|3|\n", o: options{Range: "A5:B7"}, want: content{payoffs{{4, 3}}, nil, xy}},
	{text: `{"a":{"x":1,"y":2},"b":{"y":3,"x":4}}`, want: named},
	{text: `{"a":{"b":0.75},"b":{"a":0.25}}`, o: options{Diagonal: new(0.5)}, want: twoToOne},
	{text: `{"columns":["x","y"],"index":["a","b"],"data":[[1,2],[4,3]]}`, want: named},
	{text: `{"v":1,"game":{"names":["a","b"],"matrix":[[0.5,0.75],[0.25,0.5]]}}`, want: twoToOne},
	{text: `[{"name":"a","x":1,"y":2},{"name":"b","x":4,"y":3}]`, want: named},
	{text: "[1,2]\n[4,3]\n", want: bare},
	{text: `{"a":{"x":1,"y":NaN}}`, says: `"a" against "y"`},
	{text: `{"m":[[1]]}`, o: options{Key: "n"}, says: `one of "m"`},
}

func TestShapes(t *testing.T) {
	for _, c := range slices.Concat(shapes, logs) {
		if c.want.payoffs == nil {
			wantRefusal(t, c.text, c.o, c.says)
			continue
		}
		wantContent(t, c.text, []byte(c.text), c.o, c.want)
		c.o.Typed = true
		f, err := gamefile.Read(t.Context(), strings.NewReader(c.text), c.o)
		if err != nil {
			continue
		}
		if said := strings.Join(f.Warnings, "\n"); !strings.Contains(said, c.says) || c.says == "" && said != "" {
			t.Errorf("%q: warnings %q, want %q", c.text, said, c.says)
		}
		for at, exact := range f.Typed {
			if got, _ := exact.Float64(); got != c.want.payoffs[at/len(c.want.payoffs[0])][at%len(c.want.payoffs[0])] {
				t.Errorf("%q: typed payoff %d is %v", c.text, at, exact)
			}
		}
	}
}

func TestRandomGamesReadBackInEveryShape(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		rows, cols := rapid.IntRange(2, 80).Draw(t, "rows"), rapid.IntRange(2, 6).Draw(t, "cols")
		want := content{payoffs: gametest.Random(rows, cols, rapid.Uint64().Draw(t, "seed")).Map(func(a float64) float64 { return 10*a - 5 })}
		for j := range cols {
			want.cols = append(want.cols, fmt.Sprint("column ", j))
		}
		header := "," + strings.Join(want.cols, ",") + "\n"
		table, pairs, page, list, lines, nested := header, header, "|"+strings.ReplaceAll(header, ",", "|")+"|---|---|\n", "r,c,v\n", "", ""
		for i, row := range want.payoffs {
			name := fmt.Sprint("row ", i)
			want.rows, table, pairs, page, nested = append(want.rows, name), table+name, pairs+name, page+"|**"+name+"**", nested+fmt.Sprintf("},%q:{", name)
			for j, a := range row {
				table, pairs, page = table+fmt.Sprint(",", a), pairs+fmt.Sprintf(`,"(%v, %v)"`, a, 1-a), page+fmt.Sprint("|", a)
				list, lines = list+fmt.Sprintf("%s,%s,%v\n", name, want.cols[j], a), lines+fmt.Sprintf(`{"r":%q,"c":%q,"v":%v}`+"\n", name, want.cols[j], a)
				nested += fmt.Sprintf("%q:%v,", want.cols[j], a)
			}
			table, pairs, page, nested = table+"\n", pairs+"\n", page+"|\n", strings.TrimSuffix(nested, ",")
		}
		split := gametest.Must(json.Marshal(map[string]any{"index": want.rows, "columns": want.cols, "data": want.payoffs}))
		asList := options{Pairs: "r,c,v"}
		for text, o := range map[string]options{
			pairs: {}, page: {}, "{" + nested[2:] + "}}": {}, string(split): {}, list: asList, lines: asList, string(workbook("B3", list)): asList,
			"[" + strings.ReplaceAll(strings.TrimSpace(lines), "\n", ",") + "]":      asList,
			"notes,1,2\n" + strings.ReplaceAll(table, "\n", ",7,seen\n") + "9,9,9\n": {Range: fmt.Sprintf("A2:%c%d", 'A'+cols, rows+2)},
		} {
			if got, err := read([]byte(text), o); err != nil || !got.equal(want) {
				t.Fatalf("misread %.300q: %v", text, err)
			}
		}
	})
}

func TestRandomLogsAreCounted(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		margins, log := map[[2]string]float64{}, "a,b,result\n"
		for range rapid.IntRange(1, 60).Draw(t, "matches") {
			players, halves := rapid.Permutation([]string{"ant", "bee", "cat", "dog"}).Draw(t, "players"), rapid.IntRange(0, 2).Draw(t, "halves")
			a, b := players[0], players[1]
			forms := [3][]string{{b, "b", "0", "0-1"}, {"tie", "Draw", "0.5", "1/2-1/2"}, {a, "a", "1", "1-0"}}[halves]
			log += a + "," + b + "," + rapid.SampledFrom(forms).Draw(t, "form") + "\n"
			margins[[2]string{a, b}] += float64(halves - 1)
			margins[[2]string{b, a}] -= float64(halves - 1)
		}
		got := gametest.Must(read([]byte(log), options{Matches: "a,b,result", Payoff: gamefile.PayoffMargin}))
		for i, a := range got.rows {
			for j, b := range got.cols {
				if got.payoffs[i][j] != margins[[2]string{a, b}] {
					t.Fatalf("%s against %s is %v in %q", a, b, got.payoffs[i][j], log)
				}
			}
		}
	})
}

func TestAListBeyondMemoryStaysSparseOrIsRefused(t *testing.T) {
	var list strings.Builder
	for i := range 30_000 {
		fmt.Fprintf(&list, "r%d,c%d,1\n", i, i)
	}
	o := options{Pairs: "1,2,3", Fill: new(0.0), Memory: 64 << 20}
	if rows, _ := gametest.Must(gamefile.Read(t.Context(), strings.NewReader(list.String()), o)).Game.Size(); rows != 30_000 {
		t.Errorf("%d rows", rows)
	}
	o.Fill = new(0.5)
	wantRefusal(t, list.String(), o, "4096×4096", "memory")
}

func TestADamagedArchiveFailsItsChecksum(t *testing.T) {
	for _, n := range []int{3, 400} { // read, and mapped
		var array bytes.Buffer
		gametest.Must(0, gamefile.WriteNPY(t.Context(), &array, gametest.Random(n, n, 1).Game()))
		for pad := range 8 { // one of these lies aligned
			var archive bytes.Buffer
			w := zip.NewWriter(&archive)
			gametest.Must(gametest.Must(w.CreateHeader(&zip.FileHeader{Name: strings.Repeat("a", 1+pad) + ".npy"})).Write(array.Bytes()))
			gametest.Must(0, w.Close())
			archive.Bytes()[200] ^= 1
			path := filepath.Join(t.TempDir(), "game.npz")
			gametest.Must(0, os.WriteFile(path, archive.Bytes(), 0o600))
			if _, err := gamefile.Open(t.Context(), path, options{}); err == nil || !strings.Contains(err.Error(), "checksum") {
				t.Errorf("n = %d: got %v", n, err)
			}
		}
	}
}

func TestAStackNeedsAConstantSum(t *testing.T) {
	stack := func(order string, values ...int16) []byte {
		return npy("'<i2'", order, "(2, 2, 2)", gametest.Must(binary.Append(nil, binary.LittleEndian, values)))
	}
	wantContent(t, "C", stack("False", 1, 2, 4, 3, 9, 8, 6, 7), options{}, bare)
	wantContent(t, "Fortran", stack("True", 1, 9, 4, 6, 2, 8, 3, 7), options{}, bare)
	wantRefusal(t, string(stack("False", 1, 2, 4, 3, 9, 8, 5, 7)), options{}, "row 2, column 1", "sum")
}

func TestFractionsOfAnyLength(t *testing.T) {
	third := new(big.Int).Exp(big.NewInt(7), big.NewInt(900), nil)
	long := fmt.Sprintf("%v/%v", third, new(big.Int).Mul(third, big.NewInt(3)))
	wantStrategies(t, []byte("NE,"+long+",2/3,0,3/4,1/4\n"))
	wantStrategies(t, []byte(`{"x": ["`+long+`", "2/3"], "y": [0, 0.75, "1/4"]}`))
}
