package grid

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/dgfast/dgfast/engine/gamefile/internal/input"
	"github.com/dgfast/dgfast/engine/gamefile/internal/number"
)

// reading is a way to read a list or a log. One without a flag is a possibility that nothing proves.
type reading struct {
	flag    string
	columns []int // after the two agents
	codes   string
}

// advise says how to read a list or a log. It gives a ready flag only if the headings and the
// cells leave one pair of agents and one reading.
func (c columns) advise(found []sides) error {
	found = c.likeliest(found)
	if len(found) == 1 {
		if all := c.readings(found[0]); len(all) == 1 && all[0].flag != "" {
			return c.ready(found[0], all[0])
		}
	}
	var agents, others []string
	for k, cells := range c.cells {
		switch {
		case slices.ContainsFunc(found, func(s sides) bool { return slices.Contains(s.column[:], k) }):
			agents = append(agents, c.show(k))
		case c.isNumeric(k) || 2*distinct(cells) <= len(cells)+4 || c.namesWinner(found[0], k) || c.holdsScorelines(k):
			others = append(others, c.show(k))
		}
	}
	return fmt.Errorf("this looks like a list or a match log, but its headings leave the reading open; give --matches A,B,RESULT "+
		"(with --results for codes), --matches A,B,SCORE_A,SCORE_B, --matches WINNER,LOSER, --counts A,B,WINS,LOSSES[,DRAWS] or --pairs ROW,COL,PAYOFF, "+
		"or --labels or --columns if it is a table; the columns that may hold agents are %s, and results %s", listed(agents), listed(others))
}

func listed(names []string) string {
	const most = 40
	if len(names) > most {
		names = append(names[:most], "…")
	}
	if len(names) == 0 {
		return "none"
	}
	return strings.Join(names, ", ")
}

func (c columns) show(k int) string {
	if c.name(k) == "" {
		return strconv.Itoa(k + 1)
	}
	return input.Quote(c.name(k))
}

// likeliest prefers columns whose headings say so, then those that seldom agree, and then names to numbers.
func (c columns) likeliest(found []sides) []sides {
	for _, likely := range []func(s sides) bool{
		func(s sides) bool { return s.named },
		func(s sides) bool {
			same, second := 0, c.cells[s.column[1]]
			for i, name := range c.cells[s.column[0]] {
				if name == second[i] {
					same++
				}
			}
			return 10*same <= len(second)
		},
		func(s sides) bool { return all(c.cells[s.column[0]], IsText) },
	} {
		if rest := slices.DeleteFunc(slices.Clone(found), func(s sides) bool { return !likely(s) }); len(rest) > 0 {
			found = rest
		}
	}
	return found
}

func (c columns) ready(s sides, r reading) error {
	var parts []string
	for _, k := range slices.Concat(s.column[:], r.columns) {
		part := c.name(k)
		twice := slices.Index(c.names, part) != k || slices.Contains(c.names[k+1:], part)
		if _, isNumber := number.Plain(part); part == "" || twice || isNumber || strings.ContainsAny(part, ",'\"\n") || len(part) > 40 {
			part = strconv.Itoa(k + 1)
		}
		parts = append(parts, part)
	}
	value, kind := strings.Join(parts, ","), "match log"
	if strings.ContainsAny(value, " ()[]{}$&;|<>*?#`\\!~") {
		value = "'" + value + "'"
	}
	if r.codes != "" {
		value += " --results " + r.codes
	}
	if r.flag == "pairs" {
		kind = "list of pairs"
	}
	return fmt.Errorf("this looks like a %s; give --%s %s, or --labels if it is a table", kind, r.flag, value)
}
