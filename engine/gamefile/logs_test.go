package gamefile_test

import (
	"encoding/json"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/dgfast/dgfast/engine/gamefile"
	"github.com/dgfast/dgfast/engine/internal/gametest"
)

const (
	twoGames     = "[White \"a\"]\n[Black \"b\"]\n[Result \"1-0\"]\n\n1. e4 1-0\n\n[White \"b\"]\n[Black \"a\"]\n[Result \"1/2-1/2\"]\n\n1/2-1/2\n"
	awkwardGames = "% saved\r[Event \"x\"] [Black \"b\"] [White \"a\"] [Result \"1-0\"]\r1. e4 {[%clk 1]\r[Result \"0-1\"]} ; [White \"c\"]\r1-0\r" +
		"[White \"b\"][Black \"a\"][Result \"1/2-1/2\"][White \"c\"][Black \"a\"][Result \"*\"] *"
	ballotHeader = "# DATA TYPE: toi\n# NUMBER ALTERNATIVES: 2\n# ALTERNATIVE NAME 1: a\n# ALTERNATIVE NAME 2: b\n"
	tiedBallots  = ballotHeader + "3: 1, 2\n3: {2,1}\n7: 2\n"
	oldBallots   = "2\n1,a \n2,b \n4,4,2\n3,1,2\n1,2,1\n"
	open         = "leave the reading open"
)

