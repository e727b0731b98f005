package main

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"math/big"
	"reflect"
	"strings"

	"github.com/dgfast/dgfast/cmd/internal/flagtext"
	"github.com/dgfast/dgfast/engine"
	"github.com/dgfast/dgfast/engine/rating"
)

// typeError is an option that is unknown, or of the wrong type.
type typeError struct{ error }

// loose is an option that takes a word or a number.
type loose struct {
	word   string
	number float64
}

func (l *loose) UnmarshalJSON(text []byte) error {
	if text[0] == '"' {
		return json.Unmarshal(text, &l.word)
	}
	return json.Unmarshal(text, &l.number)
}

// resources are the options of the calls that read or build a game.
type resources struct {
	Threads int   `json:"threads"`
	Memory  loose `json:"memory"`
}

func (r resources) bytes() (int64, error) { return r.Memory.bytes("memory") }

// bytes reads the named option as a size.
func (l loose) bytes(name string) (int64, error) {
	if l.word == "" {
		return int64(min(l.number, 1<<62)), nil
	}
	bytes, err := flagtext.ParseSize(l.word)
	if err != nil {
		return 0, fmt.Errorf("%s: %w", name, err)
	}
	return bytes, nil
}

// initGiven starts a solve from the strategies in its output arrays.
const initGiven = "given"

// solving, verifying and ranking hold the keys of each call that are not in the engine's table.
type solving struct {
	Typed []*big.Rat `json:"typed"`
	Trace bool       `json:"trace"`
	Lines bool       `json:"lines"`
	given bool
}

// resumes reports whether the start is in the output arrays.
func (s solving) resumes() bool { return s.given }

func solveOptions(text string) (engine.Options, solving, error) {
	o, s, err := decodeOptions[solving](text, forSolve)
	o.Typed = s.Typed
	if o.Init == initGiven {
		o.Init, s.given = "", true
	}
	return o, s, cmp.Or(err, o.Validate())
}

type verifying struct {
	Exact     bool          `json:"exact"`
	Typed     []*big.Rat    `json:"typed"`
	Fractions [2][]*big.Rat `json:"fractions"`
	Responses bool          `json:"responses"`
}

type ranking struct {
	Tasks     bool             `json:"tasks"`
	Logit     bool             `json:"logit"`
	Prior     float64          `json:"prior"`
	Bootstrap int              `json:"bootstrap"`
	Seed      *uint64          `json:"seed"`
	RowLabels []string         `json:"row_labels"`
	ColLabels []string         `json:"col_labels"`
	Meetings  []rating.Meeting `json:"meetings"`
	Margin    bool             `json:"margin"`
}

func decode[T struct{} | solving | verifying | ranking | summing | reading | building | map[string]json.RawMessage](text string) (options T, err error) {
	d := json.NewDecoder(strings.NewReader(cmp.Or(text, "{}")))
	d.DisallowUnknownFields()
	if err = d.Decode(&options); err == nil {
		return options, nil
	}
	if wrong := new(json.UnmarshalTypeError); errors.As(err, &wrong) {
		return options, wrongType(cmp.Or(wrong.Field[strings.LastIndexByte(wrong.Field, '.')+1:], "options"), wrong)
	}
	if name, unknown := strings.CutPrefix(err.Error(), "json: unknown field "); unknown {
		return options, typeError{fmt.Errorf("there is no option %s here", name)}
	}
	return options, fmt.Errorf("options: %w", err)
}

func wrongType(name string, wrong *json.UnmarshalTypeError) error {
	wanted := map[reflect.Kind]string{
		reflect.Bool: "true or false", reflect.String: "a string", reflect.Float64: "a number", reflect.Int: "an integer", reflect.Map: "an object",
	}
	return typeError{fmt.Errorf("%s takes %s, not this %s", name, cmp.Or(wanted[wrong.Type.Kind()], wrong.Type.String()), wrong.Value)}
}
