package grid

import (
	"regexp"
	"strings"

	"github.com/dgfast/dgfast/engine/gamefile/internal/number"
)

var (
	tieWord = regexp.MustCompile(`(?i)^(tied?(\b.*)?|draw(n)?|d|t|=|even|both_?bad|remis|unentschieden|nul|nulle|empate|patta|ничья|平局|引き分け)$`)
	dashes  = strings.NewReplacer(" ", "", "–", "-", ":", "-")
)

// Verdict returns A's score for a word that gives a match's result.
func Verdict(word string) (score float64, ok bool) {
	switch dashes.Replace(strings.ToLower(word)) {
	case "1-0", "win", "won", "w", "true":
		return 1, true
	case "0-1", "loss", "lost", "lose", "l", "false":
		return 0, true
	case "1/2-1/2", "½-½", "0.5-0.5", "0,5-0,5":
		return 0.5, true
	}
	return 0.5, tieWord.MatchString(word)
}

// Truth reads true as 1, and false as 0.
func Truth(cell string) (value float64, ok bool) {
	if strings.EqualFold(cell, "true") {
		return 1, true
	}
	return 0, strings.EqualFold(cell, "false")
}

// Count reads a plain number or a truth value.
func Count(cell string) (value float64, ok bool) {
	if value, ok = number.Plain(cell); ok {
		return value, true
	}
	return Truth(cell)
}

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
