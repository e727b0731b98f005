package xlsx

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
)

// value is what a cell or a formula holds: a number, or else text. A blank is both.
type value struct {
	number   float64
	text     string
	isNumber bool
}

func numeric(a float64) value { return value{number: a, isNumber: true} }

func (v value) isBlank() bool { return !v.isNumber && v.text == "" }

// lookup returns a cell of a sheet. An empty name means the formula's own.
type lookup func(sheet string, col, row int) (value, error)

// formula computes references and arithmetic as Excel does, and refuses the rest. Its
// first error stays, and makes all that follows 0.
type formula struct {
	rest  string
	cell  lookup
	depth int
	err   error
}

func compute(text string, cell lookup) (value, error) {
	f := formula{rest: strings.TrimPrefix(strings.TrimSpace(text), "="), cell: cell}
	v := f.comparison()
	f.take("")
	if f.rest != "" {
		f.fail("dgfast does not compute %.20q", f.rest)
	}
	if v.isBlank() {
		v = numeric(0)
	}
	if f.err == nil && (math.IsNaN(v.number) || math.IsInf(v.number, 0)) {
		f.fail("it has no finite value")
	}
	return v, f.err
}

func (f *formula) fail(format string, args ...any) {
	f.rest = ""
	if f.err == nil {
		f.err = fmt.Errorf(format, args...)
	}
}

func (f *formula) take(token string) (found bool) {
	f.rest, found = strings.CutPrefix(strings.TrimLeft(f.rest, " \n"), token)
	return found
}

func (f *formula) number(v value) float64 {
	if !v.isNumber && v.text != "" || math.IsNaN(v.number) || math.IsInf(v.number, 0) {
		f.fail("it computes with %.20q", v.text)
	}
	return v.number
}

// comparison goes by 15 digits, as Excel does.
func (f *formula) comparison() value {
	const deepest = 64
	f.depth++
	if f.depth > deepest {
		f.fail("it is nested too deeply")
		return value{}
	}
	defer func() { f.depth-- }()
	v := f.binary(0)
	for _, sign := range []string{"<>", "<=", ">=", "<", ">", "="} {
		if f.take(sign) {
			a, b := shown(f.number(v)), shown(f.number(f.binary(0)))
			if a < b && strings.Contains(sign, "<") || a > b && strings.Contains(sign, ">") || a == b && strings.Contains(sign, "=") {
				return numeric(1)
			}
			return numeric(0)
		}
	}
	return v
}

func shown(a float64) float64 {
	a, _ = strconv.ParseFloat(strconv.FormatFloat(a, 'e', 14, 64), 64) // it was just written
	return a
}

// binary reads sums, products or powers. All group to the left.
func (f *formula) binary(level int) value {
	signs := [...]string{"+-", "*/", "^"}
	if level == len(signs) {
		return f.signed()
	}
	v := f.binary(level + 1)
	for f.take(""); f.rest != "" && strings.Contains(signs[level], f.rest[:1]); f.take("") {
		sign := f.rest[0]
		f.rest = f.rest[1:]
		a, b := f.number(v), f.number(f.binary(level+1))
		switch sign {
		case '+':
			v = numeric(a + b)
		case '-':
			v = numeric(a - b)
		case '*':
			v = numeric(a * b)
		case '/':
			v = numeric(a / b)
		default:
			v = numeric(math.Pow(a, b))
			if a == 0 && b == 0 {
				f.fail("it has no finite value")
			}
		}
	}
	return v
}

// signed binds tighter than a power: -2^2 is 4.
func (f *formula) signed() value {
	negative, negated := false, false
	for f.take(""); f.take("+") || strings.HasPrefix(f.rest, "-"); f.take("") {
		if f.take("-") {
			negative, negated = !negative, true
		}
	}
	v := f.operand()
	for f.take("%") {
		v = numeric(f.number(v) / 100)
	}
	if negated {
		v = numeric(f.number(v))
		if negative {
			v.number = 0 - v.number
		}
	}
	return v
}

var (
	numberForm = regexp.MustCompile(`^(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?`)
	callForm   = regexp.MustCompile(`^([A-Za-z_][\w.]*)\(`)
	cellsForm  = regexp.MustCompile(`^(?:(?:'((?:[^']|'')+)'|([\pL\d_.]+))!)?(\$?[A-Za-z]{1,3}\$?\d+)(?::(\$?[A-Za-z]{1,3}\$?\d+))?`)
)

