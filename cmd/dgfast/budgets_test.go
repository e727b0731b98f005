package main

import (
	"encoding/csv"
	"encoding/json"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// With two guards and these costs, the value is 3 and an hour's price is 0.55.
func patrolFolder(t *testing.T) string {
	return folderWith(t,
		"sites.csv", ",Port,Airport,=Station,Market\nPort,4,0,0,0\nAirport,0,5,1,0\n=Station,0,1,6,2\nMarket,0,0,2,8\n",
		"costs.csv", "name,Port,Airport,=Station,Market,max\ntravel,5,3,1,1,6\n",
		"looser.csv", "name,Port,Airport,=Station,Market,max\ntravel,5,3,1,1,7\n",
		"cheaper.csv", "name,Port,Airport,=Station,Market,max\ntravel,4,3,1,1,6\n",
		"two.csv", "name,Port,min,max\nalways,1,0.9,\nseldom,1,,0.1\n",
		"foreign.txt", "0.75 0.5 0.5 0.25\n0.65 0.3 0 0.05\n",
		"kuhn.efg", string(readFile("../..", "docs/examples/kuhn.efg")),
		"honest.csv", "name,action,probability\n\"jack, after a check\",check,1\n",
		"wild.csv", "name,action,probability\n\"jack, after a check\",bet,1\n",
	)
}

const patrol = "sites.csv --row-budget 2 --row-constraints costs.csv"

func TestVerifyHoldsAnAnswerToItsOwnLimits(t *testing.T) {
	folder := patrolFolder(t)
	for _, name := range []string{"a.json", "a.csv", "a.npz"} {
		s := command(t, folder, patrol+" --json -o "+name).exits(0).answer()
		if math.Abs(s.Value-3) > 1e-5 || s.RowBudget != 2 || math.Abs(s.RowPrices[0]-0.55) > 1e-4 || math.Abs(s.RowConstraints[0].Sum-6) > 1e-5 {
			t.Errorf("got %+v", s)
		}
		verify := "verify sites.csv " + name
		if v := command(t, folder, verify+" --row-constraints costs.csv --json -o best.csv").exits(0).answer(); v.RowBudget != 2 || math.Abs(v.RowPrices[0]-s.RowPrices[0]) > 1e-12 {
			t.Errorf("%s: got %+v", name, v)
		}
		command(t, folder, "verify sites.csv best.csv --row-constraints costs.csv").exits(exitAboveTarget)
		command(t, folder, verify).exits(exitFailure).complains(name, "--row-constraints")
		command(t, folder, verify+" --row-constraints looser.csv").exits(exitFailure).complains("travel is at most 6 in the answer, and at most 7")
		command(t, folder, verify+" --row-constraints cheaper.csv").exits(exitFailure).complains("travel has the sum")
		command(t, folder, verify+" --row-constraints costs.csv --row-budget 3").exits(exitFailure).complains("a budget of 2, not 3")
		command(t, folder, patrol+" --init "+name).exits(0)
		command(t, folder, "sites.csv --row-budget 3 --init "+name).exits(0).complains("this solve is without")
		command(t, folder, "sites.csv --init "+name).exits(exitFailure).complains("--row-budget 2")
	}
	command(t, folder, "verify sites.csv foreign.txt").exits(exitFailure).complains("--row-budget 2")
	command(t, folder, "verify "+patrol+" foreign.txt").exits(0).complains("records no constraints")
}

func TestVerifyProvesTheGapFromTheAnswersPrices(t *testing.T) {
	folder := patrolFolder(t)
	s := command(t, folder, patrol+" --json").exits(0).answer()
	s.RowPrices[0] = 0.1
	text, err := json.Marshal(s)
	check(err)
	p := command(t, folder, "verify "+patrol+" -")
	p.Stdin = strings.NewReader(string(text))
	p.exits(exitAboveTarget)
}

func TestALotteryHasTheAnswersChances(t *testing.T) {
	folder := patrolFolder(t)
	s := command(t, folder, patrol+" --col-budget 3 --json --lottery days.json").exits(0).answer()
	var file struct {
		Lottery []struct {
			Player      string
			Probability float64
			Indices     []int
			Labels      []string
		}
	}
	check(json.Unmarshal(readFile(folder, "days.json"), &file))
	lines, err := csv.NewReader(&command(t, folder, patrol+" --col-budget 3 --lottery -").exits(0).stdout).ReadAll()
	check(err)
	chances := map[string][]float64{"row": make([]float64, 4), "col": make([]float64, 4)}
	for k, set := range file.Lottery {
		want := []string{set.Player, strconv.FormatFloat(set.Probability, 'g', -1, 64), "", "", ""}
		for at, i := range set.Indices {
			chances[set.Player][i] += set.Probability
			want[2+at] = strings.Replace(s.RowLabels[i], "=", "'=", 1)
			if set.Labels[at] != s.RowLabels[i] {
				t.Errorf("set %d has the labels %q", k, set.Labels)
			}
		}
		if !slices.Equal(lines[k+1], want) {
			t.Errorf("line %d is %q, not %q", k+2, lines[k+1], want)
		}
	}
	if !slices.EqualFunc(slices.Concat(chances["row"], chances["col"]), slices.Concat(s.RowStrategy, s.ColStrategy), func(a, b float64) bool { return math.Abs(a-b) < 1e-8 }) {
		t.Errorf("the lottery has the chances %v", chances)
	}
}

func TestVerifyHoldsAPolicyToItsOwnLocks(t *testing.T) {
	folder := patrolFolder(t)
	for _, format := range []string{".json", ".csv", ".npz"} {
		s := command(t, folder, "kuhn.efg --lock honest.csv --json -o a"+format).exits(0).answer()
		if set := s.Behaviour[10]; math.Abs(s.Value-1.0/18) > 1e-5 || s.Locked != 1 || !set.Locked || math.Abs(set.Values[0]+1) > 1e-9 {
			t.Errorf("got %+v", s)
		}
		verify := "verify kuhn.efg a" + format
		if v := command(t, folder, verify+" --json").exits(0).answer(); v.Locked != 1 {
			t.Errorf("%s: got %+v", format, v)
		}
		command(t, folder, verify+" --lock honest.csv").exits(0)
		command(t, folder, verify+" --lock wild.csv").exits(exitFailure).complains("another lock at col set 5")
		command(t, folder, "kuhn.efg --init a"+format).exits(0).complains("--lock")

		// Each best response gets its bound against the answer.
		whole := command(t, folder, verify+" --unlocked --json -o best"+format).exits(exitAboveTarget).answer()
		if whole.Locked != 0 || whole.Gap < 0.1 {
			t.Errorf("%s unlocked: got %+v", format, whole)
		}
		command(t, folder, "kuhn.efg --init best"+format).exits(0)
		both := command(t, folder, "kuhn.efg --json --lock best"+format).exits(0).answer()
		for player, bound := range map[int]float64{0: whole.Upper, 1: whole.Lower} {
			pair := [2][]float64{s.RowStrategy, s.ColStrategy}
			pair[player] = [2][]float64{both.RowStrategy, both.ColStrategy}[player]
			text, err := json.Marshal(pair)
			check(err)
			p := command(t, folder, "verify kuhn.efg - --json --gap 9")
			p.Stdin = strings.NewReader(string(text))
			if got := p.exits(0).answer().Value; math.Abs(got-bound) > 1e-9 {
				t.Errorf("%s: player %d's response gets %v, not %v", format, player+1, got, bound)
			}
		}
	}
}

func TestLimitsThatCannotBeHeededAreRefused(t *testing.T) {
	folder := patrolFolder(t)
	for line, part := range map[string]string{
		"sites.csv --row-constraints costs.csv --method ogda":     "--method ogda",
		"sites.csv --col-constraints costs.csv --exact":           "--exact",
		"sites.csv --row-budget 2 --select max-entropy":           "--select",
		"sites.csv --row-budget 5":                                "only 4",
		"sites.csv --lock honest.csv":                             "--lock is for game trees",
		"-n 5 --lock honest.csv":                                  "--lock is for game trees",
		"kuhn.efg --row-constraints costs.csv":                    "--row-constraints",
		"kuhn.efg --col-budget 2":                                 "--col-budget",
		"sites.csv --row-budget 1.5 --lottery l.csv":              "whole",
		"sites.csv --lottery l.csv":                               "whole",
		"sites.csv --row-constraints=":                            "empty",
		"- --row-constraints -":                                   "stdin",
		patrol + " --lottery - --json":                            "stdout",
		patrol + " --lottery l.csv -o l.csv":                      "two files",
		patrol + " -o costs.csv":                                  "also an input",
		"rank sites.csv --row-budget 2":                           "--row-budget",
		"rank sites.csv --row-constraints costs.csv":              "--row-constraints",
		"gen -n 3 --row-budget 2":                                 "--row-budget",
		"verify sites.csv foreign.txt --row-budget 2 --exact":     "--exact",
		"verify sites.csv foreign.txt --row-budget 5":             "only 4",
		"verify sites.csv foreign.txt --unlocked":                 "--unlocked",
		"verify kuhn.efg honest.csv -o honest.csv":                "also an input",
		"verify kuhn.efg honest.csv --lock honest.csv --unlocked": "contradict",
	} {
		command(t, folder, line).exits(exitUsage).complains(part)
	}
	command(t, folder, "sites.csv --row-constraints two.csv").exits(exitFailure).complains("two.csv", "always", "seldom")
	command(t, folder, "-n 4 --row-constraints costs.csv").exits(exitFailure).complains("costs.csv: line 1, column 2")
}
