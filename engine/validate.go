package engine

import (
	"cmp"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"time"
)

// OptionError reports an unusable field of Options.
type OptionError struct {
	Option string // the field's name
	Reason string
}

func (e *OptionError) Error() string { return e.Option + " " + e.Reason }

func optionError(field, format string, args ...any) error {
	return &OptionError{Option: field, Reason: fmt.Sprintf(format, args...)}
}

// Validate returns an [*OptionError] if o cannot be used on any game.
func (o Options) Validate() error {
	if len(o.Locks) > 0 {
		return o.validate(treeKind)
	}
	return o.validate(matrixKind)
}

// ValidateForTree is [Options.Validate], and also refuses what only a matrix game can heed.
func (o Options) ValidateForTree() error { return o.validate(treeKind) }

// validate checks each field that is set against its row of the table, and then the fields against each other.
func (o Options) validate(k *kind) error {
	if k == matrixKind && o.limited() {
		k = limitedKind
	}
	if o.Select == SelectAny {
		o.Select = "" // it asks nothing of the game
	}
	if o.Method != "" && !slices.Contains(k.methods, o.Method) {
		if slices.Contains(methods, o.Method) {
			plain := "matrix games"
			if k == limitedKind {
				plain = "plain matrix games"
			}
			return optionError("Method", "%s is for %s; a %s takes %s", o.Method, plain, k.name, list(k.methods))
		}
		return optionError("Method", "%q is unknown; choose %s", o.Method, list(k.methods))
	}
	if o.Kernel != "" && !slices.Contains(optionOf("Kernel").Choices, o.Kernel) {
		return optionError("Kernel", "%q is not available on this CPU; choose %s", o.Kernel, list(optionOf("Kernel").Choices))
	}
	values := reflect.ValueOf(o)
	for i := range values.NumField() {
		if v := values.Field(i); v.IsZero() || v.Kind() == reflect.Slice && v.Len() == 0 {
			continue
		}
		field := values.Type().Field(i).Name
		option := optionOf(field)
		if option == nil {
			continue
		}
		if err := cmp.Or(option.checkKind(field, k), option.checkValue(field, values.Field(i)), option.checkMethod(o.Method)); err != nil {
			return err
		}
	}
	switch {
	case o.Delta != 0 && o.Gap != 0:
		return optionError("Gap", "and %s both set the target; give one", o.spell("Delta"))
	case o.Exact && o.Select == SelectMaxEntropy:
		return optionError("Exact", "cannot go with max-entropy, whose weights are seldom fractions; give one")
	case o.Typed != nil && !o.Exact:
		return optionError("Typed", "is only for %s", o.spell("Exact"))
	case o.Step != "" && o.StepSize != 0:
		return optionError("StepSize", "and a step rule both set the step; give one")
	case o.EtaRule == EtaAuto && (o.Eta != 0 || o.Method != OGDA):
		return optionError("EtaRule", "auto is for ogda, and takes no number")
	}
	return nil
}

// optionOf returns a field's row of the table, or nil.
func optionOf(field string) *Option {
	for i := range table {
		if option := &table[i]; option.Field == field || option.OrField == field {
			return option
		}
	}
	return nil
}

// spell writes a field's option as the caller's user would give it.
func (o Options) spell(field string) string {
	if o.Spell == nil {
		return "Options." + field
	}
	return o.Spell(*optionOf(field))
}

func (option *Option) checkKind(field string, k *kind) error {
	if option.kinds == nil || slices.Contains(option.kinds, k) {
		return nil
	}
	if k == matrixKind || field == "Locks" {
		return optionError(field, "is for %ss, and not for a %s", option.kinds[0].name, k.name)
	}
	return optionError(field, "is for %ss; a %s takes a target, a start, limits, and the method %s", option.kinds[0].name, k.name, list(k.methods))
}

func (option *Option) checkMethod(method Method) error {
	method = cmp.Or(method, Auto)
	if option.Methods == nil || slices.Contains(option.Methods, method) {
		return nil
	}
	return optionError(option.Field, "has no effect on method %s; it is for %s", method, list(option.Methods))
}

func (option *Option) checkValue(field string, value reflect.Value) error {
	var number float64
	switch {
	case value.Kind() == reflect.String && option.Choices != nil && !slices.Contains(option.Choices, value.String()):
		return optionError(field, "%q is unknown; choose %s", value.String(), list(option.Choices))
	case value.Type() == reflect.TypeFor[time.Duration]():
		number = time.Duration(value.Int()).Seconds()
	case value.CanInt():
		number = float64(value.Int())
	case value.CanFloat():
		number = value.Float()
	}
	switch {
	case number >= 0 && number <= cmp.Or(option.Most, math.MaxFloat64):
		return nil
	case option.Most == 0:
		return optionError(field, "must be positive and finite, not %v", number)
	}
	return optionError(field, "must be between 0 and %v, not %v", option.Most, number)
}

// list joins names as in "a, b or c".
func list[S ~string](names []S) string {
	last := len(names) - 1
	if last == 0 {
		return string(names[0])
	}
	return strings.Join(words(names[:last]...), ", ") + " or " + string(names[last])
}
