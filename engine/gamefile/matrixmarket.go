package gamefile

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/kernels"
)

const mtxRemedy = "write the matrix again, for example with scipy.io.mmwrite"

// mtxReader reads a MatrixMarket file into a dense matrix.
type mtxReader struct {
	wordReader
	coordinate, pattern bool
	mirror              float64 // the factor from entry (i, j) to (j, i), or 0
	rows, cols          int
	data                []float64
}

func readMatrixMarket(src *source) (*File, error) {
	r := mtxReader{wordReader: wordReader{src: src}}
	if err := r.banner(); err != nil {
		return nil, err
	}
	if err := r.shape(); err != nil {
		return nil, err
	}
	body := r.array
	if r.coordinate {
		body = r.coordinates
	}
	if err := body(); err != nil {
		return nil, err
	}
	r.skipComments()
	if err := r.end("the file has more entries than its size line says"); err != nil {
		return nil, err
	}
	g, err := game.FromSlice(r.rows, r.cols, r.data)
	return &File{Game: g, Format: "mtx"}, err
}

func (r *mtxReader) banner() error {
	r.read("")
	var chosen [4]string
	for k, choices := range [][]string{
		{"matrix"},
		{"array", "coordinate"},
		{"real", "double", "integer", "unsigned-integer", "pattern"},
		{"general", "symmetric", "skew-symmetric", "hermitian"},
	} {
		if chosen[k] = strings.ToLower(r.read("")); !slices.Contains(choices, chosen[k]) {
			return r.unexpected(chosen[k], strings.Join(choices, " or "), "give a real matrix")
		}
	}
	r.coordinate, r.pattern = chosen[1] == "coordinate", chosen[2] == "pattern"
	r.mirror = map[string]float64{"symmetric": 1, "hermitian": 1, "skew-symmetric": -1}[chosen[3]]
	if r.pattern && !r.coordinate {
		return r.fail("an array cannot be a pattern; %s", mtxRemedy)
	}
	return nil
}

func (r *mtxReader) skipComments() {
	for r.take('%') {
		for c := r.peekByte(); c != 0 && c != '\n' && c != '\r'; c = r.peekByte() {
			r.next()
		}
	}
}

// whole reads a number from least to most.
func (r *mtxReader) whole(what string, least, most int) (int, error) {
	r.skipComments()
	word := r.read("")
	n, err := strconv.Atoi(word)
	if err != nil || n < least || n > most {
		return 0, r.unexpected(word, fmt.Sprintf("%s from %d to %d", what, least, most), mtxRemedy)
	}
	return n, nil
}

func (r *mtxReader) shape() (err error) {
	if r.rows, err = r.whole("a number of rows", 1, game.MaxStrategies); err != nil {
		return err
	}
	if r.cols, err = r.whole("a number of columns", 1, game.MaxStrategies); err != nil {
		return err
	}
	if r.mirror != 0 && r.rows != r.cols {
		return r.fail("a %d×%d matrix cannot be symmetric; %s", r.rows, r.cols, mtxRemedy)
	}
	if err := checkShape(r.rows, r.cols, 8, r.src.Memory); err != nil {
		return r.fail("%w", err)
	}
	r.data = kernels.Alloc[float64](r.rows * r.cols)
	return nil
}

// array reads column by column, and of a symmetric matrix the lower triangle.
func (r *mtxReader) array() error {
	for j := range r.cols {
		first := map[float64]int{1: j, -1: j + 1}[r.mirror]
		for i := first; i < r.rows; i++ {
			if err := r.entry(i, j); err != nil {
				return err
			}
		}
	}
	return nil
}

func (r *mtxReader) coordinates() error {
	count, err := r.whole("a number of entries", 0, 1<<62)
	for ; count > 0 && err == nil; count-- {
		var i, j int
		if i, err = r.whole("a row", 1, r.rows); err != nil {
			return err
		}
		if j, err = r.whole("a column", 1, r.cols); err != nil {
			return err
		}
		err = r.entry(i-1, j-1)
	}
	return err
}

// entry reads the value of a cell. Repeated cells of a general matrix add up.
func (r *mtxReader) entry(i, j int) error {
	value, cell := 1.0, &r.data[i*r.cols+j]
	if !r.pattern {
		r.skipComments()
		word, ok := r.read(""), false
		if value, ok = parsePlain(strings.Replace(strings.ToLower(word), "d", "e", 1)); !ok || !finite(value+*cell) {
			return r.unexpected(word, "a finite number", "correct it")
		}
	}
	if r.mirror != 0 && *cell != 0 || r.mirror < 0 && i == j && value != 0 {
		return r.fail("the symmetry already fixes row %d, column %d; list one triangle, or call the matrix general", i+1, j+1)
	}
	if *cell += value; r.mirror != 0 && i != j {
		r.data[j*r.cols+i] = r.mirror * value
	}
	return nil
}
