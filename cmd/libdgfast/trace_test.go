package main

import (
	"encoding/json"
	"math"
	"testing"
)

func TestAGapThatIsNotFiniteIsNull(t *testing.T) {
	text, err := json.Marshal(gaps{math.Inf(1), math.NaN(), 0.5, 1e-30})
	if err != nil || string(text) != "[null,null,0.5,1e-30]" {
		t.Errorf("got %s, %v", text, err)
	}
}
