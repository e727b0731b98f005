package answer

import (
	"encoding/csv"
	"io"
	"strconv"
)

// Ranking holds the columns of a leaderboard. Those from Low on may be nil.
type Ranking struct {
	Labels, TaskLabels                            []string
	Ratings, Probabilities, Averages, TaskWeights []float64
	Low, High, InPlay, Elo, EloLow, EloHigh       []float64
	Games                                         []int64
}

// WriteCSV writes a line for each agent, and then for each task.
func (r Ranking) WriteCSV(w io.Writer) error {
	out := csv.NewWriter(w)
	header, columns := []string{"kind", "label", "rating", "probability", "average"}, [][]float64{r.Ratings, r.Probabilities, r.Averages}
	if r.InPlay != nil {
		header, columns = append(header, "rating_low", "rating_high", "in_play"), append(columns, r.Low, r.High, r.InPlay)
	}
	if r.Elo != nil {
		games := make([]float64, len(r.Games))
		for i, count := range r.Games {
			games[i] = float64(count)
		}
		header, columns = append(header, "games", "elo"), append(columns, games, r.Elo)
	}
	if r.EloLow != nil {
		header, columns = append(header, "elo_low", "elo_high"), append(columns, r.EloLow, r.EloHigh)
	}
	_ = out.Write(header) // Error reports every failed write
	for i, label := range r.Labels {
		line := []string{"agent", inertLabel(label)}
		for k, column := range columns {
			line = append(line, strconv.FormatFloat(column[i], map[bool]byte{false: 'g', true: 'f'}[header[2+k] == "games"], -1, 64))
		}
		_ = out.Write(line)
	}
	for j, label := range r.TaskLabels {
		_ = out.Write([]string{"task", inertLabel(label), "", strconv.FormatFloat(r.TaskWeights[j], 'g', -1, 64), ""})
	}
	out.Flush()
	return out.Error()
}
