package gamefile_test

import (
	"fmt"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"github.com/dgfast/dgfast/engine/gamefile"
)

var compass = content{payoffs{{7, 3, 9}, {4, 8, 5}, {6, 6, 2}, {9, 2, 7}}, nil, []string{"north", "east", "south"}}

// wantDoubt wants a table to be refused, as text and as a workbook.
func wantDoubt(t *testing.T, table string, parts ...string) {
	t.Helper()
	wantRefusal(t, table, options{}, parts...)
	wantRefusal(t, string(workbook("B2", table)), options{}, parts...)
}

func warningsOf(t *testing.T, text string, o options) string {
	t.Helper()
	f, err := gamefile.Read(t.Context(), strings.NewReader(text), o)
	if err != nil {
		t.Fatalf("%.200q: %v", text, err)
	}
	if err := f.Close(); err != nil {
		t.Fatal(err)
	}
	return strings.Join(f.Warnings, "\n")
}

func TestRowNumbersAreNoStrategy(t *testing.T) {
	for _, numbers := range []string{"1 2 3 4", "0 1 2 3", "1 2 4 7", "101 102 103 104", "10 20 30 40", "17 52 53 90", "4 3 2 1", "2 0 3 1"} {
		want, table := compass, "Vorhaben,north,east,south\n"
		want.rows = strings.Fields(numbers)
		for i, row := range want.payoffs {
			table += fmt.Sprintf("%s,%v,%v,%v\n", want.rows[i], row[0], row[1], row[2])
		}
		wantDoubt(t, table, "--labels both", "--labels cols")
		wantContent(t, numbers, []byte(table), options{Labels: "both"}, want)
		if got, err := read([]byte(table), options{Labels: "cols"}); err != nil || len(got.cols) != 4 {
			t.Errorf("%s as payoffs: %v, %v", numbers, got, err)
		}
	}
	for table, remedy := range map[string]string{
		"k,x,y,z\n1,7,3,9\n2,4,8,5\n":                      "--labels both",
		"k,x,y\n1,7,3\n2,4,8\n3,6,6\n":                     "--labels both",
		"k,x\n3,0.5\n8,0.1\n40,0.7\n":                      "--labels both",
		"1,7,3\n2,4,8\n3,6,6\n4,9,2\n5,1,1\n":              "--labels rows",
		"plan,1,2,3\na,7,3,9\nb,4,8,5\n":                   "--labels both",
		"name,seed,x,y,z\na,1,7,3,9\nb,2,4,8,5\nc,3,6,6,2": "--columns",
	} {
		wantDoubt(t, table, remedy)
	}
	wantRefusal(t, `[{"k":1,"x":7},{"k":2,"x":4},{"k":3,"x":6}]`, options{}, "--labels both")
}

