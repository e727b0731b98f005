package engine_test

import (
	"errors"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/dgfast/dgfast/engine"
)

func TestEveryScalarOptionHasOneRow(t *testing.T) {
	rows, names := map[string]int{}, map[string]bool{}
	for _, option := range engine.OptionTable() {
		rows[option.Field]++
		if option.OrField != "" {
			rows[option.OrField]++
		}
		if names[option.Name] || option.Group != "" && option.Help == "" || strings.Contains(option.Help, "--") {
			t.Errorf("%s: its name is taken, or its help is missing or names a flag", option.Field)
		}
		names[option.Name] = true
	}
	for field := range reflect.TypeFor[engine.Options]().Fields() {
		if slices.Contains([]reflect.Kind{reflect.Slice, reflect.Func, reflect.Map, reflect.Pointer, reflect.Interface}, field.Type.Kind()) {
			delete(rows, field.Name) // it may have a row, for its name and the kinds of game that take it
			continue
		}
		if rows[field.Name] != 1 {
			t.Errorf("%s has %d rows", field.Name, rows[field.Name])
		}
		delete(rows, field.Name)
	}
	if len(rows) != 0 {
		t.Errorf("these rows have no field: %v", rows)
	}
}

func TestAMessageSpellsAnOptionAsTheCallerAsks(t *testing.T) {
	o := engine.Options{Delta: 0.1, Gap: 1}
	if err := o.Validate(); err == nil || !strings.Contains(err.Error(), "Options.Delta") {
		t.Errorf("by default: %v", err)
	}
	o.Spell = func(option engine.Option) string { return "<" + option.Name + ">" }
	if e, ok := errors.AsType[*engine.OptionError](o.Validate()); !ok || e.Option != "Gap" || !strings.Contains(e.Reason, "<delta>") {
		t.Errorf("with Spell: %v", e)
	}
}

// A stream of small games validates once for each.
func TestValidationAllocatesNothing(t *testing.T) {
	o := engine.Options{Method: engine.Descent, K: 5, Delta: 0.1, Threads: 1, RowStart: []float64{1}}
	var err error
	if n := testing.AllocsPerRun(10, func() { err = o.Validate() }); n != 0 || err != nil {
		t.Errorf("%v allocations, and the error %v", n, err)
	}
}