var logs = []shape{
	{text: "p,q,x,y\na,b,10,9\nb,a,2,2\na,b,NA,NA\n", o: options{Matches: "p,q,x,y"}, want: twoToOne, says: "1 unfinished"},
	{text: "a;b;0,5;-1\nb;a;3;3\n", o: options{Matches: "1,2,3,4"}, want: twoToOne},
	{text: "a,b,1,\n", o: options{Matches: "1,2,3,4"}, says: "line 1, column 4"},
	{text: "p,q,w,l,d\na,b,True,False,False\nb,a,0,0,1\n", o: options{Counts: "1,2,3,4,5"}, want: twoToOne},
	{text: "a,b,1.5,0.5\n", o: options{Counts: "1,2,3,4"}, want: twoToOne},
	{text: "a,b,3,1\nb,a,0,0\n", o: options{Counts: "1,2,3,4"}, want: twoToOne, says: "if they are draws"},
	{text: "a,b,0.6,0.3\n", o: options{Counts: "1,2,3,4"}, says: "--pairs"},
	{text: "a,b,-1,3\n", o: options{Counts: "1,2,3,4"}, says: "no count"},
	{text: "a,b,1.0\nb,a,x\n", o: options{Matches: "1,2,3", Results: "1,2,X"}, want: twoToOne},
	{text: "a,b,W\nb,a,B\nb,a,tie\na,b,tie\n", o: options{Matches: "1,2,3", Results: "W,B"}, want: twoToOne},
	{text: "a,b,1\nb,a,2\n", o: options{Matches: "1,2,3"}, says: "--results"},
	{text: "a,b,H\na,b,Q\n", o: options{Matches: "1,2,3", Results: "H,A"}, says: `"Q" is none of the codes`},
	{text: "a,b,H\n", o: options{Matches: "1,2,3", Results: "1,1.0"}, says: "different codes"},
	{text: "black,white,r\na,b,1-0\na,b,draw\n", o: options{Matches: "1,2,3"}, want: twoToOne, says: "White's column first"},
	{text: "A b,Ab\nA b,Ab\nAb,A b\nA b,Ab\n", o: options{Matches: "1,2"}, want: content{twoToOne.payoffs, []string{"A b", "Ab"}, []string{"A b", "Ab"}}, says: `"A b" and "Ab"`},
	{text: "# by hand\n# One,a,b,a\n# no, whole record\n\"# Two\",b,a,tie\n", o: options{Matches: "2,3,4"}, want: twoToOne},
	{text: "t,p,q,r\n# x,a,b,a\n# so, far, so, good\n# y,b,a,tie\n", o: options{Matches: "p,q,r"}, want: twoToOne, says: "line 3 starts with #"},
	{text: "t,p,q,r,u\n# x,a,b,a,\"two\nlines\"\n```go,b,a,tie,\n", o: options{Matches: "p,q,r"}, want: twoToOne},
	{text: "\"p, first\",q,r\na,b,a\nb,a,tie\n", o: options{Matches: `"p, first",q,r`}, want: twoToOne},
	{text: "#season 4, week 2, late\n#p,q,r\na,b,p\n#so, far, so, good\nb,a,tie\n", o: options{Matches: "1,2,3"}, want: twoToOne, says: "line 4 starts with #"},
	{text: "#\"a, b, 1\",,\n#p,q,r\na,b,a\nb,a,tie\n", o: options{Matches: "p,q,r"}, want: twoToOne},
	{text: "# p,q,r\na,b,a\nb,a,tie\n", o: options{Matches: "p,q,r"}, want: twoToOne},
	{text: "//one, two, three\np,q,r\na,b,a\nb,a,tie\n", o: options{Matches: "1,2,3"}, want: twoToOne},
	{text: "#one, two, three\na,b,a,x\nb,a,tie,y\n", o: options{Matches: "1,2,3"}, want: twoToOne},
	{text: "# p q r n\na b a 1\nb a tie 0\n", o: options{Matches: "p,q,r"}, want: twoToOne},
	{text: "# p q r\n1 a b a\n2 b a tie\n", o: options{Matches: "p,q,r"}, want: twoToOne},
	{text: "#1,b,#1\nb,#1,tie\n", o: options{Matches: "1,2,3"}, want: content{twoToOne.payoffs, []string{"#1", "b"}, []string{"#1", "b"}}, says: "read as data"},
	{text: "#id,x,y\na,1,2\nb,4,3\n", o: options{Columns: "1,2,3", Labels: "both"}, want: named},

	{text: "a,b,10:9\nb,a,0 – 3\na,b,2—2\nb,a,1x1\n", o: options{Matches: "1,2,3"}, want: twoToOne},
	{text: "a;b;2½-1½\nb;a;(3, 3)\na;b;-:-\n", o: options{Matches: "1,2,3"}, want: twoToOne, says: "1 unfinished"},
	{text: `[{"p":"a","q":"b","s":[0,-1]},{"p":"b","q":"a","s":[2,2]},{"p":"b","q":"a","s":[null,null]}]`, o: options{Matches: "p,q,s"}, want: twoToOne, says: "1 unfinished"},
	{text: "a,b,2-1\nb,a,15:00\n", o: options{Matches: "1,2,3"}, says: `"15:00" is no result`},
	{text: "a,b,2-1\nb,a,1-1 (4-3)\n", o: options{Matches: "1,2,3"}, says: "line 2, column 3"},
	{text: "a,b,None\na,b,a\nb,a,\nb,a,tie\na,b,NA\n", o: options{Matches: "1,2,3"}, want: twoToOne, says: "3 unfinished"},

	{text: twoGames, want: twoToOne},
	{text: awkwardGames, want: twoToOne, says: "1 unfinished"},
	{text: strings.Replace(twoGames, "e4", "e4 {open", 1), says: "line 5: the comment runs into"},
	{text: twoGames + "[White \"a", says: "truncated"},
	{text: twoGames, o: options{Fill: new(0.0)}, says: "--fill"},
	{text: tiedBallots, want: twoToOne},
	{text: oldBallots, want: twoToOne},
	{text: "# NUMBER VOTERS: 20\n" + tiedBallots, want: twoToOne, says: "truncated"},
	{text: ballotHeader + "1: 1,3\n", says: `line 5: "3" is no alternative`},
	{text: ballotHeader + "1: {1,2\n", says: "braces"},
	{text: "# DATA TYPE: wmd\n1,2,3\n", says: "holds no orders"},
	{text: "1,2\n4,3\n", o: options{Payoff: "margin"}, says: "--payoff is for a match log"},

	{text: ",a,b\nx,1,4\ny,2,3\n", o: options{Transpose: true}, want: named},
	{text: ",x,y\na,1 ± 0.2,2±1\nb,4 +/- 1,3\n", want: named},
	{text: "Title\nn,y,id,x\nk,2,a,1\nl,3,b,4\n", o: options{Columns: "id,x,y"}, want: named},
	{text: "n,y,id,x\nk,2,a,1\nl,3,b,4\n", o: options{Columns: "3,4,2"}, want: named},
	{text: "id,x,y\n0.5,1,2\n1.5,4,3\n", o: options{Columns: "x,id"}, want: content{payoffs{{0.5}, {1.5}}, []string{"1", "4"}, []string{"id"}}, says: "--labels cols"},
	{text: "z,x,y\n0.5,1,2\n1.5,4,3\n", o: options{Columns: "z,x,y"}, says: "--labels cols"},
	{text: "model,2020,2021\na,1,2\n", o: options{Columns: "1,2,3"}, says: "--labels both"},
	{text: "m,f,x,y\na,k,1,2\nb,k,4,3\n", says: "--columns"},
	{text: ",x,z,y\na,1,NA,2\nb,4,7,3\n", o: options{DropIncomplete: "cols"}, want: named, says: `"z"`},
	{text: ",x,y\na,1,2\nc,-,\nb,4,3\n", o: options{DropIncomplete: "rows"}, want: named, says: `"c"`},
	{text: "a,x,1\na,y,2\nc,x,9\nb,x,4\nb,y,3\n", o: options{Pairs: "1,2,3", DropIncomplete: "rows"}, want: named, says: `"c"`},
	{text: ",x,y\na,1,\nb,,3\n", o: options{DropIncomplete: "rows"}, says: "every row"},

	{text: "home,away,home_red,away_red\na,b,0,1\nb,a,1,0\n", says: open},
	{text: "p1,p2,loser\na,b,a\nb,a,a\n", says: open},
	{text: "team1,team2,toss_winner\na,b,a\nb,a,a\n", says: open},
	{text: "a,b\nb,c\na,c\n", says: open},
	{text: "winner,loser,draw\na,b,0\nb,a,1\n", says: open},
	{text: "away,home,result\na,b,1-0\nb,a,0-1\n", says: open},
	{text: "a,b,a_wins,b_wins,games\nx,y,1,2,4\ny,z,1,2,3\n", says: open},
	{text: "Black,White,Result\na,b,1-0\nb,a,0-1\n", says: "--matches White,Black,Result,"},
	{text: "HomeTeam,AwayTeam,FTHG,FTAG,FTR,HTR,HR,AR\na,b,1,0,H,D,0,1\nb,a,0,0,D,A,0,0\n", says: "--matches HomeTeam,AwayTeam,FTR --results H,A,D,"},
	{text: "winner_id,winner_name,winner_hand,loser_id,loser_name,loser_hand\n1,a,R,2,b,L\n2,b,L,3,c,R\n", says: "--matches winner_name,loser_name,"},
	{text: "\x80\x04\x95", says: "pickle"},
	{text: "ARROW1\x00\x00", says: "read_feather"},
	{text: "\x89HDF\r\n\x1a\n", says: "HDF5"},
	{text: "MATLAB 5.0 MAT-file", says: "writematrix"},
	{text: "X\n\x00\x00\x00\x03", says: "readRDS"},
}

