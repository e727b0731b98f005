package cli

import (
	"errors"
	"reflect"
	"strings"
	"testing"

	"github.com/dgfast/dgfast/cmd/internal/optiontest"
	"github.com/dgfast/dgfast/engine"
)

// prepared parses a line of the root command, and checks it as far as can be done without the game.
func prepared(t *testing.T, flags ...string) (*solver, error) {
	t.Helper()
	s := new(solver)
	c := solveCommand(s)
	if err := c.ParseFlags(flags); err != nil {
		t.Fatalf("%v: %v", flags, err)
	}
	return s, s.prepare(c, []string{"game.csv"})
}

func TestEveryRowOfTheTableIsAFlag(t *testing.T) {
	for _, c := range optiontest.Cases() {
		flags := []string{"--" + c.Option.Name + "=" + c.Flag}
		if c.Option.Methods != nil {
			c.Want.Method = c.Option.Methods[0]
			flags = append(flags, "--method="+string(c.Want.Method))
		}
		s, err := prepared(t, flags...)
		s.options.Spell = nil
		if err != nil || !reflect.DeepEqual(s.options, c.Want) {
			t.Errorf("%v gives %+v and the error %v", flags, s.options, err)
		}
	}
}

func TestAnUnheededOptionIsRefusedByItsFlag(t *testing.T) {
	for _, c := range optiontest.Cases() {
		if c.Option.Methods == nil {
			continue
		}
		_, err := prepared(t, "--"+c.Option.Name+"="+c.Flag, "--method="+string(engine.LP))
		if !errors.As(err, new(usageError)) || !strings.HasPrefix(err.Error(), "--"+c.Option.Name) {
			t.Errorf("%s: %v", c.Option.Name, err)
		}
	}
}

func TestMessagesNameFlags(t *testing.T) {
	for line, want := range map[string]string{
		"--delta=0.1 --gap=1":              "--gap and --delta both",
		"--method=ogda --warm-start=false": "--warm-start=false has no effect",
		"--max-iter=0":                     "--max-iter must be above 0",
		"--method=basic --step=2":          "--step must be between 0 and 1",
		"--init=e2":                        `--init "e2" is not uniform, e1 or a file`,
	} {
		if _, err := prepared(t, strings.Fields(line)...); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%s: %v", line, err)
		}
	}
}