func TestSummariesAreFoundByTheirNumbers(t *testing.T) {
	const table = ",newt,toad,frog\nnewt,0,41,66\ntoad,59,0,38\nfrog,34,62,0\n"
	names := []string{"newt", "toad", "frog"}
	want := content{payoffs{{0, 41, 66}, {59, 0, 38}, {34, 62, 0}}, names, names}
	for _, footer := range []string{
		"Total,93,103,104\nseconds,1.5,4.25,2.75", "Yhteensä,93,103,104", ",93,103,104", "\nKaikki,93,103,104\nn,5,5,6\nyear,1,9,8",
		"Keskiarvo,31,34.33,34.67", "Keskiarvo,31.0,34.3,34.7\nseconds,1,4,2", "Keskiarvo,31,34,35", "rate,46.5,51.5,52", "Max,59,62,66\nseconds,1,4,2",
		"Total,90,100,110\nseconds,1,4,2", "Yhteensä,93,103,104\nMean,31,34.33,34.67",
	} {
		wantDoubt(t, table+footer, "--range", "--labels")
		wantContent(t, footer, []byte(table+footer), options{Range: "A1:D4"}, want)
		if got, err := read([]byte(table+footer), options{Labels: "both"}); err != nil || len(got.rows) < 4 {
			t.Errorf("%q as strategies: %v, %v", footer, got, err)
		}
	}
	for _, other := range []string{
		",newt,toad,frog,pisteet,sija\nnewt,0,41,66,107,1\ntoad,59,0,38,97,2\nfrog,34,62,0,96,2\n",
		",pisteet,newt,toad,frog\nnewt,107,0,41,66\ntoad,97,59,0,38\nfrog,96,34,62,0\n",
		",x,y,z,kaikki\nx,0,41,66,107\ny,59,0,38,97\nz,34,62,0,96\nkaikki,93,103,104,300\n",
		",x,y,z\na,0.12,0.55,0.31\nb,0.71,0.15,0.44\nc,0.38,0.93,0.27\nkaikki,1.22,1.63,1.01\n",
		"0,41,66\n59,0,38\n34,62,0\n93,103,104\n",
	} {
		wantDoubt(t, other, "sums", "--range")
	}
	wantDoubt(t, table+"Kaikki,=SUM(C3:C5),=SUM(D3:D5),=SUM(E3:E5)\nseconds,1,4,2", "--range")
	wantRefusal(t, `{"a":{"x":10,"y":41},"b":{"x":59,"y":7},"kaikki":{"x":69,"y":48}}`, options{}, "sums")
	wantRefusal(t, table+"Kaikki,93,103,104\nseconds,1,4,2", options{Columns: "1,2,3,4"}, "sums")
	for text, want := range map[string]string{
		table + "Paras,59,62,66\nseconds,1,4,2":                                "maxima",
		table + "\nseconds,1,4,2":                                              "under the empty line",
		",a,b,c\na,0,1,-1\nb,-1,0,2\nc,1,-2,0\nKaikki,0,-1,1\nseconds,4,5,6\n": "sums",
	} {
		if said := warningsOf(t, text, options{}); !strings.Contains(said, want) {
			t.Errorf("%q: warnings %q", text, said)
		}
	}
}

func TestGamesThatOnlyLookSoAreRead(t *testing.T) {
	for _, table := range []string{
		"x,y\n0,1\n1,0\n", "x,y,z\n2,7,1\n5,3,8\n9,4,6\n", "x,y,z\n2,3,1\n1,2,3\n3,1,2\n", "x,y,z\n0,-1,1\n1,0,-1\n-1,1,0\n",
		"0,1,2,3,4\n1,0,1,2,3\n2,1,0,1,2\n3,2,1,0,1\n4,3,2,1,0\n", "1,2,3,4,5\n2,4,6,8,10\n3,6,9,12,15\n4,8,12,16,20\n",
		",r,p,s,pass\nr,0,-1,1,0\np,1,0,-1,0\ns,-1,1,0,0\npass,0,0,0,0\n",
		",a,b,mix\na,10,70,40\nb,90,20,55\nmix,50,45,47.5\n",
		",poor,average,good\nlow,5,1,9\naverage,2,8,3\nhigh,7,4,4\n",
		"NFG,EFG\n1,2\n4,3\n", "EFG R\n1 2\n4 3\n", "10:30,1,2\n11:30,4,3\n",
	} {
		if _, err := read([]byte(table), options{}); err != nil {
			t.Errorf("%q: %v", table, err)
		}
	}
}

// Small whole payoffs are the likeliest to look like sums by chance.
func TestRandomTablesAreSeldomTakenForSummaries(t *testing.T) {
	const tables = 3000
	random, refused := rand.New(rand.NewPCG(1, 2)), 0
	for range tables {
		rows, cols, values, table := 2+random.IntN(5), 2+random.IntN(5), []int{2, 3, 10, 100}[random.IntN(4)], ""
		for j := range cols {
			table += ",c" + strconv.Itoa(j)
		}
		for i := range rows {
			table += "\nr" + strconv.Itoa(i)
			for range cols {
				table += "," + strconv.Itoa(random.IntN(values)-values/3)
			}
		}
		if _, err := read([]byte(table), options{}); err != nil {
			t.Log(table, err)
			refused++
		}
	}
	if refused > tables/300 {
		t.Errorf("%d of %d are refused", refused, tables)
	}
}
