package gamefile

import (
	"encoding/json"
	"fmt"
)

const jsonRemedy = "give an array of rows, such as [[1, 2], [3, 4]]"

// jsonReader reads an array of arrays a row at a time. Unlike encoding/json it
// can name the cell that holds Python's NaN or Infinity.
type jsonReader struct{ wordReader }

func readJSON(src *source) (*File, error) {
	r := jsonReader{wordReader{src: src}}
	return readTable(src, dialect{format: "json", place: jsonPlace, bare: true, typed: true}, func(t *table) error {
		row := 0
		err := r.array(func() error {
			cells, err := r.cells()
			if err != nil {
				return err
			}
			row++
			return t.add(record{line: row, cells: cells})
		})
		if err != nil {
			return err
		}
		return r.end(jsonRemedy)
	})
}

func jsonPlace(row, cell int) string {
	if cell < 0 {
		return fmt.Sprintf("row %d", row)
	}
	return fmt.Sprintf("row %d, column %d", row, cell+1)
}

// array calls element for each element of the array that comes next.
func (r *jsonReader) array(element func() error) error {
	if !r.take('[') {
		return r.unexpected("", "[", jsonRemedy)
	}
	for !r.take(']') {
		if err := element(); err != nil {
			return err
		}
		if !r.take(',') && r.peek() != ']' {
			return r.unexpected("", "a comma or ]", jsonRemedy)
		}
	}
	return nil
}

func (r *jsonReader) cells() (cells []string, err error) {
	const checkEvery = 1 << 20
	err = r.array(func() error {
		cell, err := r.cell()
		if cells = append(cells, cell); len(cells)%checkEvery == 0 && err == nil {
			err = checkShape(1, len(cells), 8, r.src.Memory)
		}
		return err
	})
	return cells, err
}

// cell returns a number as written, a string's content, or "" for null.
func (r *jsonReader) cell() (string, error) {
	if r.peek() == '"' {
		text, err := r.quoted("a string", jsonRemedy)
		if err == nil && json.Unmarshal([]byte(`"`+text+`"`), &text) != nil {
			err = r.fail("%s is no JSON string; correct its escapes", quote(text))
		}
		return decodeCell([]byte(text)), err
	}
	switch word := r.read(`,[]{}"`); {
	case word == "null":
		return "", nil
	case word == "true":
		return "1", nil
	case word == "false":
		return "0", nil
	case word == "" || isText(word):
		return "", r.unexpected(word, "a number", jsonRemedy)
	default:
		return word, nil
	}
}
