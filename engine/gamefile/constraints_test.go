package gamefile_test

import (
	"bytes"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/dgfast/dgfast/engine/gamefile"
)

var sites = []string{"Port", "Café, north", "=Dam", "upper", "Twin", "Twin"}

// constraintsIn returns a table's constraints as text, with a coefficient for each of the first four strategies.
func constraintsIn(t *testing.T, table string, labels []string) string {
	all, err := gamefile.ReadConstraints(t.Context(), strings.NewReader(table), len(sites), labels, gamefile.Options{})
	if err != nil {
		return err.Error()
	}
	text := ""
	for _, c := range all {
		var row [4]float64
		for k, i := range c.Index {
			row[i] = c.Coefficients[k]
		}
		text += fmt.Sprintln(c.Name, row, c.Lower, c.Upper)
	}
	return text
}

func workbookOf(t *testing.T, rows ...[]any) string {
	var file bytes.Buffer
	book := excelize.NewFile()
	for k, row := range rows {
		if err := book.SetSheetRow("Sheet1", fmt.Sprint("B", k+2), &row); err != nil {
			t.Fatal(err)
		}
	}
	if err := book.Write(&file); err != nil {
		t.Fatal(err)
	}
	return file.String()
}

func TestConstraintsAsPeopleWriteThem(t *testing.T) {
	want := fmt.Sprintln("cost [1.5 2 0 0]", math.Inf(-1), 3) + fmt.Sprintln("duty [0 0 1 0] 0.25 0.25")
	for _, table := range []string{
		"name,Port,\"Café, north\",=Dam,lower,max\ncost,1.5,2,,,3\nduty,0,0,1,0.25,0.25\n",
		"\ufeffMy limits\r\n\r\nMax;Min;'=Dam;Café, north;PORT;Name\r\n3;-inf;-;2;1,5;cost\r\n# off;1;1;1;1;1\r\n25%;1/4;1;;;duty\r\n;;;;;\r\n",
		"\tPort\tCaf\xe9, north\t=Dam\t\tbound\ncost\t1.5\t2\t\t<=\t3\nduty\t\t\t1\t'=\t.25",
		",name,Port,\"Cafe\u0301, north\",=Dam,bound,note\n0,cost,1.5,2,0,≤ 3,why not\n1,duty,0,0,1,=0.25,\n",
		"| name | Port | Café, north | =Dam | relation | rhs |\n|---|---|---|---|---|---|\n| cost | 1.5 | 2 | | ≤ | 3 |\n| duty | | | 1 | == | 0.25 |\n",
		workbookOf(t, []any{"name", "Port", "Café, north", "=Dam", "min", "max"}, []any{"cost", 1.5, 2, nil, nil, 3}, []any{"duty", nil, nil, 1, 0.25, 0.25}),
	} {
		if got := constraintsIn(t, table, sites); got != want {
			t.Errorf("%.200q: got %s", table, got)
		}
	}
	if got := constraintsIn(t, "3 1 relation bound\n2 -1 >= 0\n", nil); got != " [-1 0 2 0] 0 +Inf\n" {
		t.Errorf("by number: got %s", got)
	}
	if got := constraintsIn(t, "upper,max\n2,1\n", sites); got != " [0 0 0 2] -Inf 1\n" {
		t.Errorf("a strategy called upper: got %s", got)
	}
}

