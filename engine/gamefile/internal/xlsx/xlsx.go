package xlsx

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/dgfast/dgfast/engine/gamefile/internal/grid"
	"github.com/dgfast/dgfast/engine/gamefile/internal/input"
	"github.com/dgfast/dgfast/engine/internal/sysmem"
)

// workbookPerByte is the memory that a byte of a workbook's XML can take once
// it is parsed.
const workbookPerByte = 12

var rawCells = excelize.Options{RawCellValue: true}

// workbook reads one sheet of an .xlsx file.
type workbook struct {
	*excelize.File
	src   *input.Source
	sheet string
	dates map[int]bool // by style

	uncalculated bool // the file asks for its formulas to be computed
	computed     map[address]computed
	sheets       map[string][][]string // that formulas have referred to
	depth, steps int
}

// Read reads a sheet into the Builder that open gives. An empty name means the only
// sheet with payoffs.
func Read(src *input.Source, a input.Archive, sheet string, area grid.Area, open grid.Opener) (f *input.Game, err error) {
	unpacked := 0.0
	for _, member := range a.File {
		unpacked += float64(member.UncompressedSize64) // unpacking fails beyond it
	}
	if err := sysmem.Check("the workbook", workbookPerByte*unpacked, src.Memory); err != nil {
		return nil, fmt.Errorf("%w; save the sheet as CSV", err)
	}
	damaged := func(cause error) error {
		return fmt.Errorf("the workbook is damaged (%w); save it again, as .xlsx or CSV", cause)
	}
	defer func() {
		if cause := recover(); cause != nil { // excelize trusts some indices in the file
			f, err = nil, damaged(fmt.Errorf("%v", cause))
		}
	}()
	w := workbook{src: src, dates: map[int]bool{}, computed: map[address]computed{}, sheets: map[string][][]string{}}
	limit := int64(unpacked) + 1 // nothing goes to temporary files
	if w.File, err = excelize.OpenReader(a.Content, excelize.Options{UnzipSizeLimit: limit, UnzipXMLSizeLimit: limit}); err != nil {
		return nil, damaged(err)
	}
	defer func() { _ = w.Close() }() // it was only read
	if err := w.chooseSheet(sheet); err != nil {
		return nil, err
	}
	// Parsing the sheet whole finds broken XML, at which its rows would just end.
	if _, err := w.GetCellStyle(w.sheet, "A1"); err != nil {
		return nil, damaged(err)
	}
	calculation, _ := w.GetCalcProps() // a workbook without them asks for nothing
	w.uncalculated = calculation.FullCalcOnLoad != nil && *calculation.FullCalcOnLoad
	return grid.Build(open, grid.Dialect{Place: w.place, Padded: true, Typed: true}, func(t grid.Builder) error {
		return w.eachRow(w.sheet, func(r grid.Record) error {
			if err := w.resolve(r, area); err != nil {
				return err
			}
			return t.Add(r)
		})
	})
}

// Is reports whether an archive is a workbook.
func Is(a input.Archive) bool {
	for _, member := range a.File {
		if member.Name == "[Content_Types].xml" {
			return true
		}
	}
	return false
}

func cellName(row, cell int) string {
	name, _ := excelize.CoordinatesToCellName(cell+1, row) // empty beyond the sheet's edge
	return name
}

func (w *workbook) place(row, cell int) string {
	if cell < 0 {
		return fmt.Sprintf("sheet %s, row %d", input.Quote(w.sheet), row)
	}
	return fmt.Sprintf("sheet %s, cell %s", input.Quote(w.sheet), cellName(row, cell))
}

func (w *workbook) eachRow(sheet string, do func(grid.Record) error) error {
	rows, err := w.Rows(sheet)
	if err != nil {
		return err
	}
	defer func() { _ = rows.Close() }() // it was only read
	for line := 1; rows.Next(); line++ {
		cells, err := rows.Columns(rawCells)
		if err != nil {
			return err
		}
		for c, cell := range cells {
			cells[c] = input.Decode([]byte(cell))
		}
		if err := errors.Join(w.src.Ctx.Err(), do(grid.Record{Line: line, Cells: cells})); err != nil {
			return err
		}
	}
	return rows.Error()
}

// chooseSheet takes the sheet that was asked for, or the only one with payoffs.
func (w *workbook) chooseSheet(want string) error {
	sheets := w.GetSheetList()
	if want != "" {
		at := slices.IndexFunc(sheets, func(name string) bool { return strings.EqualFold(name, want) })
		if number, err := strconv.Atoi(want); at < 0 && err == nil {
			at = number - 1
		}
		if at < 0 || at >= len(sheets) {
			return fmt.Errorf("there is no sheet %s; give --sheet one of %q", input.Quote(want), sheets)
		}
		w.sheet = sheets[at]
		return nil
	}
	if len(sheets) > 1 {
		filled := slices.DeleteFunc(slices.Clone(sheets), func(name string) bool { return !w.has(name, func(r grid.Record) bool { return r.Width() > 1 }) })
		sheets = slices.DeleteFunc(sheets, func(name string) bool {
			return !w.has(name, func(r grid.Record) bool { return r.Masked().LooksLikePayoffs() })
		})
		if len(sheets) == 0 { // a log may have no numbers
			sheets = filled
		}
	}
	switch len(sheets) {
	case 0:
		return grid.ErrNoPayoffs
	case 1:
		w.sheet = sheets[0]
		return nil
	}
	return fmt.Errorf("several sheets hold data; give --sheet one of %q", sheets)
}

func (w *workbook) has(sheet string, wanted func(grid.Record) bool) bool {
	found := errors.New("found")
	return errors.Is(w.eachRow(sheet, func(r grid.Record) error {
		if wanted(r) {
			return found
		}
		return nil
	}), found)
}