func TestNamesInOneColumnOfALogFromBothSides(t *testing.T) {
	const others = "b,c,W\nc,b,L\nb,d,D\nd,b,D\nc,d,W\nd,c,L\n"
	for log, name := range map[string]string{
		others + "Ann,b,W\nb,Anne,L\n":                   `"Anne"`,
		others + "Ann,b,W\nb,Ann,L\nAnn,c,L\nc,Anne,W\n": `"Anne"`,
		others + "b,Guest,W\n":                           `"Guest"`,
		"a,B.,W\nb,A.,L\na,B.,D\nb,A.,D\n":               `"B.", "A."`,
		others:                                           "",
		"a,b,W\na,c,W\nb,c,L\na,d,W\nb,d,D\nc,d,W\n":     "",
	} {
		said := warningsOf(t, log, options{Matches: "1,2,3"})
		if strings.Contains(said, "only ever an opponent: "+name) != (name != "") {
			t.Errorf("%q: warnings %q", log, said)
		}
	}
}

func TestACellMayHaveMegabytesOfLines(t *testing.T) {
	long := strings.Repeat("b,a,b,\"\"quoted\"\"\n", 1<<20)
	wantContent(t, "CSV", []byte("t,p,q,r\n\""+long+"\",a,b,a\nx,b,a,tie\n"), options{Matches: "p,q,r"}, twoToOne)
	text := gametest.Must(json.Marshal(long))
	wantContent(t, "JSON", fmt.Appendf(nil, `[{"t":%s,"p":"a","q":"b","r":"a"},{"p":"b","q":"a","r":"tie"}]`, text), options{Matches: "p,q,r"}, twoToOne)
	wantRefusal(t, "t,p,q,r\n\"open,a,b,a\nx\n", options{Matches: "p,q,r"}, "line 2 is not closed")
}

