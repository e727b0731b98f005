package optiontest

import (
	"reflect"
	"testing"

	"github.com/dgfast/dgfast/engine"
)

func TestEachCaseIsSetAndValid(t *testing.T) {
	for _, c := range Cases() {
		if reflect.DeepEqual(c.Want, engine.Options{}) {
			t.Errorf("%s sets nothing", c.Option.Name)
		}
		if c.Option.Methods != nil {
			c.Want.Method = c.Option.Methods[0]
		}
		if err := c.Want.Validate(); err != nil {
			t.Errorf("%s=%s: %v", c.Option.Name, c.Flag, err)
		}
	}
}
