package suites

import (
	"errors"
	"testing"
)

func TestEverySuiteIsValidAtEverySize(t *testing.T) {
	for _, name := range Names() {
		for _, size := range []Size{Tiny, Quick, Paper} {
			experiments, err := Named(name, size)
			for _, e := range experiments {
				err = errors.Join(err, e.Validate())
			}
			if err != nil || len(experiments) == 0 {
				t.Errorf("%s, %s: %d experiments, %v", name, size, len(experiments), err)
			}
		}
	}
}
