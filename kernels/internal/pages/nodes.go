package pages

import (
	"fmt"
	"io/fs"
	"slices"
	"strconv"
	"strings"
)

// nodesToInterleave lists the NUMA nodes that have both memory and a CPU that the process
// may use, if there are several. The root holds Linux's proc and sys.
func nodesToInterleave(root fs.FS) []int {
	const dir = "sys/devices/system/node"
	allowed := readList(root, "proc/self/status", "Cpus_allowed_list:")
	nodes := slices.DeleteFunc(readList(root, dir+"/has_memory", ""), func(node int) bool {
		cpus := readList(root, fmt.Sprintf("%s/node%d/cpulist", dir, node), "")
		return !slices.ContainsFunc(cpus, func(cpu int) bool { return slices.Contains(allowed, cpu) })
	})
	if len(nodes) < 2 {
		return nil
	}
	return nodes
}

// readList returns the numbers that follow prefix at the start of a line.
func readList(root fs.FS, file, prefix string) []int {
	text, _ := fs.ReadFile(root, file)
	for line := range strings.Lines(string(text)) {
		if list, found := strings.CutPrefix(line, prefix); found {
			return parseList(strings.TrimSpace(list))
		}
	}
	return nil
}

// parseList expands a list such as "0-3,8", in the format of cpuset(7). Any other text is an empty list.
func parseList(list string) (numbers []int) {
	for item := range strings.SplitSeq(list, ",") {
		from, to, isRange := strings.Cut(item, "-")
		if !isRange {
			to = from
		}
		first, badFirst := strconv.ParseUint(from, 10, 16)
		last, badLast := strconv.ParseUint(to, 10, 16)
		if badFirst != nil || badLast != nil {
			return nil
		}
		for n := first; n <= last; n++ {
			numbers = append(numbers, int(n))
		}
	}
	return numbers
}