func (f *formula) operand() value {
	if f.take("(") {
		v := f.comparison()
		if !f.take(")") {
			f.fail("a bracket is not closed")
		}
		return v
	}
	if call := callForm.FindStringSubmatch(f.rest); call != nil {
		f.rest = f.rest[len(call[0]):]
		return f.call(strings.ToUpper(call[1]))
	}
	if cells := cellsForm.FindStringSubmatch(f.rest); cells != nil && cells[4] == "" {
		return append(f.cells(cells), value{})[0]
	}
	text := numberForm.FindString(f.rest)
	a, err := strconv.ParseFloat(text, 64)
	if err != nil {
		f.fail("dgfast does not compute %.20q", f.rest)
		return value{}
	}
	f.rest = f.rest[len(text):]
	return numeric(a)
}

// cells consumes a reference, and returns what it covers.
func (f *formula) cells(match []string) (values []value) {
	const mostCells = 1 << 20
	f.rest = f.rest[len(match[0]):]
	sheet, last := strings.ReplaceAll(match[1], "''", "'")+match[2], match[4]
	if last == "" {
		last = match[3]
	}
	left, top, errFirst := excelize.CellNameToCoordinates(strings.ReplaceAll(match[3], "$", ""))
	right, bottom, errLast := excelize.CellNameToCoordinates(strings.ReplaceAll(last, "$", ""))
	if errors.Join(errFirst, errLast) != nil || right < left || bottom < top || (right-left+1)*(bottom-top+1) > mostCells {
		f.fail("dgfast does not compute %.20q", match[0])
	}
	for row := top; row <= bottom && f.err == nil; row++ {
		for col := left; col <= right && f.err == nil; col++ {
			v, err := f.cell(sheet, col, row)
			values = append(values, v)
			if err != nil {
				f.rest, f.err = "", err
			}
		}
	}
	return values
}

// arguments reads a call's arguments. Where lists are allowed, it passes over the text
// and the blanks among the cells that they refer to.
func (f *formula) arguments(lists bool) (args []float64) {
	for more := true; more && f.err == nil; more = f.take(",") {
		f.take("")
		if cells := cellsForm.FindStringSubmatch(f.rest); lists && cells != nil && strings.IndexAny(strings.TrimSpace(f.rest[len(cells[0]):]), ",)") == 0 {
			for _, v := range f.cells(cells) {
				if v.isNumber || strings.HasPrefix(v.text, "#") {
					args = append(args, f.number(v))
				}
			}
		} else {
			args = append(args, f.number(f.comparison()))
		}
	}
	if !f.take(")") {
		f.fail("dgfast does not compute %.20q", f.rest)
	}
	return args
}

func (f *formula) call(name string) value {
	lists := slices.Contains([]string{"SUM", "AVERAGE", "MIN", "MAX"}, name)
	counts := map[string]int{"ABS": 1, "SQRT": 1, "SIGN": 1, "EXP": 1, "LN": 1, "POWER": 2, "ROUND": 2, "IF": 3}
	if !lists && counts[name] == 0 {
		f.fail("dgfast does not compute %s", name)
	}
	args, sum := f.arguments(lists), 0.0
	if f.err != nil || len(args) == 0 || !lists && len(args) != counts[name] {
		f.fail("dgfast does not compute %s with %d numbers", name, len(args))
		return value{}
	}
	for _, a := range args {
		sum += a
	}
	a, b := args[0], args[len(args)-1]
	if name == "IF" && a != 0 {
		b = args[1]
	}
	scale := math.Pow(10, math.Trunc(b))
	return numeric(map[string]float64{
		"SUM": sum, "AVERAGE": sum / float64(len(args)), "MIN": slices.Min(args), "MAX": slices.Max(args),
		"ABS": math.Abs(a), "SQRT": math.Sqrt(a), "SIGN": a / max(math.Abs(a), math.SmallestNonzeroFloat64), "EXP": math.Exp(a), "LN": math.Log(a),
		"POWER": math.Pow(a, b), "ROUND": shown(math.Round(shown(a*scale)) / scale), "IF": b,
	}[name])
}