func TestBadConstraintsAreRefusedAtTheirPlace(t *testing.T) {
	for table, want := range map[string]string{
		"":                       "found no header",
		"name,Port\ncost,1\n":    "found no header",
		"name,Port,max\n":        "only a header",
		`{"Port": 1}`:            "no table",
		"name,Prot,max\nc,1,2\n": `line 1, column 2: "Prot" is no strategy`,
		"Port,port,max\n1,1,2\n": `line 1, column 2: "port" is also in column 1`,
		"Twin,max\n1,2\n":        "the label of 2 strategies",
		"Port,upper\n1,2\n":      `"upper" is a strategy, and also a heading; rename the column max`,
		"Port,max,ub\n1,2,3\n":   `line 1, column 3: "ub" repeats`,
		"name,Port,max\na,1,2\nb,2,2\nTotal,3,4\n": "line 4 is the total",
		"name,max\nc,1\n":                          "no column is a strategy",
		"Port,max\nx,2\n":                          `line 2, column 1: "x" is not a finite number`,
		"Port,min,max\n1,0,#N/A\n":                 "line 2, column 3",
		"Port,min,max\n1,inf,\n":                   "line 2, column 2",
		"Port,min,max\n1,,\n":                      "line 2 has no bound",
		"Port,min,max\n1,2\n":                      "line 2 has 2 cells",
		"Port,max\n1,5,2\n":                        "line 2 has 3 cells",
		"Port,,max\n1,5,2\n":                       "line 2, column 2",
		"Port,min,max\n1,3,2\n":                    "line 2: the lower bound 3 is above",
		"Port,relation,bound\n1,<,2\n":             `line 2, column 2: "<" has no relation`,
		"Port,bound\n1,2\n":                        `line 2, column 2: "2" has no relation`,
		"Port,max,bound\n1,2,<=2\n":                "two forms",
		"Port;max\n1.500;2\n":                      "decimals or thousands",
		"name,Port,max\n#cost,1,2\n":               "line 2 starts with #",
		"Port,relation,bound\n1,<=,\n":             "line 2, column 3",
		"Port,relation,max\n1,<=,2\n":              "no bound",
		"Port,relation,bound\n1,<=1,2\n":           "line 2, column 2",
	} {
		if got := constraintsIn(t, table, sites); !strings.Contains(got, want) {
			t.Errorf("%q: got %s", table, got)
		}
	}
	if got := constraintsIn(t, "7,max\n1,2\n", nil); !strings.Contains(got, "a number from 1 to 6") {
		t.Errorf("by number: got %s", got)
	}
}

func TestLocksAreSomeLinesOfAPolicy(t *testing.T) {
	f := readTree(t, bluffEFG)
	const low = "row 2 [0.25 0.75]\n"
	for table, want := range map[string]string{
		"name,action,probability\nlow,give up,3/4\nLow,Raise,25%\n":                      low,
		"Player;Set;Index;Probability\n1;2;1;0,25\nrow;2;2;0,75\n":                       low,
		"set,action,probability\nraised,fold,1\n":                                        "col 1 [0 1]\n",
		"player,set,name,index,action,probability,reach\ncol,1,1-Feb,1,call,1,0.5\n":     "col 1 [1 0]\n",
		workbookOf(t, []any{"name", "action", "probability"}, []any{"high", "raise", 1}): "row 1 [1 0]\n",
		bluffPolicy:                               "row 1 [1 0]\n" + low + "col 1 [0.5 0.5]\n",
		string(written(bluffAnswer(f).WriteNPZ)):  "row 1 [1 0]\n" + low + "col 1 [0.5 0.5]\n",
		string(written(bluffAnswer(f).WriteJSON)): "row 1 [1 0]\n" + low + "col 1 [0.5 0.5]\n",

		"name,probability\nlow,1\n":                          "found no header",
		"name,action,probability\n":                          "only a header",
		"name,action,probability\nlo,raise,1\n":              `line 2: no information set is called "lo"`,
		"name,action,probability\nlow,rise,1\n":              `line 2: row set 2, "low", has no action "rise"`,
		"name,action,probability\nlow,raise,0.5\n":           `line 2: row set 2, "low", has probabilities that sum to 0.5`,
		"name,action,probability\nlow,raise,-1\n":            "line 2, column 3",
		"name,index,probability\nlow,1,0.5\nlow,1,0.5\n":     "on line 2 too",
		"name,index,probability\nlow,3,1\n":                  "from 1 to 2",
		"name,index,action,probability\nlow,2,raise,1\n":     `"raise" as action 1, not 2`,
		"player,set,name,index,probability\nrow,1,low,1,1\n": `"low" is the name of row set 2`,
		"player,set,index,probability\ncol,2,1,1\n":          "no set 2",
		"player,set,index,probability\nAnn,1,1,1\n":          `no player "Ann"`,
		"set,index,probability\n1,1,1\n":                     "no set is named",
		`{"x": [1, 1, 0, 1, 0], "y": [1, 1, 0]}`:             "found no behaviour",
	} {
		got := ""
		sets, err := gamefile.ReadLocks(t.Context(), strings.NewReader(table), f, gamefile.Options{})
		for _, s := range sets {
			if s.Locked {
				got += fmt.Sprintln(s.Player, s.Set, s.Probabilities)
			}
		}
		if err == nil && got != want || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("%.200q: got %s, %v", table, got, err)
		}
	}
	twins := readTree(t, strings.ReplaceAll(bluffEFG, `"high"`, `"low"`))
	if _, err := gamefile.ReadLocks(t.Context(), strings.NewReader("name,index,probability\nlow,1,1\n"), twins, gamefile.Options{}); err == nil || !strings.Contains(err.Error(), "2 information sets") {
		t.Errorf("a name that two sets have: %v", err)
	}
}
