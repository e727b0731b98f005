package gamefile

import (
	"bytes"
	"encoding/binary"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode"

	"github.com/klauspost/compress/zip"

	"github.com/dgfast/dgfast/engine/gamefile/internal/input"
	"github.com/dgfast/dgfast/engine/gamefile/internal/npy"
)

// SolutionFormat is the version of the solution files that this package writes.
const SolutionFormat = 1

// Solution is an answer as it is stored. Value, Lower, Upper, Gap and Target are
// in payoff units.
type Solution struct {
	Format   int    `json:"format"`
	Status   string `json:"status"`
	Method   string `json:"method"`
	Rows     int    `json:"rows"`
	Cols     int    `json:"cols"`
	Minimize bool   `json:"minimize"`

	Value       float64 `json:"value"`
	Lower       float64 `json:"lower"`
	Upper       float64 `json:"upper"`
	Gap         float64 `json:"gap"`
	RelativeGap float64 `json:"relative_gap"`
	Target      float64 `json:"target"`

	Iterations   int     `json:"iterations"`
	Passes       float64 `json:"passes"`
	LoadSeconds  float64 `json:"load_seconds"`
	SolveSeconds float64 `json:"solve_seconds"`
	Kernel       string  `json:"kernel"`
	Threads      int     `json:"threads"`
	Phases       []Phase `json:"phases"`

	Warnings []string `json:"warnings,omitempty"`
	Exact    *Exact   `json:"exact,omitempty"`

	RowStrategy []float64 `json:"row_strategy"`
	ColStrategy []float64 `json:"col_strategy"`
	RowLabels   []string  `json:"row_labels,omitempty"`
	ColLabels   []string  `json:"col_labels,omitempty"`

	// Behaviour is how both players act in a game tree, whose strategies are realisation plans.
	Behaviour []InformationSet `json:"behaviour,omitempty"`

	typed *[2][]string // while reading, if the probabilities' texts are wanted
}

// Phase is one method's share of a solve.
type Phase struct {
	Name        string  `json:"name"`
	Iterations  int     `json:"iterations"`
	Gap         float64 `json:"gap"`
	RelativeGap float64 `json:"relative_gap"`
	Passes      float64 `json:"passes"`
	Seconds     float64 `json:"seconds"`
	LPSolves    int     `json:"lp_solves"`
	LPRounds    int     `json:"lp_rounds"`
	LPPivots    int     `json:"lp_pivots"`
	ReusedRows  int     `json:"reused_rows"`
	LPRetries   int     `json:"lp_retries"`
}

// side is one player's part of a Solution.
type side struct {
	name     string
	strategy *[]float64
	labels   *[]string
}

func (s *Solution) sides() [2]side {
	return [2]side{{"row", &s.RowStrategy, &s.RowLabels}, {"col", &s.ColStrategy, &s.ColLabels}}
}

// WriteJSON writes s as one object on one line.
func (s Solution) WriteJSON(w io.Writer) error {
	return writeJSON(w, s, len(s.RowLabels)+len(s.ColLabels)+len(s.Behaviour) > 0)
}

func writeJSON[T Solution | Ranking](w io.Writer, value T, hasLabels bool) error {
	text, err := json.Marshal(value)
	if err != nil {
		return err
	}
	// encoding/json leaves the upper control characters, which a terminal obeys.
	for r := rune(unicode.MaxASCII); unicode.IsControl(r) && hasLabels; r++ {
		if bytes.ContainsRune(text, r) { // a replacement copies the text in any case
			text = bytes.ReplaceAll(text, []byte(string(r)), fmt.Appendf(nil, `\u%04x`, r))
		}
	}
	_, err = w.Write(append(text, '\n'))
	return err
}

var csvHeader = []string{"player", "index", "label", "probability"}

// WriteCSV writes a line for each pure strategy, or in a tree for each action. A label that a
// spreadsheet would run as a formula gets an apostrophe before it.
func (s Solution) WriteCSV(w io.Writer) error {
	if s.Behaviour != nil {
		return writeBehaviour(w, s.Behaviour)
	}
	out := csv.NewWriter(w)
	_ = out.Write(csvHeader) // Error reports every failed write
	for _, p := range s.sides() {
		for i, weight := range *p.strategy {
			label := ""
			if *p.labels != nil {
				label = inertLabel((*p.labels)[i])
			}
			_ = out.Write([]string{p.name, strconv.Itoa(i + 1), label, strconv.FormatFloat(weight, 'g', -1, 64)})
		}
	}
	out.Flush()
	return out.Error()
}

// inertLabel also minds a formula after a semicolon, where a European
// spreadsheet would cut the label.
func inertLabel(label string) string {
	var b strings.Builder
	starts := true
	for _, r := range label {
		if unicode.IsControl(r) {
			r = ' '
		}
		if starts && strings.ContainsRune("=+-@", r) {
			b.WriteByte('\'')
		}
		b.WriteRune(r)
		starts = r == ';' || starts && (r == ' ' || r == '"')
	}
	return b.String()
}

// WriteNPZ writes the strategies, the labels and the certificate as arrays that
// numpy.load reads without pickle. A tree's behaviour is a probability for each sequence.
func (s Solution) WriteNPZ(w io.Writer) (err error) {
	out := zip.NewWriter(w)
	put := func(name, descr string, data []byte, shape ...int) {
		var member io.Writer
		if err == nil {
			member, err = out.Create(name + ".npy")
		}
		if err == nil {
			_, err = member.Write(append(npy.Preamble(descr, shape...), data...))
		}
	}
	put("format", "<i8", binary.LittleEndian.AppendUint64(nil, uint64(s.Format)))
	descr, data := unicodeArray([]string{s.Status})
	put("status", descr, data)
	put("minimize", "|b1", map[bool][]byte{false: {0}, true: {1}}[s.Minimize])
	for k, name := range []string{"value", "lower", "upper", "gap", "relative_gap"} {
		put(name, npy.NativeFloat(false), input.Reinterpret[byte]([]float64{s.Value, s.Lower, s.Upper, s.Gap, s.RelativeGap}[k:k+1]))
	}
	behaviour := bySequence(s.Behaviour)
	for k, p := range s.sides() {
		put(p.name+"_strategy", npy.NativeFloat(false), input.Reinterpret[byte](*p.strategy), len(*p.strategy))
		if s.Behaviour != nil {
			put(p.name+"_behaviour", npy.NativeFloat(false), input.Reinterpret[byte](behaviour[k]), len(behaviour[k]))
		}
		if *p.labels != nil {
			descr, data := unicodeArray(*p.labels)
			put(p.name+"_labels", descr, data, len(*p.labels))
		}
	}
	if err != nil {
		return err
	}
	return out.Close()
}

// unicodeArray encodes texts as NumPy does: UTF-32, padded to one length.
func unicodeArray(texts []string) (descr string, data []byte) {
	width := 1
	for _, text := range texts {
		width = max(width, len([]rune(text)))
	}
	data = make([]byte, 4*width*len(texts))
	for i, text := range texts {
		for k, r := range []rune(text) {
			binary.LittleEndian.PutUint32(data[4*(i*width+k):], uint32(r))
		}
	}
	return "<U" + strconv.Itoa(width), data
}
