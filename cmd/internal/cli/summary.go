package cli

import (
	"cmp"
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"

	"math/big"

	"github.com/dgfast/dgfast/engine"
	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/gamefile"
	"github.com/dgfast/dgfast/engine/markov"
)

// summary is aligned text for people.
type summary struct{ strings.Builder }

func (r *summary) line(name, format string, args ...any) {
	_, _ = fmt.Fprintf(r, "%-9s %s\n", name, printable(fmt.Sprintf(format, args...))) // to memory
}

func (r *summary) print() error {
	_, err := os.Stdout.WriteString(r.String())
	return within("stdout", cause(err))
}

// printable replaces what would move the cursor or turn the text around.
func printable(s string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case r == '\n' || r == '\t':
			return ' '
		case unicode.In(r, unicode.Cc, unicode.Zl, unicode.Zp, unicode.Bidi_Control):
			return unicode.ReplacementChar
		}
		return r
	}, s)
}

// describe states the shape that was read.
func (in *input) describe(f *gamefile.File) string {
	if f.Markov != nil {
		return in.describeMarkov(f)
	}
	rows, cols := f.Game.Size()
	text := fmt.Sprintf("%d×%d %s", rows, cols, in.name())
	t, isTree := game.AsTree(f.Game)
	if isTree {
		text = fmt.Sprintf("%s, a tree of %d×%d sequences, %s", in.name(), rows, cols, count(t.Players[0].Sets()+t.Players[1].Sets(), "information set"))
	}
	if s, sparse := game.AsSparse(f.Game); sparse {
		text += ", " + count(int(s.Nonzeros()), "nonzero")
	}
	if in.cluster != nil {
		text += ", on " + count(in.cluster.Ranks(), "rank")
	}
	if isTree && in.path == "" {
		return text
	} else if isTree {
		return fmt.Sprintf("%s (%s)", text, strings.Join(slices.Concat([]string{f.Format}, f.Reading), ", "))
	}
	if in.path == "" {
		return fmt.Sprintf("%s, seed %d", text, in.spec.Seed)
	}
	labels := map[[2]bool]string{
		{true, true}: "with row and column labels", {true, false}: "with row labels", {false, true}: "with column labels", {}: "no labels",
	}[[2]bool{f.RowLabels != nil, f.ColLabels != nil}]
	how := slices.Concat([]string{f.Format}, f.Reading, []string{labels})
	if in.reading.Range != "" {
		how = slices.Insert(how, 1, "cells "+in.reading.Range)
	}
	return fmt.Sprintf("%s (%s)", text, strings.Join(how, ", "))
}

func summarise(in *input, f *gamefile.File, result markov.Result, answer gamefile.Solution, loading time.Duration) error {
	var r summary
	r.line("status", "%s", result.Status)
	r.line("game", "%s", in.describe(f))
	r.certificate(result.Certificate, f, answer.Minimize)
	r.locks(answer.Locked)
	exact := cmp.Or(result.Exact, new(engine.Exact))
	if v := exact.Value; v != nil {
		r.line("exact", "the value is %s", cmp.Or(short(v), fmt.Sprintf("a fraction of %d characters; --json and -o give it", len(v.RatString()))))
	}
	switch sets := answer.Behaviour; {
	case in.markov != nil:
		r.worstState(in.markov, result.States)
		r.policy(in.markov, result)
	case sets != nil:
		r.decisions("player 1", "row", sets, f.Format != "npz")
		r.decisions("player 2", "col", sets, f.Format != "npz")
	default:
		r.strategy("row", recordsOf(answer)[0], exact.RowStrategy, f.RowLabels)
		r.strategy("column", recordsOf(answer)[1], exact.ColStrategy, f.ColLabels)
	}
	route := ""
	if result.Method == engine.Auto {
		var names []string
		for _, p := range result.Phases {
			names = append(names, p.Name)
		}
		route = " (" + strings.Join(names, ", ") + ")"
	}
	r.line("method", "%s%s: %s, %.4g passes", result.Method, route, count(result.Iterations, "iteration"), result.Passes)
	r.line("time", "%s solving, %s loading; %s kernels, %s", seconds(result.Elapsed), seconds(loading), result.Kernel, count(result.Threads, "thread"))
	return r.print()
}

// showWithin returns what writes numbers between two bounds, with digits that reach two places into the gap.
func showWithin(lower, upper, gap float64) func(float64) string {
	digits := int(min(max(math.Log10(max(math.Abs(lower), math.Abs(upper), math.SmallestNonzeroFloat64)/max(gap, math.SmallestNonzeroFloat64))+3, 6), 15))
	return func(x float64) string { return strconv.FormatFloat(x, 'g', digits, 64) }
}

func (r *summary) certificate(c engine.Certificate, f *gamefile.File, minimize bool) {
	show, where, unit, meaning := showWithin(c.Lower, c.Upper, c.Gap), "", "payoff", ""
	if f.Markov != nil {
		where, unit = " from the start", "reward"
	}
	if minimize {
		meaning = "; a cost to the row player"
	} else if f.Total != 0 {
		meaning = "; the column player gets " + show(f.Total-c.Value)
	}
	r.line("value", "%s%s, between %s and %s%s", show(c.Value), where, show(c.Lower), show(c.Upper), meaning)
	r.line("gap", "%.3g (target %.3g); %.3g of the %s range", c.Gap, c.Target, c.RelativeGap, unit)
}

// strategy lists the heaviest pure strategies, the constraints and the lottery.
func (r *summary) strategy(noun string, own record, exact []*big.Rat, labels []string) {
	const all, few = 12, 5
	var support []int
	heading, weights := noun+"s", own.strategy
	for i, w := range weights {
		if w > 0 {
			support = append(support, i)
		}
	}
	if own.budget == 0 || own.budget == 1 {
		r.line(heading, "%d of %d in the support", len(support), len(weights))
	} else {
		r.line(heading, "a budget of %v; %d of %d have a chance of being taken", own.budget, len(support), len(weights))
	}
	slices.SortStableFunc(support, func(a, b int) int { return cmp.Compare(weights[b], weights[a]) })
	shown := support
	if len(shown) > all {
		shown = shown[:few]
	}
	for _, i := range shown {
		weight := strconv.FormatFloat(weights[i], 'g', 6, 64)
		if exact != nil {
			weight = cmp.Or(short(exact[i]), weight)
		}
		r.line("", "%-11s %s", weight, strategyName(noun, i, labels))
	}
	if rest := len(support) - len(shown); rest > 0 {
		r.line("", "and %d more; --json and -o give them all", rest)
	}
	r.constraints(own.constraints)
	r.lottery(noun, own, labels)
}

// short returns a fraction if it is easy to read, or "".
func short(a *big.Rat) string {
	const longest = 41
	if text := a.RatString(); len(text) <= longest {
		return text
	}
	return ""
}

func strategyName(noun string, i int, labels []string) string {
	if labels == nil || labels[i] == "" {
		return fmt.Sprintf("%s %d", noun, i+1)
	}
	return shortened(labels[i])
}

func shortened(name string) string {
	const longest = 60
	if runes := []rune(name); len(runes) > longest {
		return string(runes[:longest]) + "…"
	}
	return name
}

func count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return strconv.Itoa(n) + " " + noun
}

func seconds(d time.Duration) string {
	if d < time.Minute {
		return fmt.Sprintf("%.3f s", d.Seconds())
	}
	return d.Round(time.Second).String()
}
