// Package optiontest gives the front ends' tests a value of every kind for each of the engine's options.
package optiontest

import (
	"reflect"
	"strconv"
	"time"

	"github.com/dgfast/dgfast/engine"
)

// Case is one option's value, as a flag and in JSON, and the options that it must give.
type Case struct {
	Option     engine.Option
	Flag, JSON string
	Want       engine.Options
}

// Cases walks the engine's table.
func Cases() (cases []Case) {
	for _, option := range engine.OptionTable() {
		for _, field := range []string{option.Field, option.OrField} {
			if field != "" && option.Group != "" {
				cases = append(cases, caseOf(option, field))
			}
		}
	}
	return cases
}

func caseOf(option engine.Option, name string) Case {
	c := Case{Option: option}
	switch field := reflect.ValueOf(&c.Want).Elem().FieldByName(name); {
	case field.Kind() == reflect.String:
		c.Flag = option.Choices[len(option.Choices)-1]
		c.JSON = strconv.Quote(c.Flag)
		field.SetString(c.Flag)
	case field.Kind() == reflect.Bool:
		c.Flag = strconv.FormatBool(option.Default != "true")
		c.JSON = c.Flag
		field.SetBool(true)
	case field.CanFloat():
		c.Flag, c.JSON = "0.25", "0.25"
		field.SetFloat(0.25)
	case field.Type() == reflect.TypeFor[time.Duration]():
		c.Flag, c.JSON = "1m30s", "90"
		field.SetInt(int64(90 * time.Second))
	case field.Kind() == reflect.Int64:
		c.Flag, c.JSON = "2KiB", `"2KiB"`
		field.SetInt(2048)
	default:
		c.Flag, c.JSON = "3", "3"
		field.SetInt(3)
	}
	return c
}
