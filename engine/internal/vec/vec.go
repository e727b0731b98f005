// Package vec holds the loops over vectors that the methods share. Those that take a Machine run on its threads.
package vec

import "slices"

// Uniform returns the uniform distribution on n strategies.
func Uniform(n int) []float64 { return slices.Repeat([]float64{1 / float64(n)}, n) }

// Support counts the strategies that z uses.
func Support(z []float64) (n int) {
	for _, w := range z {
		if w != 0 {
			n++
		}
	}
	return n
}

// Dot returns the inner product.
func Dot(a, b []float64) (sum float64) {
	for i, x := range b[:len(a)] {
		sum += a[i] * x
	}
	return sum
}

// Blend sets z to (1 − share)·z + share·towards.
func Blend(z, towards []float64, share float64) {
	for i, t := range towards[:len(z)] {
		z[i] = (1-share)*z[i] + share*t
	}
}

// Sum adds with compensation, so that its error does not grow with len(v).
func Sum(v []float64) float64 {
	sum, lost := 0.0, 0.0
	for _, x := range v {
		next := TwoSum(sum, x)
		sum, lost = next.High, lost+next.Low
	}
	return sum + lost
}

// Normalise scales the non-negative z to sum to 1. It leaves alone one that
// does so within rounding, so that doing it twice changes nothing.
func Normalise(z []float64) {
	if sum := Sum(z); sum < 1-0x1p-52 || sum > 1+0x1p-52 {
		for i := range z {
			z[i] /= sum
		}
	}
}

// Indices returns 0, …, n−1.
func Indices(n int) []int {
	all := make([]int, n)
	for i := range all {
		all[i] = i
	}
	return all
}

// Scatter returns up to count evenly spaced indices below n.
func Scatter(count, n int) []int {
	picked := make([]int, min(count, n))
	for k := range picked {
		picked[k] = (2*k + 1) * n / (2 * len(picked))
	}
	return picked
}

// AddScaled adds factor·other to v.
func AddScaled(v []float64, factor float64, other []float64) {
	for i, a := range other[:len(v)] {
		v[i] += factor * a
	}
}

// AppendAbove appends the places of v's entries that exceed the bar.
func AppendAbove(list []int, v []float64, bar float64) []int {
	n := len(list)
	list = slices.Grow(list, len(v))[:n+len(v)]
	for i, a := range v {
		list[n] = i // written in any case, so that the loop has no branch to mispredict
		if a > bar {
			n++
		}
	}
	return list[:n]
}

// Scale multiplies v by a factor.
func Scale(v []float64, factor float64) {
	for i := range v {
		v[i] *= factor
	}
}

// Forest is a union-find structure: each element has a parent, and a root is its own.
type Forest []int32

// NewForest returns n sets of one element each.
func NewForest(n int) Forest {
	f := make(Forest, n)
	for i := range f {
		f[i] = int32(i)
	}
	return f
}

// Root returns the element that stands for the set of i.
func (f Forest) Root(i int32) int32 {
	for f[i] != i {
		f[i], i = f[f[i]], f[i]
	}
	return i
}