type match struct {
	a, b   string
	result int // 0 if A won, 1 if B did, and 2 for a draw
}

// written is a way to write a match, with the flags that read it.
var writings = []struct {
	header string
	o      options
	cells  func(m match) []string
}{
	{"white,black,result", options{Matches: "white,black,result"}, func(m match) []string { return []string{m.a, m.b, [...]string{"1-0", "0-1", "1/2-1/2"}[m.result]} }},
	{"p1,p2,winner", options{Matches: "p1,p2,winner"}, func(m match) []string { return []string{m.a, m.b, [...]string{m.a, m.b, "tie"}[m.result]} }},
	{"model_a,model_b,winner", options{Matches: "model_a,model_b,winner"}, func(m match) []string {
		return []string{m.a, m.b, [...]string{"model_a", "model_b", "tie"}[m.result]}
	}},
	{"Home,Away,Res", options{Matches: "Home,Away,Res", Results: "H,A,D"}, func(m match) []string { return []string{m.a, m.b, "HAD"[m.result:][:1]} }},
	{"p1,p2,loser", options{Matches: "p1,p2,loser", Results: "2,1,0"}, func(m match) []string { return []string{m.a, m.b, "210"[m.result:][:1]} }},
	{"team1,team2,score1,score2", options{Matches: "team1,team2,score1,score2"}, func(m match) []string {
		return []string{m.a, m.b, "312"[m.result:][:1], "2"}
	}},
	{"a,b,winner_a,winner_b,winner_tie", options{Counts: "a,b,winner_a,winner_b,winner_tie"}, func(m match) []string {
		return []string{m.a, m.b, "100"[m.result:][:1], "010"[m.result:][:1], "001"[m.result:][:1]}
	}},
	{"player,opponent,wins,losses,draws", options{Counts: "player,opponent,wins,losses,draws"}, func(m match) []string {
		return []string{m.a, m.b, "200"[m.result:][:1], "020"[m.result:][:1], "002"[m.result:][:1]}
	}},
}

var readyFlag = regexp.MustCompile(`; give --(\w+) (\S+?)(?: --results (\S+?))?, or --labels if`)

