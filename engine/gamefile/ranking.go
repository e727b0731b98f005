package gamefile

import (
	"encoding/csv"
	"io"
	"strconv"

	"github.com/dgfast/dgfast/engine/gamefile/internal/answer"
)

// Ranking is a leaderboard as it is stored. Its arrays are in the order of the game's file.
type Ranking struct {
	Format int    `json:"format"`
	Status string `json:"status"`

	Value        float64 `json:"value"`
	Gap          float64 `json:"gap"`
	RelativeGap  float64 `json:"relative_gap"`
	Target       float64 `json:"target"`
	LoadSeconds  float64 `json:"load_seconds"`
	SolveSeconds float64 `json:"solve_seconds"`

	Labels        []string  `json:"labels"`
	Probabilities []float64 `json:"probabilities"`
	Ratings       []float64 `json:"ratings"`
	Averages      []float64 `json:"averages"`

	Low    []float64 `json:"rating_low,omitempty"`
	High   []float64 `json:"rating_high,omitempty"`
	InPlay []float64 `json:"in_play,omitempty"`

	Games   []int64   `json:"games,omitempty"`
	Elo     []float64 `json:"elo,omitempty"`
	EloLow  []float64 `json:"elo_low,omitempty"`
	EloHigh []float64 `json:"elo_high,omitempty"`

	// Order lists the agents' indices from the best, as SortedBy says: "rating" or "elo".
	Order    []int  `json:"order,omitempty"`
	SortedBy string `json:"sorted_by,omitempty"`

	TaskLabels  []string  `json:"task_labels,omitempty"`
	TaskWeights []float64 `json:"task_weights,omitempty"`
	Warnings    []string  `json:"warnings,omitempty"`
}

// WriteJSON writes r as one object on one line.
func (r Ranking) WriteJSON(w io.Writer) error { return answer.WriteJSON(w, r, true) }

// WriteCSV writes a line for each agent, and then for each task. Labels are made inert as
// in [Solution.WriteCSV].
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
		line := []string{"agent", answer.InertLabel(label)}
		for k, column := range columns {
			line = append(line, strconv.FormatFloat(column[i], map[bool]byte{false: 'g', true: 'f'}[header[2+k] == "games"], -1, 64))
		}
		_ = out.Write(line)
	}
	for j, label := range r.TaskLabels {
		_ = out.Write([]string{"task", answer.InertLabel(label), "", strconv.FormatFloat(r.TaskWeights[j], 'g', -1, 64), ""})
	}
	out.Flush()
	return out.Error()
}
