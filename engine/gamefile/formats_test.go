package gamefile_test

import (
	"archive/zip"
	"bytes"
	"encoding/binary"
	"fmt"
	"slices"
	"strings"
	"testing"

	"codeberg.org/sbinet/npyio"
	"github.com/xuri/excelize/v2"
	"gonum.org/v1/gonum/mat"

	"github.com/dgfast/dgfast/engine/gamefile"
	"github.com/dgfast/dgfast/engine/internal/gametest"
)

func npy(descr, fortran, shape string, data []byte) []byte {
	header := fmt.Sprintf("%-117s\n", fmt.Sprintf("{'descr': %s, 'fortran_order': %s, 'shape': %s, }", descr, fortran, shape))
	return slices.Concat([]byte("\x93NUMPY\x01\x00"), []byte{byte(len(header)), 0}, []byte(header), data)
}

func encoded[T int8 | uint8 | int16 | uint16 | int32 | uint32 | int64 | uint64 | float32 | float64](order binary.ByteOrder) []byte {
	return gametest.Must(binary.Append(nil, order, []T{1, 0, 3, 4, 5, 100}))
}

func zipped(method uint16, members ...[]byte) []byte {
	var b bytes.Buffer
	w := zip.NewWriter(&b)
	for i, data := range members {
		gametest.Must(gametest.Must(w.CreateHeader(&zip.FileHeader{Name: fmt.Sprintf("arr_%d.npy", i), Method: method})).Write(data))
	}
	gametest.Must(0, w.Close())
	return b.Bytes()
}

func TestEveryDtypeInEveryOrder(t *testing.T) {
	for kind, encode := range map[string]func(binary.ByteOrder) []byte{
		"i1": encoded[int8], "u1": encoded[uint8], "i2": encoded[int16], "u2": encoded[uint16], "i4": encoded[int32],
		"u4": encoded[uint32], "i8": encoded[int64], "u8": encoded[uint64], "f4": encoded[float32], "f8": encoded[float64],
		"f2": func(order binary.ByteOrder) []byte {
			return gametest.Must(binary.Append(nil, order, []uint16{0x3c00, 0, 0x4200, 0x4400, 0x4500, 0x5640}))
		},
	} {
		for mark, order := range map[string]binary.ByteOrder{"<": binary.LittleEndian, ">": binary.BigEndian} {
			for fortran, want := range map[string]gametest.Payoffs{"False": {{1, 0, 3}, {4, 5, 100}}, "True": {{1, 3, 5}, {0, 4, 100}}} {
				data := npy("'"+mark+kind+"'", fortran, "(2, 3)", encode(order))
				for _, file := range [][]byte{data, zipped(zip.Store, data), zipped(zip.Deflate, data), []byte(gzipped(string(data)))} {
					wantContent(t, mark+kind, file, gamefile.Options{}, content{payoffs: want})
				}
			}
		}
	}
	wantContent(t, "bool", npy("'|b1'", "False", "(1, 2)", []byte{0, 1}), gamefile.Options{}, content{payoffs: gametest.Payoffs{{0, 1}}})
}

// An array of this size is mapped from a file. npyio is the independent writer
// and reader.
func TestLargeArraysKeepEveryBit(t *testing.T) {
	r := gametest.Random(400, 350, 1)
	var theirs, ours, text bytes.Buffer
	gametest.Must(0, npyio.Write(&theirs, mat.NewDense(400, 350, slices.Concat(r...))))
	wantContent(t, "npy", theirs.Bytes(), gamefile.Options{}, content{payoffs: r})
	wantContent(t, "npz", zipped(zip.Store, theirs.Bytes()), gamefile.Options{}, content{payoffs: r})
	gametest.Must(0, gamefile.WriteCSV(t.Context(), &text, r.Game()))
	wantContent(t, "csv", text.Bytes(), gamefile.Options{}, content{payoffs: r})
	var back mat.Dense
	gametest.Must(0, gamefile.WriteNPY(t.Context(), &ours, r.Game()))
	if err := npyio.Read(&ours, &back); err != nil || !slices.Equal(back.RawMatrix().Data, slices.Concat(r...)) {
		t.Errorf("npyio misread what WriteNPY wrote: %v", err)
	}
}

