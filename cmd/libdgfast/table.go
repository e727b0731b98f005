package main

// #include "dgfast.h"
import "C"

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/dgfast/dgfast/cmd/internal/flagtext"
	"github.com/dgfast/dgfast/engine"
)

// optionsByKey holds the rows of the engine's table that the front ends offer.
var optionsByKey = func() map[string]engine.Option {
	options := map[string]engine.Option{}
	for _, option := range engine.OptionTable() {
		if option.Group != "" {
			options[key(option.Name)] = option
		}
	}
	return options
}()

// These say which of the engine's options each call takes.
func forSolve(engine.Option) bool         { return true }
func forVerify(option engine.Option) bool { return option.Group != engine.GroupMethod }
func forRank(option engine.Option) bool {
	isBudget := option.Field == "RowBudget" || option.Field == "ColBudget"
	return forVerify(option) && !isBudget || option.Field == "TimeLimit"
}

// decodeOptions reads the engine's options that a call takes, and leaves the other keys to the call's own T.
func decodeOptions[T struct{} | solving | verifying | ranking](text string, takes func(engine.Option) bool) (o engine.Options, own T, err error) {
	o.Spell = keyword
	if text == "" {
		return o, own, nil
	}
	given, err := decode[map[string]json.RawMessage](text)
	if err != nil {
		return o, own, err
	}
	for _, name := range slices.Sorted(maps.Keys(given)) {
		option, known := optionsByKey[strings.ToLower(name)]
		if !known || !takes(option) {
			continue
		}
		if err := setOption(&o, option, given[name]); err != nil {
			return o, own, err
		}
		delete(given, name)
	}
	if len(given) == 0 {
		return o, own, nil
	}
	rest, err := json.Marshal(given)
	if err == nil {
		own, err = decode[T](string(rest))
	}
	return o, own, err
}

func setOption(o *engine.Options, option engine.Option, value json.RawMessage) (err error) {
	if string(value) == "null" {
		return nil
	}
	name, isZero := key(option.Name), false
	var either loose
	switch f := flagtext.FieldsOf(o, option); {
	case f.Word != nil && f.Number != nil:
		err = json.Unmarshal(value, &either)
		*f.Word, *f.Number = either.word, either.number
	case f.Word != nil:
		err = json.Unmarshal(value, f.Word)
	case f.Number != nil:
		err = json.Unmarshal(value, f.Number)
		isZero = *f.Number == 0
	case f.Integer != nil:
		err = json.Unmarshal(value, f.Integer)
		isZero = *f.Integer == 0
	case f.Duration != nil:
		var seconds float64
		err = json.Unmarshal(value, &seconds)
		*f.Duration, isZero = duration(seconds), seconds == 0
	case f.Size != nil:
		if err = json.Unmarshal(value, &either); err == nil {
			*f.Size, err = either.bytes(name)
		}
	default:
		err = json.Unmarshal(value, f.Switch)
		*f.Switch = *f.Switch != flagtext.Negated(option)
	}
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return wrongType(name, wrong)
	}
	if err == nil && isZero && option.Positive {
		return fmt.Errorf("%s must be above 0", name)
	}
	return err
}

// duration converts seconds without overflow, and keeps a positive time positive.
func duration(seconds float64) time.Duration {
	const century = 100 * 365 * 24 * 3600
	d := time.Duration(max(min(seconds, century), -century) * float64(time.Second))
	if seconds > 0 {
		return max(d, 1)
	}
	return d
}

//export dgfast_options
func dgfast_options(control *C.dgfast_control, text **C.char) C.int {
	return call(control, text, func(context.Context) ([]byte, error) {
		type row struct {
			Name    string             `json:"name"`
			Group   engine.OptionGroup `json:"group"`
			Kind    string             `json:"kind"`
			Help    string             `json:"help"`
			Choices []string           `json:"choices"`
			Default string             `json:"default"`
			Methods []engine.Method    `json:"methods"`
		}
		var rows []row
		for _, name := range slices.Sorted(maps.Keys(optionsByKey)) {
			o := optionsByKey[name]
			kind, help := flagtext.FieldsOf(new(engine.Options), o).Kind(), strings.ReplaceAll(flagtext.Help(o), "`", "")
			rows = append(rows, row{name, o.Group, kind, help, o.Choices, o.Default, o.Methods})
		}
		return json.Marshal(rows)
	})
}
