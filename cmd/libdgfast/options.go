package main

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"math/big"
	"reflect"
	"strings"
	"time"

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

// resources are the options of every call.
type resources struct {
	Threads int   `json:"threads"`
	Memory  loose `json:"memory"`
}

func (r resources) bytes() (int64, error) {
	if r.Memory.word == "" {
		return int64(min(r.Memory.number, 1<<62)), nil
	}
	bytes, err := flagtext.ParseSize(r.Memory.word)
	if err != nil {
		return 0, fmt.Errorf("memory: %w", err)
	}
	return bytes, nil
}

// target holds the options of every call that judges a gap.
type target struct {
	resources
	Delta    *float64 `json:"delta"`
	Gap      *float64 `json:"gap"`
	Minimize bool     `json:"minimize"`
	Kernel   string   `json:"kernel"`
}

// positive refuses an explicit 0, which the engine would take for its default.
func positive[T int | float64](name string, given *T, to *T) error {
	if given == nil {
		return nil
	}
	if *to = *given; *to == 0 {
		return fmt.Errorf("%s must be above 0", name)
	}
	return nil
}

func (t *target) fill(o *engine.Options) (err error) {
	o.Minimize, o.Kernel, o.Threads = t.Minimize, t.Kernel, t.Threads
	o.Memory, err = t.bytes()
	return cmp.Or(err, positive("delta", t.Delta, &o.Delta), positive("gap", t.Gap, &o.Gap))
}

func limitTime(seconds *float64, o *engine.Options) error {
	const century = 100 * 365 * 24 * 3600
	var limit float64
	err := positive("time_limit", seconds, &limit)
	if o.TimeLimit = time.Duration(max(min(limit, century), -century) * float64(time.Second)); limit > 0 {
		o.TimeLimit = max(o.TimeLimit, 1)
	}
	return err
}

// initGiven starts a solve from the strategies in its output arrays.
const initGiven = "given"

type solving struct {
	target
	Method    engine.Method    `json:"method"`
	Init      engine.Init      `json:"init"`
	Select    engine.Selection `json:"select"`
	Exact     bool             `json:"exact"`
	Typed     []*big.Rat       `json:"typed"`
	K         *int             `json:"k"`
	Rho       *float64         `json:"rho"`
	Step      loose            `json:"step"`
	Eta       loose            `json:"eta"`
	LPTol     float64          `json:"lp_tol"`
	LPSolver  engine.LPSolver  `json:"lp_solver"`
	WarmStart *bool            `json:"warm_start"`
	ByteCopy  *bool            `json:"byte_copy"`
	MaxIter   *int             `json:"max_iter"`
	TimeLimit *float64         `json:"time_limit"`
	Trace     bool             `json:"trace"`
}

// resumes reports whether the start is in the output arrays.
func (s solving) resumes() bool { return s.Init == initGiven }

func solveOptions(text string) (o engine.Options, s solving, err error) {
	if text == "" {
		return o, s, nil
	}
	s, err = decode[solving](text)
	o = engine.Options{
		Method: s.Method, Init: s.Init, Select: s.Select, Exact: s.Exact, Typed: s.Typed, LPTol: s.LPTol, LPSolver: s.LPSolver,
		Step: engine.StepRule(s.Step.word), StepSize: s.Step.number, EtaRule: engine.EtaRule(s.Eta.word), Eta: s.Eta.number,
		Cold: s.WarmStart != nil && !*s.WarmStart, NoByteCopy: s.ByteCopy != nil && !*s.ByteCopy,
	}
	if s.resumes() {
		o.Init = ""
	}
	err = cmp.Or(err, s.fill(&o), limitTime(s.TimeLimit, &o), positive("k", s.K, &o.K), positive("rho", s.Rho, &o.Rho), positive("max_iter", s.MaxIter, &o.MaxIter))
	return o, s, cmp.Or(err, o.Validate())
}

type verifying struct {
	target
	Exact     bool          `json:"exact"`
	Typed     []*big.Rat    `json:"typed"`
	Fractions [2][]*big.Rat `json:"fractions"`
}

type ranking struct {
	target
	Tasks     bool             `json:"tasks"`
	Logit     bool             `json:"logit"`
	Prior     float64          `json:"prior"`
	Bootstrap int              `json:"bootstrap"`
	Seed      *uint64          `json:"seed"`
	TimeLimit *float64         `json:"time_limit"`
	RowLabels []string         `json:"row_labels"`
	ColLabels []string         `json:"col_labels"`
	Meetings  []rating.Meeting `json:"meetings"`
	Margin    bool             `json:"margin"`
}

func decode[T solving | verifying | ranking | reading | building](text string) (options T, err error) {
	d := json.NewDecoder(strings.NewReader(cmp.Or(text, "{}")))
	d.DisallowUnknownFields()
	if err = d.Decode(&options); err == nil {
		return options, nil
	}
	if wrong := new(json.UnmarshalTypeError); errors.As(err, &wrong) {
		wanted := map[reflect.Kind]string{reflect.Bool: "true or false", reflect.String: "a string", reflect.Float64: "a number", reflect.Int: "an integer"}
		name := wrong.Field[strings.LastIndexByte(wrong.Field, '.')+1:]
		return options, typeError{fmt.Errorf("%s takes %s, not this %s", name, cmp.Or(wanted[wrong.Type.Kind()], wrong.Type.String()), wrong.Value)}
	}
	if name, unknown := strings.CutPrefix(err.Error(), "json: unknown field "); unknown {
		return options, typeError{fmt.Errorf("there is no option %s here", name)}
	}
	return options, fmt.Errorf("options: %w", err)
}

// optionKey names the key behind a field of engine.Options.
func optionKey(field string) string { return strings.ReplaceAll(flagtext.OptionFlag(field), "-", "_") }
