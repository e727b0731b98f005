package limits

import (
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/dgfast/dgfast/engine/gamefile/internal/answer"
)

// names finds the places of a name in a list.
type names struct{ exact, loose map[string][]int }

func newNames(list []string) names {
	n := names{map[string][]int{}, map[string][]int{}}
	for i, name := range list {
		if key := loosely(name); key != "" {
			n.exact[inert(name)], n.loose[key] = append(n.exact[inert(name)], i), append(n.loose[key], i)
		}
	}
	return n
}

// find prefers the names that are spelt the same to those that differ in case, spacing or the encoding of accents.
func (n names) find(name string) []int {
	if found := n.exact[inert(name)]; found != nil {
		return found
	}
	return n.loose[loosely(name)]
}

// inert is a name as an answer's CSV file has it.
func inert(name string) string { return strings.TrimSpace(answer.InertLabel(name)) }

func loosely(name string) string {
	return strings.ToLower(norm.NFC.String(strings.Join(strings.Fields(inert(name)), " ")))
}
