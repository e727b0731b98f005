package rational

import (
	"math/big"
	"math/bits"
)

// prime is the modulus of the lifting, 2⁶¹ − 1.
const prime = 1<<61 - 1

func times(a, b uint64) uint64 {
	high, low := bits.Mul64(a, b)
	return (high<<3 | low>>61 + low&prime) % prime
}

func minus(a, b uint64) uint64 { return (a + prime - b) % prime }

func inverse(a uint64) uint64 {
	return new(big.Int).ModInverse(new(big.Int).SetUint64(a), big.NewInt(prime)).Uint64()
}

func residue(a, scratch *big.Int) uint64 { return scratch.Mod(a, bigPrime).Uint64() }

var bigPrime = big.NewInt(prime)

// system is a square integer system, with its factors modulo the prime. Equations are
// offered one by one, and it keeps those that are independent.
type system struct {
	unknowns int
	rows     [][]*big.Int
	right    []*big.Int

	// Row k, less multiples lower[k] of the earlier reduced rows, is reduced[k]/scale[k].
	// That has a 1 in column lead[k], and 0 in the earlier rows' leading columns.
	lower, reduced [][]uint64
	scale          []uint64
	lead           []int
}

func (s *system) complete() bool { return len(s.rows) == s.unknowns }

func (s *system) offer(row []*big.Int, right *big.Int) {
	reduced, lower, scratch := make([]uint64, s.unknowns), make([]uint64, len(s.rows)), new(big.Int)
	for j, a := range row {
		reduced[j] = residue(a, scratch)
	}
	for k, earlier := range s.reduced {
		lower[k] = reduced[s.lead[k]]
		for j := 0; j < len(earlier) && lower[k] != 0; j++ {
			reduced[j] = minus(reduced[j], times(lower[k], earlier[j]))
		}
	}
	for lead, a := range reduced {
		if a == 0 {
			continue
		}
		scale := inverse(a)
		for j := range reduced {
			reduced[j] = times(reduced[j], scale)
		}
		s.rows, s.right, s.lead = append(s.rows, row), append(s.right, right), append(s.lead, lead)
		s.lower, s.reduced, s.scale = append(s.lower, lower), append(s.reduced, reduced), append(s.scale, scale)
		return
	}
}

// solveModulo overwrites b, and returns the solution modulo the prime.
func (s *system) solveModulo(b []uint64) []uint64 {
	for k, lower := range s.lower {
		for l, a := range lower {
			b[k] = minus(b[k], times(a, b[l]))
		}
		b[k] = times(b[k], s.scale[k])
	}
	x := make([]uint64, s.unknowns)
	for k := s.unknowns - 1; k >= 0; k-- {
		for _, j := range s.lead[k+1:] {
			b[k] = minus(b[k], times(s.reduced[k][j], x[j]))
		}
		x[s.lead[k]] = b[k]
	}
	return x
}

// solve is Dixon's method. It finds the solution's digits in base prime, and tries ever
// more of them as fractions until those solve the system. tick may stop it.
func (s *system) solve(tick func() error) (numerators []*big.Int, denominator *big.Int, err error) {
	rest, sum, power := make([]big.Int, s.unknowns), make([]big.Int, s.unknowns), big.NewInt(1)
	for k, b := range s.right {
		rest[k].Set(b)
	}
	var term big.Int
	b, digit := make([]uint64, s.unknowns), make([]big.Int, s.unknowns)
	for digits, due := 1, 1; ; digits++ {
		for k := range b {
			b[k] = residue(&rest[k], &term)
		}
		for j, x := range s.solveModulo(b) {
			sum[j].Add(&sum[j], term.Mul(power, digit[j].SetUint64(x)))
		}
		for k, row := range s.rows {
			for j, a := range row {
				rest[k].Sub(&rest[k], term.Mul(a, &digit[j]))
			}
			rest[k].Quo(&rest[k], bigPrime)
		}
		power.Mul(power, bigPrime)
		if digits == due {
			due += 1 + due/4
			numerators, denominator = reconstruct(sum, power)
			if numerators != nil && s.isSolvedBy(numerators, denominator) {
				return numerators, denominator, nil
			}
		}
		if err := tick(); err != nil {
			return nil, nil, err
		}
	}
}

func (s *system) isSolvedBy(numerators []*big.Int, denominator *big.Int) bool {
	for k, row := range s.rows {
		if dot(row, numerators).Cmp(new(big.Int).Mul(s.right[k], denominator)) != 0 {
			return false
		}
	}
	return true
}

func dot(a, b []*big.Int) *big.Int {
	var sum, term big.Int
	for i, x := range a {
		sum.Add(&sum, term.Mul(x, b[i]))
	}
	return &sum
}

// reconstruct returns fractions with one denominator that have the given residues, and
// terms below the modulus's root, or nil.
func reconstruct(residues []big.Int, modulus *big.Int) (numerators []*big.Int, denominator *big.Int) {
	size := (modulus.BitLen() - 2) / 2
	denominator = big.NewInt(1)
	for i := range residues {
		// Euclid's algorithm keeps r = t·residue, and stops at the first small r.
		r, before := new(big.Int).Mul(&residues[i], denominator), new(big.Int).Set(modulus)
		t, earlier, quotient := big.NewInt(1), new(big.Int), new(big.Int)
		for r.Mod(r, modulus); r.BitLen() > size; r, before, t, earlier = before, r, earlier, t {
			quotient.QuoRem(before, r, before)
			earlier.Sub(earlier, quotient.Mul(quotient, t))
		}
		if t.Sign() < 0 {
			r.Neg(r)
		}
		denominator.Mul(denominator, t.Abs(t))
		if denominator.BitLen() > size {
			return nil, nil
		}
		for k := 0; k < i && t.BitLen() > 1; k++ {
			numerators[k].Mul(numerators[k], t)
		}
		numerators = append(numerators, r)
	}
	return numerators, denominator
}
