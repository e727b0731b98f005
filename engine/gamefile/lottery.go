package gamefile

import (
	"bufio"
	"bytes"
	"encoding/csv"
	"fmt"
	"io"
	"iter"
	"strconv"

	"github.com/dgfast/dgfast/engine/gamefile/internal/answer"
)

// Lottery is a player's lottery over sets of Size strategies, as the engine's Lottery yields them.
type Lottery struct {
	Player string // "row" or "col"
	Size   int
	Labels []string // of all the player's strategies, or nil
	Sets   iter.Seq2[[]int, float64]
}

// Lotteries writes its sets as they come, and holds none of them.
type Lotteries []Lottery

// WriteCSV writes a line for each set: the player, the probability, and the strategies by label or by number from 1.
func (all Lotteries) WriteCSV(w io.Writer) error {
	out, line := csv.NewWriter(w), []string{"player", "probability"}
	const lead = 2
	for _, l := range all {
		for len(line) < lead+l.Size {
			line = append(line, "pick_"+strconv.Itoa(len(line)-lead+1))
		}
	}
	_ = out.Write(line) // Error reports every failed write
	for _, l := range all {
		clear(line)
		for set, probability := range l.Sets {
			line[0], line[1] = l.Player, strconv.FormatFloat(probability, 'g', -1, 64)
			for k, i := range set {
				if l.Labels != nil && l.Labels[i] != "" {
					line[lead+k] = answer.InertLabel(l.Labels[i])
				} else {
					line[lead+k] = strconv.Itoa(i + 1)
				}
			}
			if err := out.Write(line); err != nil {
				return err
			}
		}
	}
	out.Flush()
	return out.Error()
}

// WriteJSON writes one object, whose lottery has a line for each set. Its indices count from 0.
func (all Lotteries) WriteJSON(w io.Writer) error {
	var entry struct {
		Player      string   `json:"player"`
		Probability float64  `json:"probability"`
		Indices     []int    `json:"indices"`
		Labels      []string `json:"labels,omitempty"`
	}
	var line bytes.Buffer
	out, separator := bufio.NewWriter(w), "\n"
	_, _ = fmt.Fprintf(out, `{"format":%d,"lottery":[`, SolutionFormat) // Flush reports every failed write
	for _, l := range all {
		for set, probability := range l.Sets {
			entry.Player, entry.Probability, entry.Indices, entry.Labels = l.Player, probability, set, entry.Labels[:0]
			for k := 0; k < len(set) && l.Labels != nil; k++ {
				entry.Labels = append(entry.Labels, l.Labels[set[k]])
			}
			line.Reset()
			line.WriteString(separator)
			if err := answer.WriteJSON(&line, entry, l.Labels != nil); err != nil {
				return err
			}
			if _, err := out.Write(bytes.TrimSuffix(line.Bytes(), []byte("\n"))); err != nil {
				return err
			}
			separator = ",\n"
		}
	}
	_, _ = out.WriteString("\n]}\n")
	return out.Flush()
}
