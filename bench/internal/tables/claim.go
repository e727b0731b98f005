package tables

import (
	"io"
)

// Claim is a ratio that dgfast promises, as measured.
type Claim struct{ What, Measured, Needed, Verdict string }

// Verdict words whether a claim holds.
func Verdict(holds bool) string {
	if holds {
		return "holds"
	}
	return "DOES NOT HOLD"
}

// Unmeasured is the verdict on a claim that the runs leave open.
const Unmeasured = "not measured"

// PrintClaims writes the table of claims.
func PrintClaims(w io.Writer, claims []Claim) error {
	rows := [][]string{{"ratio", "measured", "needed", "verdict"}}
	for _, c := range claims {
		rows = append(rows, []string{c.What, c.Measured, c.Needed, c.Verdict})
	}
	return Print(w, "ratios", rows)
}
