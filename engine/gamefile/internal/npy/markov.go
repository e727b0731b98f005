package npy

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/klauspost/compress/zip"

	"github.com/dgfast/dgfast/engine/gamefile/internal/input"
	"github.com/dgfast/dgfast/engine/internal/sysmem"
)

// IsMarkov reports whether an archive has a Markov game's arrays beside its sparse matrix.
func IsMarkov(a input.Archive) bool {
	has := func(name string) bool { return memberOf(a, name) != nil }
	return has("format") && has("data") && has("rewards") && (has("row_actions") || has("col_actions") || has("discount"))
}

func memberOf(a input.Archive, name string) *zip.File {
	if at := slices.IndexFunc(a.File, func(f *zip.File) bool { return f.Name == name+".npy" }); at >= 0 {
		return a.File[at]
	}
	return nil
}

// markovReader reads each array straight into the type in which a game keeps it.
type markovReader struct {
	sciPy
	bytes float64 // read so far
}

// ReadMarkov reads a Markov game. It checks the lengths of the arrays, and leaves the chances to the engine.
func ReadMarkov(src *input.Source, a input.Archive) (*input.Game, error) {
	r, m := &markovReader{sciPy: sciPy{src: src, a: a}}, &input.Markov{Discount: math.NaN()}
	m.RowActions, m.ColActions, m.Rewards = load[int32](r, "row_actions"), load[int32](r, "col_actions"), load[float64](r, "rewards")
	format, shape := r.format(), load[int64](r, "shape")
	if r.err != nil {
		return nil, r.err
	}
	if want := []int64{int64(len(m.Rewards)), int64(len(m.RowActions))}; !slices.Equal(shape, want) || len(m.ColActions) != len(m.RowActions) {
		return nil, fmt.Errorf("the matrix has the shape %v, and rewards, row_actions and col_actions have %d, %d and %d entries; "+
			"give it a row for each reward and a column for each state", shape[:min(len(shape), 4)], want[0], want[1], len(m.ColActions))
	}
	r.transitions(format, m)
	if memberOf(a, "start") != nil {
		m.Start = load[float64](r, "start")
	}
	if memberOf(a, "discount") != nil {
		if discount := load[float64](r, "discount"); len(discount) == 1 {
			m.Discount = discount[0]
		} else {
			r.err = cmp.Or(r.err, fmt.Errorf("discount has %d entries; give one", len(discount)))
		}
	}
	g := &input.Game{Markov: m}
	m.StateNames = r.names(g, "state_labels", int64(len(m.RowActions)))
	m.RowActionNames = r.names(g, "row_labels", r.total("row_actions", m.RowActions))
	m.ColActionNames = r.names(g, "col_labels", r.total("col_actions", m.ColActions))
	return g, r.err
}

// total counts a player's actions.
func (r *markovReader) total(name string, actions []int32) (sum int64) {
	for s, n := range actions {
		if n < 1 && r.err == nil {
			r.err = fmt.Errorf("%s[%d] is %d; give each player at least one action in each state", name, s, n)
		}
		sum += int64(n)
	}
	return sum
}

// names reads a list of names, if there is one.
func (r *markovReader) names(g *input.Game, name string, count int64) []string {
	member := memberOf(r.a, name)
	if member == nil || r.err != nil {
		return nil
	}
	if h, _ := parseNPYHeader(r.open(name)); strings.Contains(h.descr, "O") { // it refuses objects, after it has found their type
		g.Warn("%s holds pickled objects, which are never loaded; save names with astype(str)", input.Quote(name))
		return nil
	}
	names, err := ReadTexts(r.src, member)
	if err == nil && int64(len(names)) != count {
		err = fmt.Errorf("it has %d names, and the game needs %d", len(names), count)
	}
	if err != nil {
		r.err = fmt.Errorf("%s: %w", name, err)
	}
	return names
}

