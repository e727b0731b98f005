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
