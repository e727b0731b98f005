package main

import (
	"math"
	"testing"
)

// In "toss" the row player wins 1 by matching, and else goes to "rent", which pays 1 or 3 at every step.
// At a discount of 0.5, "rent" is worth 6 and "toss" 2; as costs, they are worth 2 and 1.
const moves = `state,row_action,col_action,next_state,probability,reward
toss,heads,heads,,1,1
toss,heads,tails,rent,1,0
toss,tails,heads,rent,1,0
toss,tails,tails,,1,1
rent,low,,rent,1,1
rent,high,,rent,1,3
`

func TestAMarkovGameFromTableToVerdict(t *testing.T) {
	folder := folderWith(t, "moves.csv", moves)
	command(t, folder, "gen moves.csv --discount 0.5 -o moves.npz").exits(0)
	for line, want := range map[string][2]float64{
		"moves.csv --discount 0.5": {2, 6}, "moves.npz": {2, 6}, "moves.npz --minimize": {1, 2}, "moves.npz --discount 0": {0.5, 3},
	} {
		s := command(t, folder, line+" --json").exits(0).answer()
		if s.States != 2 || s.Discount == nil || s.Value != s.Values[0] || math.Abs(s.Values[0]-want[0])+math.Abs(s.Values[1]-want[1]) > 1e-5 {
			t.Errorf("%s: %+v, want the values %v", line, s.MarkovAnswer, want)
		}
	}
	for _, name := range []string{"a.json", "a.csv", "a.npz"} {
		wantParts(t, command(t, folder, "moves.npz -o "+name).exits(0).stdout.String(),
			"a Markov game of 2 states", "state toss; player 1: heads 0.5, tails 0.5; player 2:", "state rent; player 1: high 1\n")
		wantParts(t, command(t, folder, "verify moves.csv --discount 0.5 "+name).exits(0).stdout.String(), "verified", "worst ")
		if s := command(t, folder, "moves.npz --json --init "+name).exits(0).answer(); s.Iterations != 0 {
			t.Errorf("from %s it took %d more sweeps", name, s.Iterations)
		}
	}
	command(t, folder, "verify moves.npz a.json --discount 0.9").exits(0).complains("solved at a discount of 0.5")
	wantParts(t, command(t, folder, "verify moves.npz a.csv --minimize --json").exits(exitAboveTarget).stdout.String(), `"worst_state":1`)
}

func TestSoccerStopsAndResumes(t *testing.T) {
	folder := t.TempDir()
	early := command(t, folder, "--family soccer -n 3 --max-iter 2 -o a.npz --json --trace t.csv --plot p.svg").exits(exitAboveTarget).answer()
	wantParts(t, string(readFile(folder, "t.csv")), "\n2,sweeps,", "certificate")
	wantParts(t, string(readFile(folder, "p.svg")), "Markov game of 288 states")
	command(t, folder, "verify --family soccer -n 3 a.npz").exits(exitAboveTarget)
	s := command(t, folder, "--family soccer -n 3 --init a.npz -o a.csv --json").exits(0).answer()
	if s.Target != 2e-6 || *s.Discount != 0.99 || math.Abs(s.Value) > s.Target || early.Gap <= s.Gap {
		t.Errorf("the value is %v, the target %v and the gap %v, after %v", s.Value, s.Target, s.Gap, early.Gap)
	}
	command(t, folder, "gen --family soccer -n 3 -o soccer.npz").exits(0)
	command(t, folder, "verify soccer.npz a.csv").exits(0)
	command(t, folder, "--family soccer -n 40 --memory 100MB").exits(exitFailure).complains("soccer of height 40 needs")
}

func TestFlagsThatAMarkovGameCannotHeed(t *testing.T) {
	folder := folderWith(t, "moves.csv", moves, "x.txt", "1 0 1 0\n1 0 1\n")
	command(t, folder, "gen moves.csv --discount 0.5 -o moves.npz").exits(0)
	for line, want := range map[string]string{
		"moves.csv":                                 "give --discount",
		"moves.csv --discount 1.5":                  "from 0 to 1",
		"moves.csv --discount 0.5 --pairs 1,2,3":    "--pairs is not for a Markov game",
		"moves.npz --method pdhg":                   "--method pdhg is not for",
		"moves.npz --exact":                         "--exact is not for",
		"moves.npz --row-budget 2":                  "--row-budget is not for",
		"moves.npz --lock x.txt":                    "--lock is not for",
		"moves.npz --delimiter tab":                 "--delimiter is not for",
		"-n 4 --discount 0.5":                       "--discount is for a Markov game",
		"--family soccer -n 0":                      "-n must be above 0",
		"--family soccer -n 2 --seed 3":             "soccer takes only",
		"verify --family soccer -n 2 x.txt --exact": "--exact is not for",
		"verify moves.npz x.txt -o best.csv":        "--json gives",
		"gen moves.npz -o moves.npy":                "name a .npz file",
		"rank moves.npz":                            "moves.npz is a Markov game",
		"rank moves.csv":                            "moves.csv is a Markov game",
		"rank --family soccer -n 2":                 "soccer is a Markov game",
	} {
		command(t, folder, line).exits(exitUsage).complains(want)
	}
	command(t, folder, "moves.csv --discount 1").exits(exitFailure).complains(`moves.csv: state "rent"`, "for ever")
}
