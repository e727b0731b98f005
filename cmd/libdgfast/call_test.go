package main

import (
	"errors"
	"fmt"
	"syscall"
	"testing"

	"github.com/dgfast/dgfast/engine"
)

func TestAFailedAllocationHasTheCodeOfARefusedSize(t *testing.T) {
	refused, _ := classify(engine.ErrNoMemory)
	failed, _ := classify(fmt.Errorf("CLP: %w", syscall.ENOMEM))
	other, _ := classify(errors.New("a bad value"))
	if failed != refused || failed == other {
		t.Errorf("the code is %d, where a refused size has %d and a bad value %d", failed, refused, other)
	}
}
