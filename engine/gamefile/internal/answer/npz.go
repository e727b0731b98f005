package answer

import (
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/klauspost/compress/zip"

	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/gamefile/internal/grid"
	"github.com/dgfast/dgfast/engine/gamefile/internal/input"
	"github.com/dgfast/dgfast/engine/gamefile/internal/npy"
	"github.com/dgfast/dgfast/engine/gamefile/internal/xlsx"
)

// archive writes the arrays of an .npz file, and keeps the first error.
type archive struct {
	*zip.Writer
	err error
}

func (a *archive) put(name, descr string, data []byte, shape ...int) {
	var member io.Writer
	if a.err == nil {
		member, a.err = a.Create(name + ".npy")
	}
	if a.err == nil {
		_, a.err = member.Write(npy.Preamble(descr, shape...))
	}
	if a.err == nil {
		_, a.err = member.Write(data)
	}
}

func (a *archive) number(name string, value float64) {
	a.put(name, npy.NativeFloat(false), input.Reinterpret[byte]([]float64{value}))
}

func (a *archive) vector(name string, values []float64) {
	a.put(name, npy.NativeFloat(false), input.Reinterpret[byte](values), len(values))
}

func (a *archive) texts(name string, texts []string) {
	descr, data := npy.Unicode(texts)
	a.put(name, descr, data, len(texts))
}

func asByte(b bool) byte {
	if b {
		return 1
	}
	return 0
}

// WriteNPZ writes arrays. The certificate holds the value, the two bounds, the gap and the relative gap.
func (s Solution) WriteNPZ(w io.Writer, status string, certificate [5]float64) error {
	out := &archive{Writer: zip.NewWriter(w)}
	out.put("format", "<i8", binary.LittleEndian.AppendUint64(nil, uint64(s.Format)))
	descr, data := npy.Unicode([]string{status})
	out.put("status", descr, data)
	out.put("minimize", "|b1", []byte{asByte(s.Minimize)})
	for k, name := range []string{"value", "lower", "upper", "gap", "relative_gap"} {
		out.number(name, certificate[k])
	}
	for _, p := range s.sides() {
		out.vector(p.name+"_strategy", *p.strategy)
		if s.Behaviour != nil {
			out.behaviour(p.name, s.Behaviour, s.Locked > 0)
		}
		if *p.labels != nil {
			out.texts(p.name+"_labels", *p.labels)
		}
		out.limits(p)
	}
	if s.Markov.States > 0 {
		out.markov(s.Markov)
	}
	if out.err != nil {
		return out.err
	}
	return out.Close()
}

// behaviour writes a player's probabilities and values in the order of the sequences, from the empty one,
// and in a locked game which sets are locked.
func (a *archive) behaviour(player string, sets []InformationSet, hasLocks bool) {
	probabilities, values, locked := []float64{1}, []float64{math.NaN()}, []byte(nil)
	for _, s := range sets {
		if s.Player != player {
			continue
		}
		probabilities, values, locked = append(probabilities, s.Probabilities...), append(values, s.Values...), append(locked, asByte(s.Locked))
		for len(values) < len(probabilities) {
			values = append(values, math.NaN())
		}
	}
	a.vector(player+"_behaviour", probabilities)
	a.vector(player+"_values", values)
	if hasLocks {
		a.put(player+"_locked", "|b1", locked, len(locked))
	}
}

func (a *archive) limits(p side) {
	if *p.budget != 0 {
		a.number(p.name+"_budget", *p.budget)
	}
	if len(*p.constraints) == 0 {
		return
	}
	var names []string
	for _, c := range *p.constraints {
		names = append(names, c.Name)
	}
	a.texts(p.partArray("name"), names)
	for part, name := range constraintParts {
		var values []float64
		for _, c := range *p.constraints {
			values = append(values, c.parts()[part])
		}
		a.vector(p.partArray(name), values)
	}
}

