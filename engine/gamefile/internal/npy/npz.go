package npy

import (
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/klauspost/compress/zip"

	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/gamefile/internal/input"
	"github.com/dgfast/dgfast/engine/internal/sysmem"
)

// ReadArchive reads an .npz file: a game tree, a sparse matrix, or a dense one beside its names.
// key picks among several, and may be empty.
func ReadArchive(src *input.Source, a input.Archive, key string) (*input.Game, error) {
	var files []string
	for _, member := range a.File {
		files = append(files, member.Name)
	}
	switch {
	case !slices.ContainsFunc(files, func(name string) bool { return strings.HasSuffix(name, ".npy") }):
		return nil, errors.New("this zip file is neither .npz nor .xlsx; unpack it, or save the game as one of those")
	case slices.ContainsFunc(files, isTreeArray):
		return readTree(src, a, files)
	case isSciPy(files) && key == "":
		return readSciPy(src, a)
	}
	c, err := survey(src, a)
	if err != nil {
		return nil, err
	}
	member, err := c.choose(a, key)
	if err != nil {
		return nil, err
	}
	g, err := readMember(src, member)
	if err != nil {
		return nil, err
	}
	rows, cols := g.Game.Size()
	names, doubt := input.ChooseNames(c.names, rows, cols)
	g.RowLabels, g.ColLabels = names[0], names[1]
	if doubt != "" {
		g.Warn("%s", doubt)
	}
	if c.pickled != "" && g.RowLabels == nil {
		g.Warn("%s holds pickled objects, which are never loaded; save names with astype(str)", input.Quote(c.pickled))
	}
	if len(a.File) > 1 {
		g.Reading = append(g.Reading, "the array "+input.Quote(keyOf(member)))
	}
	return g, nil
}

func keyOf(member *zip.File) string { return strings.TrimSuffix(member.Name, ".npy") }

// contents is what an archive's arrays could be.
type contents struct {
	keys, matrices []string
	names          []input.Names
	pickled        string
}

var textType = regexp.MustCompile(`^([<>|=]?)([US])(\d{1,6})$`)

func survey(src *input.Source, a input.Archive) (c contents, err error) {
	for _, member := range a.File {
		if !strings.HasSuffix(member.Name, ".npy") {
			continue
		}
		c.keys = append(c.keys, keyOf(member))
		if len(a.File) == 1 {
			return contents{keys: c.keys, matrices: c.keys}, nil // reading it will say what is wrong
		}
		if err := src.Enter(member); err != nil {
			return c, err
		}
		text, _, err := readNPYText(src)
		if err != nil {
			return c, fmt.Errorf("%s: %w", input.Quote(member.Name), err)
		}
		h, notNumbers := parseNPYHeader(text)
		switch kind := textType.FindStringSubmatch(h.descr); {
		case notNumbers == nil && (len(h.shape) == 2 || len(h.shape) == 3 && h.shape[0] == 2):
			c.matrices = append(c.matrices, keyOf(member))
		case kind != nil && len(h.shape) == 1:
			names, err := readNames(src, kind, h.shape[0])
			if err != nil {
				return c, fmt.Errorf("%s: %w", input.Quote(member.Name), err)
			}
			c.names = append(c.names, input.Names{Key: keyOf(member), Names: names})
		case strings.Contains(h.descr, "O"):
			c.pickled = keyOf(member)
		}
	}
	return c, nil
}

func (c contents) choose(a input.Archive, key string) (*zip.File, error) {
	switch {
	case key != "" && !slices.Contains(c.keys, key):
		return nil, fmt.Errorf("there is no array %s; give --key one of %s", input.Quote(key), input.QuoteAll(c.keys))
	case key != "":
	case len(c.matrices) == 0:
		return nil, fmt.Errorf("none of the arrays %s is a matrix of numbers; save the payoffs as a 2-D array", input.QuoteAll(c.keys))
	case len(c.matrices) > 1:
		return nil, fmt.Errorf("the .npz file holds %d arrays that could be the payoffs; give --key one of %s", len(c.matrices), input.QuoteAll(c.matrices))
	default:
		key = c.matrices[0]
	}
	return memberOf(a, key), nil
}

// readNames reads NumPy's strings: bytes or UTF-32, padded with zeros to one length.
func readNames(src *input.Source, kind []string, count int) ([]string, error) {
	length, _ := strconv.Atoi(kind[3]) // at most six digits
	var order binary.ByteOrder = binary.LittleEndian
	if kind[1] == ">" {
		order = binary.BigEndian
	}
	if kind[2] == "U" {
		length *= 4
	}
	if err := sysmem.Check("its names", float64(count)*float64(length+16), src.Memory); err != nil {
		return nil, err
	}
	var names []string
	for raw := make([]byte, length); len(names) < count; {
		if _, err := io.ReadFull(src, raw); err != nil {
			return nil, errors.New("the names are truncated; copy or save the file again")
		}
		text := raw
		if kind[2] == "U" {
			text = nil
			for word := range slices.Chunk(raw, 4) {
				text = append(text, string(rune(order.Uint32(word)))...)
			}
		}
		names = append(names, input.Decode([]byte(strings.TrimRight(string(text), "\x00"))))
	}
	_, err := io.Copy(io.Discard, io.LimitReader(src, 1)) // the end brings the checksum's verdict
	return names, err
}

