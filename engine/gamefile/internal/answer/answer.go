// Package answer reads and writes the files of solutions, policies and rankings. The records
// that users see are gamefile's, whose methods forward here.
package answer

// Format is the version of the files that this package writes.
const Format = 1

// Solution is the part of an answer that the formats read, and write as tables or arrays.
type Solution struct {
	Format    int      `json:"format"`
	Minimize  bool     `json:"minimize"`
	RowLabels []string `json:"row_labels"`
	ColLabels []string `json:"col_labels"`
	Limits

	Behaviour                []InformationSet `json:"behaviour"`
	RowStrategy, ColStrategy []float64        `json:"-"`
	Markov                   Markov           `json:"-"`
	Typed                    *[2][]string     `json:"-"` // if not nil, Read adds the probabilities' texts
}

// InformationSet is how a player acts at one. It converts to gamefile's.
type InformationSet struct {
	Player        string
	Set           int
	Name          string
	Actions       []string
	Probabilities []float64
	Reach         float64
	Values        []float64
	Locked        bool
}

// PlayerNames are the players' names in a file.
var PlayerNames = []string{"row", "col"}

// side is one player's part of a Solution.
type side struct {
	name        string
	strategy    *[]float64
	labels      *[]string
	budget      *float64
	prices      *[]float64
	constraints *[]Constraint
}

func (s *Solution) sides() [2]side {
	return [2]side{
		{"row", &s.RowStrategy, &s.RowLabels, &s.RowBudget, &s.RowPrices, &s.RowConstraints},
		{"col", &s.ColStrategy, &s.ColLabels, &s.ColBudget, &s.ColPrices, &s.ColConstraints},
	}
}
