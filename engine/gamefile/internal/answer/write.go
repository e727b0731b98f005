package answer

import (
	"bytes"
	"encoding/binary"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/klauspost/compress/zip"

	"github.com/dgfast/dgfast/engine/gamefile/internal/input"
	"github.com/dgfast/dgfast/engine/gamefile/internal/npy"
)

// WriteJSON writes a record as one object on one line.
func WriteJSON(w io.Writer, value any, hasLabels bool) error {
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

// WriteCSV writes a line for each pure strategy, or in a tree for each action.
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
				label = InertLabel((*p.labels)[i])
			}
			_ = out.Write([]string{p.name, strconv.Itoa(i + 1), label, show(weight)})
		}
	}
	out.Flush()
	return out.Error()
}

func show(a float64) string { return strconv.FormatFloat(a, 'g', -1, 64) }

// InertLabel puts an apostrophe before what a spreadsheet would run as a formula: at the
// start, or after a semicolon, where a European spreadsheet would cut the label.
func InertLabel(label string) string {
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

// WriteNPZ writes arrays. The certificate holds the value, the two bounds, the gap and the relative gap.
func (s Solution) WriteNPZ(w io.Writer, status string, certificate [5]float64) (err error) {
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
	descr, data := unicodeArray([]string{status})
	put("status", descr, data)
	put("minimize", "|b1", map[bool][]byte{false: {0}, true: {1}}[s.Minimize])
	for k, name := range []string{"value", "lower", "upper", "gap", "relative_gap"} {
		put(name, npy.NativeFloat(false), input.Reinterpret[byte](certificate[k:k+1]))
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

var behaviourHeader = []string{"player", "set", "name", "index", "action", "probability", "reach"}

func writeBehaviour(w io.Writer, sets []InformationSet) error {
	out := csv.NewWriter(w)
	_ = out.Write(behaviourHeader) // Error reports every failed write
	for _, s := range sets {
		for a, action := range s.Actions {
			_ = out.Write([]string{s.Player, strconv.Itoa(s.Set), InertLabel(s.Name), strconv.Itoa(a + 1), InertLabel(action), show(s.Probabilities[a]), show(s.Reach)})
		}
	}
	out.Flush()
	return out.Error()
}

// bySequence returns each player's probabilities in the order of the sequences, with 1 for the empty one.
func bySequence(sets []InformationSet) [2][]float64 {
	all := [2][]float64{{1}, {1}}
	for _, s := range sets {
		p := max(0, slices.Index(PlayerNames, s.Player))
		all[p] = append(all[p], s.Probabilities...)
	}
	return all
}
