package cli

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"text/tabwriter"

	"github.com/dgfast/dgfast/bench"
	"github.com/dgfast/dgfast/engine/gamefile"
	"github.com/dgfast/dgfast/engine/rating"
)

func printLeaderboard(game string, s gamefile.Ranking) error {
	const mostLines = 100
	var r summary
	order, byElo := s.Order, s.SortedBy == "elo"
	r.line("status", "%s", s.Status)
	r.line("game", "%s", game)
	r.line("gap", "%.3g (target %.3g)", s.Gap, s.Target)
	if byElo {
		r.line("order", "by Elo, since the ratings rest on pairs that never met; --prior 4 fills those pairs in")
	}
	// Four digits of the largest number, so that rounding errors show as 0.
	all := slices.Concat(s.Ratings, s.Averages)
	places := int(min(max(3-math.Floor(math.Log10(max(slices.Max(all), -slices.Min(all), 1e-12))), 0), 12))
	if slices.Max(all)-slices.Min(all) < 1e-12 {
		places = 4
	}
	show := func(a float64) string {
		return strconv.FormatFloat(math.Round(a*math.Pow10(places))/math.Pow10(places)+0, 'f', places, 64)
	}
	table := tabwriter.NewWriter(&r, 0, 0, 2, ' ', tabwriter.AlignRight)
	row := func(format string, args ...any) { _, _ = fmt.Fprintf(table, format, args...) } // to memory
	row("\nrank\trating\tprobability\taverage\t%s%s%s  agent\n", when(s.InPlay != nil, "95% interval\tin play\t"),
		when(s.Elo != nil, "games\telo\t"), when(s.EloLow != nil, "95% interval\t"))
	standing := func(i int) string {
		if byElo {
			return fmt.Sprintf("%.6f", s.Elo[i])
		}
		return show(s.Ratings[i])
	}
	place := 1
	for k, i := range order[:min(len(order), mostLines)] {
		if k > 0 && standing(i) != standing(order[k-1]) {
			place = k + 1
		}
		row("%d\t%s\t%.4f\t%s\t", place, show(s.Ratings[i]), s.Probabilities[i], show(s.Averages[i]))
		if s.InPlay != nil {
			row("%s to %s\t%.0f%%\t", show(s.Low[i]), show(s.High[i]), 100*s.InPlay[i])
		}
		if s.Elo != nil {
			row("%d\t%.0f\t", s.Games[i], s.Elo[i])
		}
		if s.EloLow != nil {
			row("%.0f to %.0f\t", s.EloLow[i], s.EloHigh[i])
		}
		row("  %s\n", printable(strategyName("agent", i, s.Labels)))
	}
	if len(order) > mostLines {
		row("and %d more; --json and -o give them all\n", len(order)-mostLines)
	}
	_ = table.Flush()
	if s.TaskWeights != nil { // to memory
		r.WriteString("\n")
		r.strategy("task", record{strategy: s.TaskWeights}, nil, s.TaskLabels)
	}
	return r.print()
}

func when(holds bool, text string) string {
	if holds {
		return text
	}
	return ""
}

func board(s gamefile.Ranking, r rating.Ranking) bench.Board {
	order := s.Order
	columns, names, even := order, s.Labels, 0.0
	if weights := r.Result.ColStrategy; s.TaskWeights != nil {
		columns, names, even = nil, nil, 0.5
		for k, j := range r.Tasks {
			columns, names = append(columns, k), append(names, s.TaskLabels[j])
		}
		slices.SortStableFunc(columns, func(a, b int) int { return cmp.Compare(weights[b], weights[a]) })
	}
	b := bench.Board{Even: even, Result: func(i, j int) float64 { return r.Compared.At(order[i], columns[j]) }}
	for _, i := range order {
		b.Agents, b.Ratings, b.InPlay = append(b.Agents, printable(s.Labels[i])), append(b.Ratings, s.Ratings[i]), append(b.InPlay, s.Probabilities[i] > 0)
		if s.InPlay != nil {
			b.Low, b.High = append(b.Low, s.Low[i]), append(b.High, s.High[i])
		}
	}
	for _, j := range columns {
		b.Columns = append(b.Columns, printable(names[j]))
	}
	return b
}
