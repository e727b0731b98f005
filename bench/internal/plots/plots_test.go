package plots

import (
	"bytes"
	"fmt"
	"strings"
	"testing"
)

func TestChartsKeepTextAsTextAndCurvesShort(t *testing.T) {
	curve := Curve{Name: "<script>&"}
	for i := range 100_000 {
		curve.Add(float64(i), 1/float64(i+1))
	}
	if last := curve.points[len(curve.points)-1]; len(curve.points) > 1100 || last.X != 99_999 {
		t.Errorf("%d points, up to %v", len(curve.points), last)
	}
	var svg bytes.Buffer
	if err := (Chart{Curves: []Curve{curve, {}}}).Draw(&svg, "svg"); err != nil || !strings.Contains(svg.String(), "&lt;script&gt;&amp;") {
		t.Errorf("%v: %.200s", err, svg.String())
	}
}

func TestABoardShowsOnlyItsBestAgents(t *testing.T) {
	b := Board{Result: func(i, j int) float64 { return float64(j - i) }}
	for i := range mostShown + 1 {
		b.Agents, b.Ratings, b.InPlay = append(b.Agents, fmt.Sprint("agent", i)), append(b.Ratings, -float64(i)), append(b.InPlay, i == 0)
	}
	b.Columns = b.Agents
	var svg strings.Builder
	if err := b.Draw(&svg, "svg"); err != nil {
		t.Fatal(err)
	}
	if text := svg.String(); !strings.Contains(text, "The best 50 of 51") || !strings.Contains(text, "agent49") || strings.Contains(text, "agent50") {
		t.Errorf("got %.500s", text)
	}
}
