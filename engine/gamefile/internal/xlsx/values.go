package xlsx

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/dgfast/dgfast/engine/gamefile/internal/grid"
	"github.com/dgfast/dgfast/engine/gamefile/internal/input"
	"github.com/dgfast/dgfast/engine/gamefile/internal/number"
)

// address is a cell of a sheet, counted from 1.
type address struct {
	sheet    string
	col, row int
}

// computed is a formula's value. One that is not done is being computed.
type computed struct {
	value
	done bool
}

// resolve computes the formulas that were saved without a value, and shows dates as
// dates.
func (w *workbook) resolve(r grid.Record, area grid.Area) error {
	for c, cell := range r.Cells {
		at := address{w.sheet, c + 1, r.Line}
		if !area.Holds(at.row, at.col) {
			continue
		}
		r.Cells[c] = w.dated(at, cell)
		if !w.doubts(cell) {
			continue
		}
		v, err := w.value(at)
		if err != nil {
			return fmt.Errorf("%s: the formula has no saved value, and %w; open and save the workbook in a spreadsheet", w.place(r.Line, c), err)
		}
		r.Cells[c] = v.text
		if v.isNumber {
			// A spreadsheet works to 15 digits, and shows 1 − 0.7 as 0.3.
			r.Cells[c] = strconv.FormatFloat(v.number, 'g', -1, 64)
			if short := strconv.FormatFloat(v.number, 'g', 15, 64); len(short) < 12 {
				r.Cells[c] = short
			}
		}
	}
	return nil
}

// doubts reports whether a saved value may stand for none. Writers that do not compute
// save nothing, or save 0 and ask for a calculation when the file is opened.
func (w *workbook) doubts(saved string) bool { return saved == "" || saved == "0" && w.uncalculated }

// value returns a cell, and computes it if need be.
func (w *workbook) value(at address) (value, error) {
	const deepest, mostSteps = 20_000, 1 << 26
	w.steps++
	if w.depth > deepest || w.steps > mostSteps {
		return value{}, errors.New("it depends on too many cells")
	}
	if known, ok := w.computed[at]; ok && known.done {
		return known.value, nil
	} else if ok {
		return value{}, fmt.Errorf("it depends on itself, in a circle through %s", cellName(at.row, at.col-1))
	}
	if err := w.src.Ctx.Err(); err != nil {
		return value{}, err
	}
	saved, err := w.saved(at)
	if err != nil {
		return value{}, err
	}
	text := ""
	if w.doubts(saved) {
		text, _ = w.GetCellFormula(at.sheet, cellName(at.row, at.col-1)) // the sheet is known to parse
	}
	if text == "" {
		saved = w.dated(at, saved)
		if a, ok := number.Plain(saved); ok {
			return numeric(a), nil
		}
		return value{text: saved}, nil
	}
	w.computed[at] = computed{}
	w.depth++
	v, err := compute(text, func(sheet string, col, row int) (value, error) {
		if sheet == "" {
			sheet = at.sheet
		}
		return w.value(address{sheet, col, row})
	})
	w.depth--
	w.computed[at] = computed{v, true}
	return v, err
}

// saved returns a cell as the file holds it.
func (w *workbook) saved(at address) (string, error) {
	key := strings.ToLower(at.sheet)
	rows, ok := w.sheets[key]
	if !ok {
		var err error
		if rows, err = w.GetRows(at.sheet, rawCells); err != nil {
			return "", fmt.Errorf("the sheet %s cannot be read", input.Quote(at.sheet))
		}
		w.sheets[key] = rows
	}
	if at.row > len(rows) {
		return "", nil
	}
	return input.Decode([]byte(grid.Record{Cells: rows[at.row-1]}.Cell(at.col - 1))), nil
}

var (
	formatLiterals = regexp.MustCompile(`"[^"]*"|\[[^\]]*\]|\\.|(?i:general)`)
	dateFormat     = regexp.MustCompile(`(?i)[dy]|mmm|m.*[/月]`)
)

// dated shows a date as one. A spreadsheet turns a typed 1/3 into a date, and stores
// it as a number near 45,000.
func (w *workbook) dated(at address, cell string) string {
	const firstDate, lastDate = 10_000, 80_000
	days, ok := number.Plain(cell)
	if !ok || days <= firstDate || days >= lastDate {
		return cell
	}
	id, _ := w.GetCellStyle(at.sheet, cellName(at.row, at.col-1)) // the sheet is known to parse
	isDate, known := w.dates[id]
	if !known {
		isDate = w.isDateStyle(id)
		w.dates[id] = isDate
	}
	if date, err := excelize.ExcelDateToTime(days, false); isDate && err == nil {
		return date.Format("the date 2006-01-02")
	}
	return cell
}

func (w *workbook) isDateStyle(id int) bool {
	style, err := w.GetStyle(id)
	if err != nil {
		return false
	}
	n := style.NumFmt
	if xfs := w.Styles.CellXfs; xfs != nil && id < len(xfs.Xf) && xfs.Xf[id].NumFmtID != nil {
		n = *xfs.Xf[id].NumFmtID // GetStyle forgets the formats of other languages
	}
	return n >= 14 && n <= 17 || n == 22 || n >= 27 && n <= 36 || n >= 50 && n <= 58 || n >= 71 && n <= 74 || n == 77 || n == 81 ||
		style.CustomNumFmt != nil && dateFormat.MatchString(formatLiterals.ReplaceAllString(*style.CustomNumFmt, ""))
}
