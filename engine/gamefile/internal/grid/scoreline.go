package grid

import (
	"regexp"
	"strings"

	"github.com/dgfast/dgfast/engine/gamefile/internal/number"
)

// points has no leading zero, unlike the parts of a date or a time.
const points = `((?:0|[1-9]\d{0,8})(?:[.,]\d{1,2}|½)?|½)`

var (
	scoreline = regexp.MustCompile(`^[(\[]?` + points + `[\s\pZ]*(?:[\p{Pd}−]{1,2}|[:：xX×]|to)[\s\pZ]*` + points + `[)\]]?$`)
	// noScores is what stands for the scores of a match that is yet to be played.
	noScores = regexp.MustCompile(`^([\p{Pd}?][\s\pZ]*[:\p{Pd}][\s\pZ]*[\p{Pd}?]|\(; \)|(?i:vs?\.?))$`)
)

// Scoreline returns both sides' scores from one cell, such as 2-1, 2:1 or (2, 1).
func Scoreline(cell string) (scores [2]float64, ok bool) {
	first, second, sure, isPair := number.Pair(cell)
	if parts := scoreline.FindStringSubmatch(cell); parts != nil {
		first, second = parts[1], parts[2]
	} else if !isPair || !sure {
		return scores, false
	}
	for side, text := range [2]string{first, second} {
		scores[side], _, ok = number.Parse(strings.TrimSpace(text), 0)
		if !ok || !number.Finite(scores[side]) {
			return scores, false
		}
	}
	return scores, true
}

// IsUnfinished reports whether a cell stands for the result of a match that has none.
func IsUnfinished(cell string) bool {
	return cell == "*" || IsMissing(cell) || noScores.MatchString(cell)
}
