package pages

import (
	"math/bits"
	"os"
	"runtime"
	"slices"
	"testing"
	"unsafe"

	"golang.org/x/sys/unix"
)

// policyAt returns the memory policy of an address.
func policyAt(t *testing.T, at *byte) (mode int32, mask nodeMask) {
	t.Helper()
	const mostNodes = 1 << 12
	mask = make(nodeMask, mostNodes/bits.UintSize)
	_, _, errno := unix.Syscall6(unix.SYS_GET_MEMPOLICY, uintptr(unsafe.Pointer(&mode)), uintptr(unsafe.Pointer(&mask[0])),
		mostNodes, uintptr(unsafe.Pointer(at)), unix.MPOL_F_ADDR, 0)
	if errno != 0 {
		t.Skipf("get_mempolicy: %v", errno)
	}
	return mode, mask
}

// spreadOver makes the package interleave over the given nodes, for the length of a test.
func spreadOver(t *testing.T, nodes ...int) {
	before := spread
	spread = func() nodeMask { return maskOf(nodes) }
	t.Cleanup(func() { spread = before })
}

func mapped(t *testing.T, size int) []byte {
	t.Helper()
	bytes, free, err := Map(size)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(free)
	return bytes
}

func TestLargeArraysAreInterleaved(t *testing.T) {
	nodes := readList(os.DirFS("/"), "proc/self/status", "Mems_allowed_list:")
	if nodes == nil {
		t.Skip("the system lists no nodes")
	}
	spreadOver(t, nodes...)
	want := maskOf(nodes)
	for name, bytes := range map[string][]byte{"Alloc": Alloc[byte](3 * Huge), "Map": mapped(t, 3*Huge)} {
		if mode, mask := policyAt(t, &bytes[len(bytes)/2]); mode != unix.MPOL_INTERLEAVE || !slices.Equal(mask[:len(want)], want) {
			t.Errorf("%s: mode %d on the nodes %b", name, mode, mask[:len(want)])
		}
	}
	if mode, _ := policyAt(t, &mapped(t, Huge/2)[0]); mode != unix.MPOL_DEFAULT {
		t.Errorf("a small array has mode %d", mode)
	}
}

func TestARefusalLeavesTheMemoryUsable(t *testing.T) {
	const absent = 1023
	spreadOver(t, absent)
	bytes := mapped(t, Huge)
	if bytes[Huge-1] = 1; spread().interleave(bytes) == nil {
		t.Error("an absent node was accepted")
	}
}

func TestTheUsersPolicyIsKept(t *testing.T) {
	runtime.LockOSThread() // the thread ends with the test, and its policy with it
	root := server("0-3", "0,2", "0-1", "", "2-3")
	for _, c := range []struct {
		mode int
		want nodeMask
	}{{unix.MPOL_DEFAULT, nodeMask{0b101}}, {unix.MPOL_LOCAL, nil}} {
		if err := unix.SetMemPolicy(c.mode, new(unix.CPUSet)); err != nil {
			t.Skipf("set_mempolicy: %v", err)
		}
		if got := chooseSpread(root); !slices.Equal(got, c.want) {
			t.Errorf("under mode %d: nodes %b, want %b", c.mode, got, c.want)
		}
	}
}

func TestAMaskSpansWords(t *testing.T) {
	if got := maskOf([]int{1, bits.UintSize - 1, bits.UintSize}); !slices.Equal(got, nodeMask{1<<(bits.UintSize-1) | 2, 1}) {
		t.Errorf("got %b", got)
	}
}
