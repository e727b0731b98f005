package gamefile_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

func TestEveryKindOfSpacePartsWords(t *testing.T) {
	for _, space := range []string{"\u00a0", "\xa0", "\u2009", "\u202f", "\u3000", "\u2003", " \u200b", "\u0085"} {
		for text, want := range map[string]content{
			payoffsNFG: plain, outcomesNFG: labelled, arrayMTX: plain, entriesMTX: plain, "[ [1, 2],\n  [4, 3] ]": bare,
			twoGames: twoToOne, tiedBallots: twoToOne, oldBallots: twoToOne,
		} {
			wantContent(t, fmt.Sprintf("%q in %.20q", space, text), []byte(space+strings.ReplaceAll(text, " ", space)), options{}, want)
		}
		if f := readTree(t, strings.ReplaceAll(bluffEFG, " ", space)); f.Format != "efg" || f.Warnings != nil {
			t.Errorf("%q: %s, %q", space, f.Format, f.Warnings)
		}
	}
}

func TestADamagedFileIsNoTable(t *testing.T) {
	_, headless, _ := strings.Cut(outcomesNFG, "\n")
	for text, format := range map[string]string{
		"My game\n" + payoffsNFG:                   ".nfg",
		"```\n" + outcomesNFG + "```\n":            ".nfg",
		strings.ToLower(payoffsNFG):                ".nfg",
		strings.ReplaceAll(payoffsNFG, `"`, "“"):   ".nfg",
		strings.Replace(payoffsNFG, `1 R `, "", 1): "the version 1",
		strings.Replace(payoffsNFG, `"t" `, "", 1): ".nfg",
		headless:                  ".nfg",
		"# exported\n" + bluffEFG: ".efg",
		strings.Replace(bluffEFG, "EFG 2", "EFG 3", 1):           ".efg",
		strings.TrimPrefix(bluffEFG, efgHead):                    ".efg",
		"% saved today\n" + entriesMTX:                           "MatrixMarket",
		strings.TrimLeft(entriesMTX, "%"):                        "MatrixMarket",
		strings.Replace(entriesMTX, "Market", "Markt", 1):        "MatrixMarket",
		"1\u00a02\n4\u00a03\n":                                   "no-break",
		"Round one\n" + twoGames:                                 "PGN",
		strings.ReplaceAll(twoGames, `"`, "“"):                   "PGN",
		"3: 1,2,3\n2: 3,1,2\n":                                   "PrefLib",
		"Ballots\n" + ballotHeader + "3: 1,2\n2: 2,1\n":          "PrefLib",
		strings.Repeat("# a long note\n", 400) + payoffsNFG:      ".nfg",
		"3\n1,a\n2,b\n4,4,2\n3,1,2\n1,2,1,3\n1,1,2\n1,4\n":       "alternative",
		"1\n1,a\n2,b\n4,4,2\n3,1,2\n":                            "three totals",
		strings.Replace(twoGames, `"b"]`, `"b`, 1):               "line 2: the tag is not closed",
		strings.Replace(twoGames, `"b"]`, `"b"`, 1):              "line 2: the tag is not closed",
		"[White\"a\"]\n1. e4 {open\n[White\"b\"]\n{shut} 1-0 \n": "runs into",
	} {
		wantRefusal(t, text, options{}, format)
	}
	wantContent(t, "cut out", []byte("NFG 1 R\n1 2\n4 3\n"), options{Range: "A2:B3"}, bare)
}

func TestBallotsWithLongHeadersAndNumbersForNames(t *testing.T) {
	for _, count := range []int{2, 3, 1500} {
		var names []string
		old := fmt.Sprintln(count)
		current := "# DESCRIPTION: " + strings.Repeat("long ", count) + "\n# DATA TYPE: soi\n"
		for k := range count {
			names = append(names, fmt.Sprint(1900+k))
			old += fmt.Sprintf("%d,%s\n", k+1, names[k])
			current += fmt.Sprintf("# ALTERNATIVE NAME %d: %s\n", k+1, names[k])
		}
		for _, text := range []string{old + "4,4,2\n3,1,2\n1,2,1\n", current + "3: 1,2\n1: 2,1\n"} {
			if got, err := read([]byte(text), options{}); err != nil || !slices.Equal(got.rows, names) || got.payoffs[0][1] != 0.75 {
				t.Errorf("%.30q with %d names: %v", text, count, err)
			}
		}
	}
}
