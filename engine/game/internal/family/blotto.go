package family

import (
	"math"
	"sort"

	"github.com/dgfast/dgfast/kernels"
)

// Allocations counts the ways to spread soldiers over fields.
func Allocations(soldiers, fields int) float64 {
	count := 1.0
	for f := 1; f < fields; f++ {
		count = math.Round(count * (float64(soldiers) + float64(f)) / float64(f))
	}
	return count
}

// Army returns the number of soldiers whose allocations are nearest to n.
func Army(n, fields int) int {
	soldiers := sort.Search(n, func(k int) bool { return Allocations(k, fields) >= float64(n) })
	if soldiers > 0 && Allocations(soldiers-1, fields)+Allocations(soldiers, fields) > 2*float64(n) {
		soldiers--
	}
	return soldiers
}

// deployments lists the allocations in lexicographic order: result[f][i] is the
// number of soldiers that strategy i sends to field f.
func deployments(soldiers, fields int) [][]int32 {
	result, current := make([][]int32, fields), make([]int32, fields)
	for f := range result {
		result[f] = make([]int32, 0, int(Allocations(soldiers, fields)))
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

// Blotto returns the lines of fields won less fields lost.
func Blotto(rowSoldiers, colSoldiers, fields int) (row, col Line[float32]) {
	line := func(own, other [][]int32, sign int32) Line[float32] {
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
	rows, cols := deployments(rowSoldiers, fields), deployments(colSoldiers, fields)
	return line(rows, cols, 1), line(cols, rows, -1)
}
