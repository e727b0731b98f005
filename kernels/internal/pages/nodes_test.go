package pages

import (
	"fmt"
	"slices"
	"testing"
	"testing/fstest"
)

// server has a node for each list of CPUs.
func server(allowed, withMemory string, cpus ...string) fstest.MapFS {
	root := fstest.MapFS{
		"proc/self/status":                   {Data: []byte("Name:\tdgfast\nCpus_allowed:\tff\nCpus_allowed_list:\t" + allowed + "\n")},
		"sys/devices/system/node/has_memory": {Data: []byte(withMemory + "\n")},
	}
	for node, list := range cpus {
		root[fmt.Sprintf("sys/devices/system/node/node%d/cpulist", node)] = &fstest.MapFile{Data: []byte(list + "\n")}
	}
	return root
}

func TestOnlySeveralNodesInUseAreInterleaved(t *testing.T) {
	for name, c := range map[string]struct {
		root fstest.MapFS
		want []int
	}{
		"one node":              {server("0-7", "0", "0-7"), nil},
		"two sockets":           {server("0-191", "0-1", "0-47,96-143", "48-95,144-191"), []int{0, 1}},
		"bound to a socket":     {server("48-95,144-191", "0-1", "0-47,96-143", "48-95,144-191"), nil},
		"two nodes of four":     {server("3,6-7", "0-3", "0-1", "2-3", "4-5", "6-7"), []int{1, 3}},
		"a node without memory": {server("0-5", "0,2", "0-1", "2-3", "4-5"), []int{0, 2}},
		"a node without CPUs":   {server("0-3", "0-2", "0-1", "", "2-3"), []int{0, 2}},
		"an unreadable list":    {server("0-3,x", "0-1", "0-1", "2-3"), nil},
		"no files":              {fstest.MapFS{}, nil},
	} {
		if got := nodesToInterleave(c.root); !slices.Equal(got, c.want) {
			t.Errorf("%s: nodes %v, want %v", name, got, c.want)
		}
	}
}