// ReadTexts reads a member that is a list of texts.
func ReadTexts(src *input.Source, member *zip.File) ([]string, error) {
	if err := src.Enter(member); err != nil {
		return nil, err
	}
	text, _, err := readNPYText(src)
	if err != nil {
		return nil, err
	}
	h, _ := parseNPYHeader(text) // it refuses texts, after it has found their type and shape
	kind := textType.FindStringSubmatch(h.descr)
	if kind == nil || len(h.shape) != 1 {
		return nil, errors.New("the array is no list of texts; delete it")
	}
	return readNames(src, kind, h.shape[0])
}

// readMember maps a large array that is not compressed. Unpacking checks a checksum,
// and mapping does not, so that is done here.
func readMember(src *input.Source, member *zip.File) (*input.Game, error) {
	offset, err := member.DataOffset()
	size := int64(member.UncompressedSize64)
	if err != nil || member.Method != zip.Store || size < 0 || size > src.Size-offset {
		src.File = nil
	}
	if err := src.Enter(member); err != nil {
		return nil, err
	}
	g, err := readArray(src, offset, size)
	if err != nil || g.Release == nil {
		return g, err
	}
	sum, stream := crc32.NewIEEE(), io.NewSectionReader(src.File, offset, size)
	for buffer := make([]byte, 1<<18); err == nil; {
		var n int
		n, err = stream.Read(buffer)
		_, _ = sum.Write(buffer[:n]) // a hash takes everything
		if err == nil {
			err = src.Ctx.Err()
		}
	}
	if errors.Is(err, io.EOF) && sum.Sum32() == member.CRC32 {
		return g, nil
	} else if errors.Is(err, io.EOF) {
		err = fmt.Errorf("%s fails its checksum, so the file is damaged; copy or save it again", input.Quote(member.Name))
	}
	_ = g.Close() // the first error is the one to report
	return nil, err
}

var treeArrays = []string{"row_first.npy", "row_parent.npy", "col_first.npy", "col_parent.npy"}

func isTreeArray(file string) bool { return slices.Contains(treeArrays, file) }

// readTree reads sparse payoffs, and the decisions that lie beside them.
func readTree(src *input.Source, a input.Archive, files []string) (*input.Game, error) {
	if !isSciPy(files) {
		return nil, errors.New("this has a tree's decisions, but no sparse payoffs; save them beside the arrays of scipy.sparse.save_npz")
	}
	for _, file := range treeArrays {
		if !slices.Contains(files, file) {
			return nil, fmt.Errorf("the tree lacks %s; save row_first, row_parent, col_first and col_parent", file)
		}
	}
	g, err := readSciPy(src, a)
	if err != nil {
		return nil, err
	}
	r, t := sciPy{src: src, a: a}, game.Tree{}
	for p, side := range [2]string{"row", "col"} {
		t.Players[p] = &game.Decisions{First: r.sequences(side + "_first"), Parent: r.sequences(side + "_parent")}
	}
	if slices.Contains(files, "payoff_range.npy") {
		if span := r.vector("payoff_range"); len(span) == 1 && span[0] >= 0 && span[0] <= math.MaxFloat64 {
			t.Range = span[0]
		} else if r.err == nil {
			r.err = errors.New("payoff_range is not one finite number of at least 0; give the greatest leaf less the least")
		}
	}
	if r.err != nil {
		return nil, r.err
	}
	g.Game, err = game.FromSequenceForm(g.Game, t)
	return g, err
}

// vector reads an array, and names it in an error.
func (r *sciPy) vector(name string) []float64 {
	if r.err != nil {
		return nil
	}
	values, _ := r.numbers(name, 1, 1)
	if r.err != nil {
		r.err = fmt.Errorf("%s: %w", name, r.err)
	}
	return values
}

// sequences reads numbers of any type, since NumPy saves the empty list of a player who never moves as floats.
func (r *sciPy) sequences(name string) []int32 {
	values := r.vector(name)
	sequences := make([]int32, len(values))
	for k, v := range values {
		sequences[k] = int32(v)
		if r.err == nil && (v != math.Floor(v) || !(v >= 0 && v <= math.MaxInt32)) {
			r.err = fmt.Errorf("%s[%d] is %v; give the number of a sequence, from 0", name, k, v)
		}
	}
	return sequences
}
