package cli

import (
	"cmp"
	"errors"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/dgfast/dgfast/cmd/internal/flagtext"
	"github.com/dgfast/dgfast/engine"
	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/markov"
)

// paperDelta is the target for generated games.
const paperDelta = 0.01

// commandDefaults are the defaults in which the command differs from the engine.
var commandDefaults = map[string]string{"delta": "0.01 with -n, 1e-6 for files, sparse games, trees and soccer"}

// addOptionFlags adds a flag for each of the engine's options in a group, under the group's heading.
func addOptionFlags(c *cobra.Command, o *engine.Options, g engine.OptionGroup) {
	for _, option := range engine.OptionTable() {
		if option.Group == g {
			addOptionFlag(c, o, option)
		}
	}
	group(c, string(g))
}

func addOptionFlag(c *cobra.Command, o *engine.Options, option engine.Option) {
	o.Spell = flagtext.Flag
	name, usage := option.Name, flagtext.Help(option)
	if usual := cmp.Or(commandDefaults[name], option.Default); usual != "" {
		usage += " (default " + usual + ")"
	}
	switch v := flagtext.FieldsOf(o, option); {
	case v.Word != nil:
		funcVar(c, name, "name", usage, func(s string) error {
			setWord(v, s)
			return nil
		})
		directive := cobra.ShellCompDirectiveNoFileComp
		if name == "init" { // the command also starts from a file
			directive = cobra.ShellCompDirectiveDefault
		}
		complete(c, name, directive, option.Choices...)
	case v.Number != nil:
		c.Flags().Float64Var(v.Number, name, 0, usage)
	case v.Integer != nil:
		c.Flags().IntVar(v.Integer, name, 0, usage)
	case v.Duration != nil:
		durationVar(c, v.Duration, name, usage)
	case v.Size != nil:
		funcVar(c, name, "size", usage, func(s string) (err error) {
			*v.Size, err = flagtext.ParseSize(s)
			return err
		})
	case flagtext.Negated(option):
		funcVar(c, name, "bool", usage, func(s string) error {
			on, err := strconv.ParseBool(s)
			*v.Switch = !on
			return err
		})
		c.Flags().Lookup(name).NoOptDefVal = "true"
	default:
		c.Flags().BoolVar(v.Switch, name, false, usage)
	}
}

// setWord sets an option that takes a word, or a word or a number.
func setWord(v flagtext.Fields, text string) {
	*v.Word = text
	if v.Number == nil {
		return
	}
	*v.Number = 0
	if number, err := strconv.ParseFloat(text, 64); err == nil {
		*v.Word, *v.Number = "", number
	}
}

// durationVar also takes a bare number of seconds.
func durationVar(c *cobra.Command, d *time.Duration, name, usage string) {
	funcVar(c, name, "duration", usage, func(s string) (err error) {
		if strings.Trim(s, "0123456789.") == "" {
			s += "s"
		}
		if *d, err = time.ParseDuration(s); err != nil || *d <= 0 {
			return errors.New("give a time above 0, such as 30s, 5m or 2h")
		}
		return nil
	})
}

// refuseZeroOptions refuses an explicit 0 for each of the engine's options that must be positive.
func refuseZeroOptions(c *cobra.Command) error {
	var names []string
	for _, option := range engine.OptionTable() {
		if option.Positive {
			names = append(names, option.Name)
		}
	}
	return refuseZeros(c, names...)
}

// settle fills in the target that suits the input, and checks the options.
func settle(c *cobra.Command, o *engine.Options, in *input) error {
	if err := refuseZeroOptions(c); err != nil {
		return err
	}
	// The uniform strategies of a sparse game would meet the paper's target, and trees and Markov games are not the paper's.
	if in.path == "" && o.Gap == 0 && in.spec.Family != game.Network && !in.isTreeFamily() && !in.namesMarkov() {
		o.Delta = cmp.Or(o.Delta, paperDelta)
	}
	if in.namesMarkov() {
		return asFlagError(markov.Options{Options: *o}.Validate())
	}
	err := o.Validate()
	// Only a file's content says what it is. Its name picks the advice for options that are wrong in any case.
	if in.isTreeFamily() || err != nil && strings.Contains(strings.ToLower(filepath.Base(in.path)), ".efg") {
		err = o.ValidateForTree()
	}
	return asFlagError(err)
}

func asFlagError(err error) error {
	var e *engine.OptionError
	if errors.As(err, &e) {
		return usagef("%s %s", flagtext.Flag(flagtext.OptionOf(e.Option)), e.Reason)
	}
	return err
}
