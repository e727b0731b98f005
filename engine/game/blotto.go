package game

import (
	"fmt"
	"math"
	"sort"

	"github.com/dgfast/dgfast/kernels"
)

const maxFields = 1000

// allocations counts the ways to spread soldiers over fields.
func allocations(soldiers, fields int) float64 {
	count := 1.0
	for f := 1; f < fields; f++ {
		count = math.Round(count * (float64(soldiers) + float64(f)) / float64(f))
	}
	return count
}

// army returns the soldiers of a player who asks for about n strategies.
func (s Spec) army(n int) int {
	if s.Soldiers != 0 {
		return s.Soldiers
	}
	soldiers := sort.Search(n, func(k int) bool { return allocations(k, s.Fields) >= float64(n) })
	if soldiers > 0 && allocations(soldiers-1, s.Fields)+allocations(soldiers, s.Fields) > 2*float64(n) {
		soldiers--
	}
	return soldiers
}

func (s Spec) blottoShape() (rows, cols int, err error) {
	if s.Fields < 2 || s.Fields > maxFields || s.Soldiers < 0 {
		return 0, 0, fmt.Errorf("blotto needs 2 to %d fields and some soldiers, not %d and %d", maxFields, s.Fields, s.Soldiers)
	}
	if err := checkShape(s.Rows, s.Cols); err != nil && s.Soldiers == 0 {
		return 0, 0, err
	}
	m, n := allocations(s.army(s.Rows), s.Fields), allocations(s.army(s.Cols), s.Fields)
	if max(m, n) > MaxStrategies {
		return 0, 0, fmt.Errorf("blotto with these soldiers and fields has %.3g strategies; the most is %d", max(m, n), MaxStrategies)
	}
	return int(m), int(n), nil
}

// deployments lists the allocations in lexicographic order: result[f][i] is the
// number of soldiers that strategy i sends to field f.
func deployments(soldiers, fields int) [][]int32 {
	result, current := make([][]int32, fields), make([]int32, fields)
	for f := range result {
		result[f] = make([]int32, 0, int(allocations(soldiers, fields)))
	}
	var place func(field int, left int32)
	place = func(field int, left int32) {
		if field == fields-1 {
			current[field] = left
			for f, count := range current {
				result[f] = append(result[f], count)
			}
			return
		}
		for current[field] = 0; current[field] <= left; current[field]++ {
			place(field+1, left-current[field])
		}
	}
	place(0, int32(soldiers))
	return result
}

func blotto(_ *kernels.Machine, s Spec) storable {
	line := func(own, other [][]int32, sign int32) lineFunc[float32] {
		return func(_ *kernels.Machine, i, from int, dst []float32) error {
			clear(dst)
			for f := range own {
				mine := own[f][i]
				for k, theirs := range other[f][from:][:len(dst)] {
					dst[k] += float32(sign * ((mine-theirs)>>31 - (theirs-mine)>>31))
				}
			}
			return nil
		}
	}
	rows, cols := deployments(s.army(s.Rows), s.Fields), deployments(s.army(s.Cols), s.Fields)
	return generated(len(rows[0]), len(cols[0]), line(rows, cols, 1), line(cols, rows, -1))
}