func TestAnArchiveOfTwoMatricesNeedsAKey(t *testing.T) {
	good := npy("'<f8'", "False", "(2, 3)", encoded[float64](binary.LittleEndian))
	wantRefusal(t, string(zipped(zip.Store, good, good)), gamefile.Options{}, "2 arrays")
}

// workbook returns a sheet for each table, whose cells are typed as Excel would.
func workbook(corner string, tables ...string) []byte {
	f := excelize.NewFile()
	left, top, _ := excelize.CellNameToCoordinates(corner)
	for s, table := range tables {
		sheet := fmt.Sprint("Sheet", s+1)
		gametest.Must(f.NewSheet(sheet))
		for i, line := range strings.Split(table, "\n") {
			for j, cell := range strings.Split(line, ",") {
				name := gametest.Must(excelize.CoordinatesToCellName(left+j, top+i))
				if formula, is := strings.CutPrefix(cell, "="); is {
					gametest.Must(0, f.SetCellFormula(sheet, name, formula))
				} else if cell != "" {
					gametest.Must(0, f.SetCellDefault(sheet, name, cell))
				}
			}
		}
	}
	return gametest.Must(f.WriteToBuffer()).Bytes()
}

func TestWorkbooks(t *testing.T) {
	for _, spelling := range []string{"commas", "trailing", "empty rows", "title", "typography"} {
		for _, corner := range []string{"A1", "C4"} {
			wantContent(t, spelling, workbook(corner, spellings[spelling](plainText)), gamefile.Options{}, plain)
			wantContent(t, spelling, workbook(corner, spellings[spelling](labelledText)), gamefile.Options{}, labelled)
		}
	}
	wantContent(t, "formula", workbook("A1", "0.5,-1,=4*A1\n3,0.25,-4"), gamefile.Options{}, plain)
	two := workbook("A1", plainText, labelledText)
	wantContent(t, "by name", two, gamefile.Options{Sheet: "Sheet2"}, labelled)
	wantContent(t, "by number", two, gamefile.Options{Sheet: "1"}, plain)
	wantRefusal(t, string(two), gamefile.Options{}, "--sheet", "Sheet2")
	wantRefusal(t, string(two), gamefile.Options{Sheet: "Other"}, "Other")
	wantRefusal(t, string(workbook("A1", "1,2\n3,four")), gamefile.Options{}, "B2", "four")
	wantRefusal(t, string(two[:len(two)/2]), gamefile.Options{}, "truncated")
}

const (
	jsonText     = "[[0.5, -1, 2],\n [3, 25e-2, -4]]\n"
	payoffsNFG   = "NFG 1 R \"t\" { \"A\" \"B\" } { 2 3 }\n\n1/2 1/2 3 -2 -1 2 .25 .75 2 -1 -4 5\n"
	outcomesNFG  = "NFG 1 R \"t\" { \"A\" \"B\" }\n{ { \"Up\" \"Café\" } { \"L\" \"M\" \"R\" } }\n\"\"\n" + outcomesList
	outcomesList = "{ { \"\" 3, -3 } { \"\" 1/2, -1/2 } { \"\" -1 1 } { \"\" 0.25, -0.25 } { \"\" 2, -2 } { \"\" -4, 4 } }\n2 1 3 4 5 6\n"
	arrayMTX     = "%%MatrixMarket matrix array real general\n% note\n2 3\n0.5\n3\n-1\n0.25\n2\n-4\n"
	entriesMTX   = "%%MatrixMarket matrix coordinate real general\n2 3 6\n2 3 -4\n1 1 0.5\n1 2 -1\n1 3 2\n2 1 3\n2 2 0.25\n"
)

func TestStructuredTextAsPeopleSaveIt(t *testing.T) {
	for text, want := range map[string]content{jsonText: plain, payoffsNFG: plain, outcomesNFG: labelled, arrayMTX: plain, entriesMTX: plain} {
		for saving, save := range savings {
			wantContent(t, text+saving, []byte(save(text)), gamefile.Options{}, want)
		}
	}
}