func TestOneTournamentInEveryShape(t *testing.T) {
	ready := 0
	rapid.Check(t, func(t *rapid.T) {
		names := []string{"ant", "bee", "cat", "doe", "elk"}
		matches := rapid.SliceOfN(rapid.Custom(func(t *rapid.T) match {
			pair := rapid.Permutation(names).Draw(t, "pair")
			return match{pair[0], pair[1], rapid.IntRange(0, 2).Draw(t, "result")}
		}), 3, 90).Draw(t, "matches")
		same := func(shape, data string, o options) {
			got, err := read([]byte(data), o)
			if err != nil {
				t.Fatalf("%s with %+v: %v", shape, o, err)
			}
			wantRates(t, shape, got, matches)
		}
		pgn, ballots := "", "# DATA TYPE: toi\n"
		for k, name := range names {
			ballots += fmt.Sprintf("# ALTERNATIVE NAME %d: %s\n", k+1, name)
		}
		for _, m := range matches {
			pgn += fmt.Sprintf("[White %q]\n[Black %q]\n[Result %q]\n\n1. d4\n\n", m.a, m.b, writings[0].cells(m)[2])
			ballots += fmt.Sprintf([...]string{"1: %d,%d\n", "1: %[2]d,%[1]d\n", "1: {%d,%d}\n"}[m.result], slices.Index(names, m.a)+1, slices.Index(names, m.b)+1)
		}
		same("PGN", pgn, options{})
		same("PrefLib", ballots, options{})
		for _, w := range writings {
			for _, data := range withDecoys(t, strings.Split(w.header, ","), matches, w.cells) {
				same(data, data, w.o)
				_, err := read([]byte(data), options{})
				if err == nil {
					t.Fatalf("%s passes for a table", data)
				}
				if flag := readyFlag.FindStringSubmatch(err.Error()); flag != nil {
					ready++
					same(data, data, map[string]options{"matches": {Matches: flag[2], Results: flag[3]}, "counts": {Counts: flag[2]}, "pairs": {Pairs: flag[2]}}[flag[1]])
				}
			}
		}
	})
	if ready == 0 {
		t.Error("no advice was ready")
	}
}

// withDecoys writes the matches as CSV and as JSON Lines, among other columns and in any order of columns.
func withDecoys(t *rapid.T, header []string, matches []match, cells func(match) []string) [2]string {
	decoys := []string{"indoor", header[0] + "_red", header[1] + "_red", "toss_winner", "round", "value", "served_first"}
	decoys = rapid.Permutation(decoys).Draw(t, "decoys")[:rapid.IntRange(0, len(decoys)).Draw(t, "count")]
	header = slices.Concat(header, decoys)
	order := rapid.Permutation(header).Draw(t, "order")
	table, lines := strings.Join(order, ",")+"\n", ""
	for i, m := range matches {
		row, record, coin := cells(m), map[string]string{}, i*i*7%11%2
		for _, decoy := range decoys {
			if row = append(row, strconv.Itoa(coin+len(decoy)%2*i%3)); strings.Contains(decoy, "s_w") || decoy == "served_first" {
				row[len(row)-1] = [...]string{m.a, m.b}[coin]
			}
		}
		var line []string
		for _, name := range order {
			record[name] = row[slices.Index(header, name)]
			line = append(line, record[name])
		}
		table, lines = table+strings.Join(line, ",")+"\n", lines+string(gametest.Must(json.Marshal(record)))+"\n"
	}
	return [2]string{table, lines}
}

func wantRates(t *rapid.T, shape string, got content, matches []match) {
	for i, a := range got.rows {
		for j, b := range got.cols {
			won, played := 0.0, 0.0
			for _, m := range matches {
				if score := [...]float64{1, 0, 0.5}[m.result]; m.a == a && m.b == b {
					won, played = won+score, played+1
				} else if m.a == b && m.b == a {
					won, played = won+1-score, played+1
				}
			}
			if played == 0 {
				won, played = 1, 2
			}
			if got.payoffs[i][j] != won/played || !slices.Contains(got.rows, matches[0].a) {
				t.Fatalf("%s: %s gets %v against %s, want %v", shape, a, got.payoffs[i][j], b, won/played)
			}
		}
	}
}

func TestAFrameIsTakenAtItsWord(t *testing.T) {
	column := func(name string, values ...string) gamefile.Column {
		return gamefile.Column{Name: name, Values: values, Codes: []int32{0, 1}}
	}
	frame := []gamefile.Column{column("p", "p", "# q"), column("# q", "# q", "p"), column("true", "true", "0.5")}
	got, err := contentOf(gamefile.ReadFrame(t.Context(), frame, options{Matches: "1,2,3"}))
	if names := []string{"p", "# q"}; err != nil || !got.equal(content{twoToOne.payoffs, names, names}) {
		t.Errorf("got %v, %v", got, err)
	}
	frame[2].Codes[1] = 2
	if _, err := gamefile.ReadFrame(t.Context(), frame, options{Matches: "1,2,3"}); err == nil {
		t.Error("a code without a value was read")
	}
}
