package main

import (
	"errors"
	"fmt"
	"reflect"
	"testing"

	"github.com/dgfast/dgfast/cmd/internal/optiontest"
	"github.com/dgfast/dgfast/engine"
)

func TestEveryRowOfTheTableIsAKey(t *testing.T) {
	for _, c := range optiontest.Cases() {
		object := func(value string) string { return fmt.Sprintf("{%q: %s}", key(c.Option.Name), value) }
		for value, want := range map[string]engine.Options{c.JSON: c.Want, "null": {}} {
			o, _, err := decodeOptions[solving](object(value), forSolve)
			o.Spell = nil
			if err != nil || !reflect.DeepEqual(o, want) {
				t.Errorf("%s gives %+v and the error %v", object(value), o, err)
			}
		}
		if _, _, err := solveOptions(object("[1]")); !errors.As(err, new(typeError)) {
			t.Errorf("%s: %v", object("[1]"), err)
		}
	}
}

func TestACallRefusesTheOptionsOfOthers(t *testing.T) {
	if _, v, err := decodeOptions[verifying](`{"gap": 1, "exact": true}`, forVerify); err != nil || !v.Exact {
		t.Errorf("verify's own option: %+v, %v", v, err)
	}
	if _, _, err := decodeOptions[verifying](`{"time_limit": 1}`, forVerify); !errors.As(err, new(typeError)) {
		t.Errorf("verify with a time limit: %v", err)
	}
	if _, _, err := decodeOptions[ranking](`{"time_limit": 1, "k": 2}`, forRank); err == nil || err.Error() != `there is no option "k" here` {
		t.Errorf("rank with k: %v", err)
	}
}

func TestErrorsNameKeys(t *testing.T) {
	for text, want := range map[string]string{
		`{"time_limit": -1}`:     "time_limit must be positive and finite, not -1",
		`{"max_iter": 0}`:        "max_iter must be above 0",
		`{"k": 1.5}`:             "k takes an integer, not this number 1.5",
		`{"delta": 1, "gap": 1}`: "gap and delta= both set the target; give one",
		`{"byte_copy": false}`:   "byte_copy=False has no effect on method auto; it is for descent",
	} {
		_, _, err := solveOptions(text)
		if _, err = classify(err); err == nil || err.Error() != want {
			t.Errorf("%s: %v", text, err)
		}
	}
}

func TestAReadersAdviceBecomesKeywords(t *testing.T) {
	for advice, want := range map[string]string{
		"give --fill VALUE or --drop-incomplete rows|cols": "give fill= VALUE or drop_incomplete= rows|cols",
		"give --matches a,b,winner, or see --range":        "give matches=a,b,winner, or see range=",
		"give --pairs 'a b,c,d'; with --fill 0":            "give pairs='a b,c,d'; with fill=0",
		"they need --transpose --tasks --minimize":         "they need transpose=True, tasks=True, minimize=True",
		`"--fill" in a--fill/--key.csv is not --output`:    `"--fill" in a--fill/--key.csv is not --output`,
		`the label "a --fill \" --key b" needs --labels`:   `the label "a --fill \" --key b" needs labels=`,
		" two  spaces\nand a lone \" stay ":                " two  spaces\nand a lone \" stay ",
	} {
		if got := asKeywords(advice); got != want {
			t.Errorf("%q became %q", advice, got)
		}
	}
}
