package runtest

import (
	"testing"

	"github.com/dgfast/dgfast/engine/internal/gametest"
)

// Uniform play concedes 1.5 to the first row, and gets 0 against the second column. The range is 6.
func TestARunStartsFromUniformPlay(t *testing.T) {
	r := gametest.Payoffs{{4, -1}, {-2, 1}}
	if gap := Gap(New(t.Context(), r, To(0.01)), r); gap != 0.25 {
		t.Errorf("the gap is %v of the range", gap)
	}
}