// longestArrays gives the arrays of numbers that are read, each with its greatest length.
func (s *Solution) longestArrays(g Game) map[string]int {
	const mostConstraints = 1 << 22
	rows, cols := g.size()
	longest := map[string]int{}
	for _, name := range []string{"x", "y", "arr_0", "arr_1", "format", "minimize"} {
		longest[name] = max(rows, cols)
	}
	for _, p := range s.sides() {
		for _, name := range []string{"strategy", "behaviour", "values", "locked", "budget"} {
			longest[p.name+"_"+name] = max(rows, cols)
		}
		for _, part := range constraintParts {
			longest[p.partArray(part)] = mostConstraints
		}
	}
	if g.Markov != nil {
		for _, name := range []string{"discount", "values", "lowers", "uppers", "row_actions", "col_actions"} {
			longest[name] = rows
		}
	}
	return longest
}

func (s *Solution) readNPZ(src *input.Source, g Game) error {
	a, err := input.OpenArchive(src)
	if err != nil {
		return err
	}
	if g.Markov != nil && xlsx.Is(a) {
		_, err := xlsx.Read(src, a, "", grid.Area{}, s.openMarkovPolicy(g.Markov))
		return err
	}
	longest, arrays, names := s.longestArrays(g), map[string][]float64{}, map[string][]string{}
	for _, member := range a.File {
		switch name := strings.TrimSuffix(member.Name, ".npy"); {
		case longest[name] > 0:
			arrays[name], err = npy.ReadVector(src, member, longest[name])
		case name == "row_constraint_name" || name == "col_constraint_name", g.Markov != nil && strings.HasSuffix(name, "_labels"):
			names[name], err = npy.ReadTexts(src, member)
		}
		if err != nil {
			return fmt.Errorf("%s: %w", member.Name, err)
		}
	}
	if g.Markov != nil {
		s.takeMarkov(arrays, names)
	}
	s.Minimize = slices.Contains(arrays["minimize"], 1)
	if format := arrays["format"]; len(format) == 1 {
		s.Format = int(format[0])
	}
	for k, p := range s.sides() {
		for _, name := range []string{"arr_" + strconv.Itoa(k), "xy"[k : k+1], p.name + "_strategy"} {
			if arrays[name] != nil {
				*p.strategy = arrays[name]
			}
		}
		if err := p.takeLimits(arrays, names[p.partArray("name")]); err != nil {
			return err
		}
	}
	if arrays["row_behaviour"] == nil && arrays["col_behaviour"] == nil {
		return nil
	}
	if t, isTree := game.AsTree(g.Game); isTree {
		return s.takeSequences(t, arrays)
	}
	return g.refuseTreeAnswer()
}

// takeSequences reads what [archive.behaviour] writes.
func (s *Solution) takeSequences(t game.Tree, arrays map[string][]float64) error {
	s.Behaviour = []InformationSet{}
	for p, d := range t.Players {
		player := PlayerNames[p]
		probabilities, values, locked := arrays[player+"_behaviour"], arrays[player+"_values"], arrays[player+"_locked"]
		if len(probabilities) != d.Sequences() {
			return fmt.Errorf("%s_behaviour has %d entries, but the player has %d sequences; give the game that was solved", player, len(probabilities), d.Sequences())
		}
		if locked != nil && len(locked) != d.Sets() {
			return fmt.Errorf("%s_locked has %d entries, but the player has %d sets; give the game that was solved", player, len(locked), d.Sets())
		}
		for k := range d.Sets() {
			set := InformationSet{Player: player, Set: k + 1, Probabilities: probabilities[d.First[k]:d.First[k+1]], Locked: locked != nil && locked[k] != 0}
			if len(values) == len(probabilities) && !slices.ContainsFunc(values[d.First[k]:d.First[k+1]], math.IsNaN) {
				set.Values = values[d.First[k]:d.First[k+1]]
			}
			s.Behaviour = append(s.Behaviour, set)
		}
	}
	return nil
}
