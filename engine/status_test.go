package engine

import (
	"errors"
	"fmt"
	"syscall"
	"testing"
)

func TestAFailedAllocationInCLPIsErrNoMemory(t *testing.T) {
	_, err := statusOf(fmt.Errorf("CLP: %w", syscall.ENOMEM))
	if !errors.Is(err, ErrNoMemory) || !errors.Is(err, syscall.ENOMEM) {
		t.Errorf("got %v", err)
	}
	if _, err := statusOf(errors.New("another fault")); err == nil || errors.Is(err, ErrNoMemory) {
		t.Errorf("got %v", err)
	}
}