func (r *markovReader) transitions(format string, m *input.Markov) {
	m.Chances = load[float64](r, "data")
	switch format {
	case "csr":
		m.First, m.Next = load[int64](r, "indptr"), load[int32](r, "indices")
	case "csc":
		first, cells := load[int64](r, "indptr"), load[int64](r, "indices")
		if len(first) != len(m.RowActions)+1 || first[0] != 0 || !slices.IsSorted(first) || first[len(first)-1] != int64(len(cells)) {
			r.err = cmp.Or(r.err, errMisfit)
			return
		}
		next := make([]int32, len(cells))
		for s := range m.RowActions {
			for k := first[s]; k < first[s+1]; k++ {
				next[k] = int32(s)
			}
		}
		r.sortByCell(m, cells, next)
	case "coo":
		cells, states := r.coordinates()
		next := make([]int32, len(states))
		for k, s := range states {
			next[k] = int32(max(-1, min(s, math.MaxInt32)))
		}
		r.sortByCell(m, cells, next)
	default:
		r.err = cmp.Or(r.err, fmt.Errorf("the sparse format is %s; save the matrix after tocsr()", input.Quote(format)))
	}
}

// sortByCell turns a list of transitions, whose chances m holds, into compressed rows.
func (r *markovReader) sortByCell(m *input.Markov, cells []int64, next []int32) {
	isStray := func(c int64) bool { return c < 0 || c >= int64(len(m.Rewards)) }
	if len(cells) != len(m.Chances) || len(next) != len(cells) || slices.ContainsFunc(cells, isStray) {
		r.err = cmp.Or(r.err, errMisfit)
	}
	r.reserve(8*float64(len(m.Rewards)) + 16*float64(len(cells)))
	if r.err != nil {
		return
	}
	first, chances := make([]int64, len(m.Rewards)+2), m.Chances
	for _, c := range cells {
		first[c+2]++
	}
	for c := 1; c < len(first); c++ {
		first[c] += first[c-1]
	}
	m.Next, m.Chances = make([]int32, len(cells)), make([]float64, len(cells))
	for k, c := range cells {
		m.Next[first[c+1]], m.Chances[first[c+1]] = next[k], chances[k]
		first[c+1]++
	}
	m.First = first[:len(first)-1]
}

func (r *markovReader) reserve(bytes float64) {
	r.bytes += bytes
	if r.err == nil {
		r.err = sysmem.Check("the Markov game", r.bytes, r.src.Memory)
	}
}

// load reads an array of any type of numbers, and names it in an error.
func load[T int32 | int64 | float64](r *markovReader, name string) []T {
	if r.err == nil && memberOf(r.a, name) == nil {
		r.err = fmt.Errorf("the Markov game lacks the array %s; save row_actions, col_actions, rewards and discount beside those of scipy.sparse.save_npz", name)
	}
	if r.err != nil {
		return nil
	}
	h, count := r.header(name)
	if r.err == nil && h.fortran && len(h.shape) > 1 {
		r.err = errors.New("the array is in Fortran's order; save it after ravel()")
	}
	r.reserve(count * float64(len(input.Reinterpret[byte](make([]T, 1)))))
	var values []T
	if r.err == nil {
		values = make([]T, int(count))
		r.err = readAs(r.src, h.dtype, values)
	}
	if r.err != nil {
		r.err = fmt.Errorf("%s: %w", name, r.err)
		return nil
	}
	return values
}

// readAs fills values from the rest of r, a chunk at a time, and refuses a number that T cannot hold.
func readAs[T int32 | int64 | float64](r io.Reader, d dtype, values []T) error {
	const chunk = 1 << 16
	if floats, ok := any(values).([]float64); ok {
		return readEntries(r, d, floats)
	}
	raw, wide := make([]byte, chunk*d.size), make([]float64, chunk)
	for done := 0; done < len(values); done += chunk {
		part := values[done:min(done+chunk, len(values))]
		if n, err := io.ReadFull(r, raw[:len(part)*d.size]); err != nil {
			return fmt.Errorf("the file is truncated after %d of %d entries; copy or save it again", done+n/d.size, len(values))
		}
		switch isNative := d.kind == 'i' && d.bigEndian == hostIsBigEndian; {
		case isNative && d.size == 4:
			widen(wide, input.Reinterpret[int32](raw))
		case isNative && d.size == 8:
			widen(wide, input.Reinterpret[int64](raw))
		default:
			decode(d, wide[:len(part)], raw)
		}
		for k, v := range wide[:len(part)] {
			part[k] = T(v)
			if float64(part[k]) != v {
				return fmt.Errorf("entry %d is %v, which is too large or no whole number", done+k, v)
			}
		}
	}
	return readEntries[float64](r, d, nil) // the end brings the checksum's verdict
}

func widen[T int32 | int64](dst []float64, src []T) {
	for k, v := range src {
		dst[k] = float64(v)
	}
}
