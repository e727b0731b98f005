package rational

import (
	"math/big"
	"math/rand/v2"
	"slices"

	"github.com/dgfast/dgfast/engine/internal/vec"
)

// tableau solves  max Σw  with  A·w ≤ 1, w ≥ 0,  for positive integers A. Its entries are
// integers over one denominator, and every division in a pivot is exact.
//
// It is the parametric self-dual simplex method, which starts from any basis: it adds μ
// times random positive numbers to the values and the costs, and lowers μ to 0.
type tableau struct {
	rows, cols int
	// cells has two more columns, the values and their additions, and two more rows, the
	// costs and theirs.
	cells       [][]*big.Int
	denominator *big.Int
	// basic and nonbasic name variables: j for a weight, and −1 − i for a row's slack.
	basic, nonbasic []int
	tick            func() error
}

func newTableau(a [][]*big.Int, tick func() error) *tableau {
	t := &tableau{rows: len(a), cols: len(a[0]), denominator: big.NewInt(1), nonbasic: vec.Indices(len(a[0])), tick: tick}
	for i := range t.rows + 2 {
		line := make([]*big.Int, t.cols+2)
		for j := range line {
			line[j] = new(big.Int)
			switch {
			case i < t.rows && j < t.cols:
				line[j].Set(a[i][j])
			case i < t.rows && j == t.cols:
				line[j].SetInt64(1)
			case i == t.rows && j < t.cols:
				line[j].SetInt64(-1)
			}
		}
		t.cells, t.basic = append(t.cells, line), append(t.basic, -1-i)
	}
	return t
}

func (t *tableau) pivot(r, c int) error {
	var term big.Int
	row, p := t.cells[r], t.cells[r][c]
	for i, line := range t.cells {
		if i == r {
			continue
		}
		for j, a := range line {
			if j != c {
				a.Quo(a.Sub(a.Mul(a, p), term.Mul(line[c], row[j])), t.denominator)
			}
		}
		line[c].Neg(line[c])
		if err := t.tick(); err != nil {
			return err
		}
	}
	row[c], t.denominator = t.denominator, p
	t.basic[r], t.nonbasic[c] = t.nonbasic[c], t.basic[r]
	if p.Sign() < 0 {
		p.Neg(p)
		for _, line := range t.cells {
			for _, a := range line {
				a.Neg(a)
			}
		}
	}
	return nil
}

// enter brings as many of the listed columns into the basis as the listed rows allow.
func (t *tableau) enter(rows, cols []int) error {
	rows = slices.Clone(rows)
	for _, c := range cols {
		if k := slices.IndexFunc(rows, func(r int) bool { return t.cells[r][c].Sign() != 0 }); k >= 0 {
			if err := t.pivot(rows[k], c); err != nil {
				return err
			}
			rows = slices.Delete(rows, k, k+1)
		}
	}
	return nil
}

// ratio is a fraction with a positive denominator, which is nil for none.
type ratio struct{ top, bottom *big.Int }

func (a ratio) less(b ratio) bool {
	return new(big.Int).Mul(a.top, b.bottom).Cmp(new(big.Int).Mul(b.top, a.bottom)) < 0
}

// edge returns the k-th value or cost, and its addition.
func (t *tableau) edge(values bool, k int) (plain, addition *big.Int) {
	if values {
		return t.cells[k][t.cols], t.cells[k][t.cols+1]
	}
	return t.cells[t.rows][k], t.cells[t.rows+1][k]
}

func (t *tableau) count(values bool) int { return map[bool]int{true: t.rows, false: t.cols}[values] }

func (t *tableau) optimise() error {
	random := rand.New(rand.NewPCG(1, 1))
	for _, values := range []bool{true, false} {
		for k := range t.count(values) {
			_, addition := t.edge(values, k)
			addition.Mul(t.denominator, big.NewInt(1<<40+random.Int64N(1<<40)))
		}
	}
	for {
		mu, chosen, isValue := ratio{}, 0, false
		for _, values := range []bool{true, false} {
			for k := range t.count(values) {
				plain, addition := t.edge(values, k)
				if at := (ratio{new(big.Int).Neg(plain), addition}); plain.Sign() < 0 && (mu.top == nil || mu.less(at)) {
					mu, chosen, isValue = at, k, values
				}
			}
		}
		if mu.top == nil {
			return nil
		}
		r, c := t.blocking(mu, chosen, isValue), chosen
		if isValue {
			r, c = c, r
		}
		if err := t.pivot(r, c); err != nil {
			return err
		}
	}
}

// blocking is the ratio test at mu. The LP has an optimum, so something blocks.
func (t *tableau) blocking(mu ratio, chosen int, isValue bool) (blocking int) {
	var least ratio
	for k := range t.count(!isValue) {
		var rate *big.Int
		if isValue {
			rate = new(big.Int).Neg(t.cells[chosen][k])
		} else {
			rate = t.cells[k][chosen]
		}
		plain, addition := t.edge(!isValue, k)
		if rate.Sign() > 0 {
			if at := (ratio{dot([]*big.Int{plain, addition}, []*big.Int{mu.bottom, mu.top}), rate}); least.top == nil || at.less(least) {
				least, blocking = at, k
			}
		}
	}
	return blocking
}

// weights returns the rows' and the columns', in proportion.
func (t *tableau) weights() (z [2][]*big.Int) {
	z = [2][]*big.Int{slices.Repeat([]*big.Int{new(big.Int)}, t.rows), slices.Repeat([]*big.Int{new(big.Int)}, t.cols)}
	for r, name := range t.basic[:t.rows] {
		if name >= 0 {
			z[1][name] = t.cells[r][t.cols]
		}
	}
	for c, name := range t.nonbasic {
		if name < 0 {
			z[0][-1-name] = t.cells[t.rows][c]
		}
	}
	return z
}
