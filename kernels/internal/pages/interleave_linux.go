package pages

import (
	"io/fs"
	"math/bits"
	"os"
	"slices"
	"sync"
	"unsafe"

	"golang.org/x/sys/unix"
)

// nodeMask has a bit for each NUMA node, in C's unsigned longs.
type nodeMask []uint

func maskOf(nodes []int) nodeMask {
	mask := make(nodeMask, slices.Max(nodes)/bits.UintSize+1)
	for _, node := range nodes {
		mask[node/bits.UintSize] |= 1 << (node % bits.UintSize)
	}
	return mask
}

// spread holds the nodes over which large arrays are interleaved, or nil.
var spread = sync.OnceValue(func() nodeMask { return chooseSpread(os.DirFS("/")) })

// chooseSpread yields to a policy that the user has set, as numactl does.
func chooseSpread(root fs.FS) nodeMask {
	nodes := nodesToInterleave(root)
	if nodes == nil {
		return nil
	}
	var mode int32
	_, _, errno := unix.Syscall6(unix.SYS_GET_MEMPOLICY, uintptr(unsafe.Pointer(&mode)), 0, 0, 0, 0, 0)
	if errno != 0 || mode != unix.MPOL_DEFAULT {
		return nil
	}
	return maskOf(nodes)
}

// interleave deals the pages that are yet untouched among the nodes, so that a scan draws on the
// memory of them all. Linux passes over nodes that the process's cpuset forbids, and takes
// from other nodes when one is full.
func (mask nodeMask) interleave(pages []byte) error {
	maxNode := len(mask)*bits.UintSize + 1 // Linux reads one bit fewer than mbind(2) says
	_, _, errno := unix.Syscall6(unix.SYS_MBIND, uintptr(unsafe.Pointer(&pages[0])), uintptr(len(pages)),
		unix.MPOL_INTERLEAVE, uintptr(unsafe.Pointer(&mask[0])), uintptr(maxNode), 0)
	if errno != 0 {
		return errno
	}
	return nil
}
