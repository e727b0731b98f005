package flagtext

import (
	"reflect"
	"strings"
	"time"

	"github.com/dgfast/dgfast/engine"
)

// OptionOf returns the row of the engine's table for a field of engine.Options. A field
// without one is named in lower case.
func OptionOf(field string) engine.Option {
	for _, option := range engine.OptionTable() {
		if option.Field == field || option.OrField == field {
			return option
		}
	}
	return engine.Option{Field: field, Name: strings.ToLower(field)}
}

// Negated reports whether an option's field is true when the option is false.
func Negated(option engine.Option) bool { return option.Default == "true" }

// Flag returns the flag that sets an option's field.
func Flag(option engine.Option) string {
	if Negated(option) {
		return "--" + option.Name + "=false"
	}
	return "--" + option.Name
}

// Fields points at what an option sets. One pointer is not nil, or else both Word and Number.
type Fields struct {
	Switch   *bool
	Word     *string
	Integer  *int
	Number   *float64
	Duration *time.Duration
	Size     *int64 // in bytes
}

// FieldsOf finds an option's fields in o.
func FieldsOf(o *engine.Options, option engine.Option) (f Fields) {
	for _, name := range []string{option.Field, option.OrField} {
		if name == "" {
			continue
		}
		pointer := reflect.ValueOf(o).Elem().FieldByName(name).Addr()
		if pointer.Elem().Kind() == reflect.String {
			pointer = pointer.Convert(reflect.TypeFor[*string]())
		}
		switch p := pointer.Interface().(type) {
		case *bool:
			f.Switch = p
		case *string:
			f.Word = p
		case *int:
			f.Integer = p
		case *float64:
			f.Number = p
		case *time.Duration:
			f.Duration = p
		case *int64:
			f.Size = p
		}
	}
	return f
}

// Kind names the kind of value that the option takes.
func (f Fields) Kind() string {
	switch {
	case f.Word != nil && f.Number != nil:
		return "word or number"
	case f.Word != nil:
		return "word"
	case f.Number != nil:
		return "number"
	case f.Integer != nil:
		return "integer"
	case f.Duration != nil:
		return "seconds"
	case f.Size != nil:
		return "size"
	}
	return "switch"
}

// Help returns an option's help, with its choices filled in.
func Help(option engine.Option) string {
	return strings.Replace(option.Help, "{}", strings.Join(option.Choices, ", "), 1)
}
