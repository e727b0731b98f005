package cores

import (
	"math"
	"slices"
)

const (
	// mostCores is the size of the C library's affinity mask.
	mostCores = 1024
	// mostQuotas bounds the nested control groups with a quota that are heeded.
	mostQuotas = 8
)

// Allowance is what the system lets one process use. It holds no pointer, so that ranks can
// send it as bytes.
type Allowance struct {
	mask   [mostCores]bool
	quotas [mostQuotas]quota
}

// quota is the processor time that all in a control group may take together. The zero value
// is no limit.
type quota struct {
	group uint64 // the same for every member, whatever its namespace calls the group
	cores int64  // rounded up, as Go's runtime does
}

// Share returns the threads that a rank should run, at least one. The allowances of all ranks on
// its machine, its own among them, are in machine. Each core counts in equal parts for the ranks
// that may run on it, and each quota for the ranks under it.
func Share(own Allowance, machine []Allowance) int {
	threads := shareOfMask(own, machine)
	for _, q := range own.quotas {
		if q.cores > 0 {
			threads = min(threads, int(q.cores)/members(q.group, machine))
		}
	}
	return max(1, threads)
}

func shareOfMask(own Allowance, machine []Allowance) int {
	const rounding = 1e-9 // six sixths must make a core
	share := 0.0
	for core, allowed := range own.mask {
		if allowed {
			share += 1 / float64(users(core, machine))
		}
	}
	return int(math.Floor(share + rounding))
}

func users(core int, machine []Allowance) (ranks int) {
	for r := range machine {
		if machine[r].mask[core] {
			ranks++
		}
	}
	return ranks
}

func members(group uint64, machine []Allowance) (ranks int) {
	for r := range machine {
		if slices.ContainsFunc(machine[r].quotas[:], func(q quota) bool { return q.cores > 0 && q.group == group }) {
			ranks++
		}
	}
	return ranks
}

// unbound is the allowance of a process that may run on any of so many cores.
func unbound(cores int) (a Allowance) {
	for core := range min(cores, mostCores) {
		a.mask[core] = true
	}
	return a
}
