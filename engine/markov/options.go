package markov

import (
	"cmp"
	"errors"
	"fmt"
	"reflect"
	"slices"

	"github.com/dgfast/dgfast/engine"
)

// Options controls a solve. The zero value solves to [engine.DefaultDelta] of the rewards' range.
type Options struct {
	// Of these it takes the target, Minimize, the resources, the limits, Progress, CheckpointEvery and Spell. RowStart and ColStart
	// are stationary strategies, and go together. Cold solves each state's game from nothing, for comparison.
	engine.Options
	// Checkpoint, if not nil, is given the best certified answer so far, as if the solve had been interrupted.
	Checkpoint func(Result)
}

var takenOptions = []string{"Delta", "Gap", "Minimize", "Cold", "Threads", "Kernel", "Memory", "TimeLimit", "MaxIter", "CheckpointEvery"}

// Validate returns an [*engine.OptionError] if o cannot be used on a Markov game.
func (o Options) Validate() error {
	if o.Options.Checkpoint != nil {
		return errors.New("a Markov game's checkpoints go to markov.Options.Checkpoint")
	}
	if o.Method != "" && o.Method != engine.Auto {
		return &engine.OptionError{Option: "Method", Reason: fmt.Sprintf("%s is not for a Markov game, which takes only auto", o.Method)}
	}
	rest := o.Options
	rest.Method = ""
	if rest.Init == engine.InitUniform {
		rest.Init = ""
	}
	if rest.Select == engine.SelectAny {
		rest.Select = ""
	}
	for _, option := range engine.OptionTable() {
		for _, field := range []string{option.Field, cmp.Or(option.OrField, option.Field)} {
			if !reflect.ValueOf(rest).FieldByName(field).IsZero() && !slices.Contains(takenOptions, field) {
				reason := "is not for a Markov game, which takes a target, a start, and limits on time and memory"
				if field == "Init" {
					reason = fmt.Sprintf("%s is not for a Markov game, which starts from uniform play or from an earlier answer", rest.Init)
				}
				return &engine.OptionError{Option: field, Reason: reason}
			}
		}
	}
	return o.Options.Validate()
}

// Certificate is a pair of stationary strategies and what they prove. RowStrategy and ColStrategy list all states' probabilities in turn.
// Value, Lower and Upper are those of the start, and Gap is the largest over all states.
type Certificate struct {
	engine.Certificate
	States
}

// States holds what is proved of each state. Its value lies between what the row strategy secures and what the column strategy concedes.
type States struct {
	Values, Lowers, Uppers []float64
	WorstState             int // the one with the largest gap
}

// Result is the outcome of a solve. An iteration is a sweep over the states, and its one phase counts the LPs that no kept basis spared.
type Result struct {
	engine.Result
	States
}
