package cores

import (
	"slices"
	"testing"
)

// on allows the cores from from up to to, under the quotas.
func on(from, to int, quotas ...quota) (a Allowance) {
	for core := from; core < to; core++ {
		a.mask[core] = true
	}
	copy(a.quotas[:], quotas)
	return a
}

func times(ranks int, a Allowance) []Allowance { return slices.Repeat([]Allowance{a}, ranks) }

func TestRanksDivideWhatTheJobMayUse(t *testing.T) {
	job := quota{group: 1, cores: 12}
	for name, c := range map[string]struct {
		machine []Allowance
		want    []int
	}{
		"alone":                    {times(1, unbound(192)), []int{192}},
		"unbound":                  {times(2, unbound(192)), []int{96, 96}},
		"a part of the machine":    {times(4, on(64, 80)), []int{4, 4, 4, 4}},
		"a socket each":            {[]Allowance{on(0, 96), on(96, 192)}, []int{96, 96}},
		"sets of unequal size":     {[]Allowance{on(0, 2), on(2, 32)}, []int{2, 30}},
		"three on two sockets":     {[]Allowance{on(0, 8), on(8, 16), on(0, 8)}, []int{4, 8, 4}},
		"sets that overlap":        {[]Allowance{on(0, 8), on(4, 16)}, []int{6, 10}},
		"a remainder":              {times(3, on(0, 8)), []int{2, 2, 2}},
		"parts that add up":        {times(6, on(0, 12)), []int{2, 2, 2, 2, 2, 2}},
		"more ranks than cores":    {times(3, on(0, 2)), []int{1, 1, 1}},
		"one quota":                {times(3, on(0, 64, job)), []int{4, 4, 4}},
		"one quota on two sockets": {[]Allowance{on(0, 32, job), on(32, 64, job)}, []int{6, 6}},
		"a quota above the mask":   {times(2, on(0, 4, job)), []int{2, 2}},
		"a quota below the ranks":  {times(2, on(0, 64, quota{1, 1})), []int{1, 1}},
		"a quota each":             {[]Allowance{on(0, 64, quota{2, 8}), on(0, 64, quota{3, 8})}, []int{8, 8}},
		"nested quotas":            {[]Allowance{on(0, 64, quota{2, 3}, job), on(0, 64, quota{3, 8}, job)}, []int{3, 6}},
		"a rank outside the quota": {[]Allowance{on(0, 64, job), on(0, 64)}, []int{12, 32}},
	} {
		var got []int
		for _, own := range c.machine {
			got = append(got, Share(own, c.machine))
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("%s: %v threads, want %v", name, got, c.want)
		}
	}
}
