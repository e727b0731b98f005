package gamefile

import (
	"io"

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
	return answer.Ranking{
		Labels: r.Labels, Ratings: r.Ratings, Probabilities: r.Probabilities, Averages: r.Averages, Low: r.Low, High: r.High, InPlay: r.InPlay,
		Games: r.Games, Elo: r.Elo, EloLow: r.EloLow, EloHigh: r.EloHigh, TaskLabels: r.TaskLabels, TaskWeights: r.TaskWeights,
	}.WriteCSV(w)
}
