package main

import (
	"regexp"
	"testing"
)

func TestBenchCoresWritesCeilingsAndSpeedUps(t *testing.T) {
	folder := t.TempDir()
	p := command(t, folder, "bench cores --size tiny --method ogda,descent,sparse --seeds 2 -o out").exits(0)
	wantParts(t, p.stdout.String(), "by a model", "measured speed-ups", "the lead of descent over ogda", "serial parts", "≥ 28×")
	const numbers = `(,\d[\d.e-]*){5}\n`
	want := regexp.MustCompile(`^work,seconds,ceiling_2,ceiling_8,ceiling_16,ceiling_64\ndescent` + numbers + `ogda` + numbers + `sparse` + numbers + `$`)
	if got := readFile(folder, "out/cores.csv"); !want.Match(got) {
		t.Errorf("got %s", got)
	}
	wantParts(t, string(readFile(folder, "out/cores-measured.csv")), "\nsparse,1,")
	wantParts(t, string(readFile(folder, "out/cores.svg")), "descent, measured", "descent, model")
}

func TestBenchCoresRefusesAWorkThatItLacks(t *testing.T) {
	for line, part := range map[string]string{
		"--method pdhg": "pdhg", "--method descent --family sparse": "no work", "--threads 2": "--threads", "--baseline dgfast": "--baseline",
	} {
		command(t, t.TempDir(), "bench cores "+line).exits(2).complains(part)
	}
}

func TestBenchCoresHasAFactorAndATree(t *testing.T) {
	p := command(t, t.TempDir(), "bench cores --size tiny --method factor,trees -o out").exits(0)
	wantParts(t, p.stdout.String(), "interior on grid-weighted 400", "dcfr on leduc 3", "factor: modelled ceiling")
}

func TestBenchTreesRunsWithoutPeers(t *testing.T) {
	p := command(t, t.TempDir(), "bench trees --size tiny --python no-such-python -o out").exits(0)
	wantParts(t, p.stdout.String(), "iteration ÷ products", "1e-09 in payoff units", "liteefg-dcfr", "missed (unavailable)", "the better of dcfr and prm")
}
