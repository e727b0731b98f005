package flagtext

import (
	"testing"

	"github.com/dgfast/dgfast/engine"
)

func TestSizes(t *testing.T) {
	for text, want := range map[string]int64{"512": 512, "512M": 512e6, "4gb": 4e9, "1.5GiB": 3 << 29, "2 KiB": 2048, "1T": 1e12} {
		if got, err := ParseSize(text); err != nil || got != want {
			t.Errorf("%s: got %d, %v", text, got, err)
		}
	}
	for _, text := range []string{"", "GB", "0", "-1K", "nan", "1e30", "3 apples"} {
		if got, err := ParseSize(text); err == nil {
			t.Errorf("%q became %d", text, got)
		}
	}
}

func TestACharacterOrItsName(t *testing.T) {
	for text, want := range map[string]rune{"tab": '\t', `\t`: '\t', ";": ';', "space": ' '} {
		if got, err := Delimiters.Parse(text); err != nil || got != want {
			t.Errorf("%q: got %q, %v", text, got, err)
		}
	}
	if _, err := Decimals.Parse(";"); err == nil || err.Error() != "choose point, comma" {
		t.Errorf("got %v", err)
	}
}

func TestAFieldHasItsFlagAndKind(t *testing.T) {
	for field, want := range map[string]string{
		"TimeLimit": "--time-limit seconds", "StepSize": "--step word or number", "Cold": "--warm-start=false switch",
		"Memory": "--memory size", "Method": "--method word", "K": "--k integer", "LPTol": "--lp-tol number",
	} {
		if option := OptionOf(field); Flag(option)+" "+FieldsOf(new(engine.Options), option).Kind() != want {
			t.Errorf("%s is %+v", field, option)
		}
	}
}
