// Package sysmem tells how much memory the process can still take, so that a
// request that cannot fit is refused before the system kills the process for it.
package sysmem

import (
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"strconv"
	"strings"

	"github.com/dgfast/dgfast/internal/resident"
)

// Limit returns the bytes available, or the user's limit if that is set and
// lower.
func Limit(user int64) int64 {
	root := os.DirFS("/")
	free := min(available(root), physical(), addressRoom(root), dataRoom(root))
	if user > 0 {
		return min(user, free)
	}
	return free
}

// Usable is Limit, less the reserve of a process that has a cap.
func Usable(user int64) float64 { return min(float64(Limit(user)), resident.Usable()) }

// Shared returns the bytes that this process and the others on its machine can take together.
func Shared() int64 { return min(available(os.DirFS("/")), physical()) }

// Capacity returns the most bytes that the process can have in memory, those it holds included.
func Capacity() int64 {
	kB, _ := field(os.DirFS("/"), "proc/self/status", "RssAnon:\t")
	swapped, _ := field(os.DirFS("/"), "proc/self/status", "VmSwap:\t")
	return min(Shared(), math.MaxInt64/2) + 1024*(kB+swapped)
}

// Check returns an error that gives both sizes if what needs more than Limit. It is for a game that is
// being made, whose need includes the part that is already held.
func Check(what string, need float64, user int64) error {
	if err := checkLimit(what, need, user); err != nil || user == 0 {
		return err
	}
	return checkRoom(what, need, resident.Usable(), user)
}

func checkLimit(what string, need float64, user int64) error {
	const trivial = 1 << 20
	if need < trivial && user == 0 || need <= float64(Limit(user)) {
		return nil
	}
	// Garbage, such as the last game of a benchmark, will be reused.
	runtime.GC()
	idle := []metrics.Sample{{Name: "/memory/classes/heap/free:bytes"}}
	metrics.Read(idle)
	have := float64(Limit(0)) + float64(idle[0].Value.Uint64())
	if user > 0 {
		have = min(have, float64(user))
	}
	if need <= have {
		return nil
	}
	return Shortage(fmt.Sprintf("%s needs %s of memory, but only %s is available", what, Format(need), Format(have)))
}

// CheckMore is Check for memory that comes on top of all that the process holds.
func CheckMore(what string, need float64, user int64) error {
	if err := checkLimit(what, need, user); err != nil {
		return err
	}
	return checkRoom(what, need, resident.Room(need), user)
}

func checkRoom(what string, need, room float64, user int64) error {
	if need <= room {
		return nil
	}
	return Shortage(fmt.Sprintf("%s needs %s of memory, but only %s of the %s allowed is left", what, Format(need), Format(room), Format(float64(user))))
}

// MakeRoom gives garbage back to the system before a large allocation, which would otherwise come on top of it.
func MakeRoom(bytes float64) {
	const large = 512 << 20 // less would not repay a collection
	if bytes >= large {
		debug.FreeOSMemory()
	}
}

// ErrShort matches the errors of Check.
var ErrShort = errors.New("there is too little memory")

// Shortage is an error that matches ErrShort, and has its own text.
type Shortage string

func (s Shortage) Error() string { return string(s) }

func (Shortage) Unwrap() error { return ErrShort }

// SolveBytes is about what a solve needs beside the payoffs: some forty vectors
// for each player.
func SolveBytes(rows, cols int) float64 { return 40 * 8 * (float64(rows) + float64(cols)) }

// Format writes a size in decimal units.
func Format(bytes float64) string {
	units := []string{"B", "kB", "MB", "GB", "TB", "PB", "EB"}
	for bytes >= 999.5 && len(units) > 1 {
		bytes, units = bytes/1000, units[1:]
	}
	return fmt.Sprintf("%.3g %s", bytes, units[0])
}

// available reads Linux's estimate of free memory, and the room left in the
// process's control groups and their ancestors, of both versions.
func available(root fs.FS) int64 {
	free := int64(math.MaxInt64)
	if kB, ok := field(root, "proc/meminfo", "MemAvailable:"); ok {
		free = kB * 1024
	}
	groups, _ := fs.ReadFile(root, "proc/self/cgroup")
	for line := range strings.Lines(string(groups)) {
		parts := strings.SplitN(strings.TrimSpace(line), ":", 3)
		switch {
		case len(parts) < 3:
		case parts[1] == "":
			free = min(free, groupRoom(root, "sys/fs/cgroup", parts[2], "memory.max", "memory.current", ""))
			// Above memory.high the kernel does not kill the process, but slows it to a crawl.
			free = min(free, groupRoom(root, "sys/fs/cgroup", parts[2], "memory.high", "memory.current", ""))
		case strings.Contains(parts[1], "memory"):
			free = min(free, groupRoom(root, "sys/fs/cgroup/memory", parts[2], "memory.limit_in_bytes", "memory.usage_in_bytes", "total_"))
		}
	}
	return free
}

func groupRoom(root fs.FS, mount, group, limitFile, usageFile, statPrefix string) int64 {
	room := int64(math.MaxInt64)
	for group = path.Clean("/" + group); ; group = path.Dir(group) {
		dir := path.Join(mount, group)
		if limit, ok := field(root, path.Join(dir, limitFile), ""); ok {
			used, _ := field(root, path.Join(dir, usageFile), "")
			for _, cache := range []string{"inactive_file ", "active_file "} { // the kernel reclaims these
				bytes, _ := field(root, path.Join(dir, "memory.stat"), statPrefix+cache)
				used -= bytes
			}
			room = min(room, max(0, limit-max(0, used)))
		}
		if group == "/" {
			return room
		}
	}
}

// field returns the number that follows prefix at the start of a line.
func field(root fs.FS, file, prefix string) (int64, bool) {
	text, _ := fs.ReadFile(root, file)
	for line := range strings.Lines(string(text)) {
		if rest, found := strings.CutPrefix(line, prefix); found {
			number, _, _ := strings.Cut(strings.TrimSpace(rest), " ")
			n, err := strconv.ParseInt(number, 10, 64)
			return n, err == nil
		}
	}
	return 0, false
}

// Go cannot recover from a refused mapping, and `ulimit` counts mappings whether
// or not they are used. So these amounts are never counted as available.
const (
	// heapArena is the step in which the Go heap reserves addresses.
	heapArena = 64 << 20
	// looseBytes covers garbage, and the allocations too small to be checked.
	looseBytes = 48 << 20
	// threadBytes covers the stack and the scratch of a thread yet to start.
	threadBytes = 4 << 20
)

// Addresses returns the size of the largest file that can be mapped.
func Addresses() int64 { return addressRoom(os.DirFS("/")) }

// addressRoom is what `ulimit -v` leaves.
func addressRoom(root fs.FS) int64 {
	return ulimitRoom(root, "Max address space", "VmSize:", heapArena)
}

// dataRoom is what `ulimit -d` leaves. It counts all private writable mappings.
func dataRoom(root fs.FS) int64 { return ulimitRoom(root, "Max data size", "VmData:", 0) }

func ulimitRoom(root fs.FS, limitName, usageName string, rounding int64) int64 {
	limit, limited := field(root, "proc/self/limits", limitName)
	if !limited {
		return math.MaxInt64
	}
	usedKB, _ := field(root, "proc/self/status", usageName)
	return max(0, limit-1024*usedKB-rounding-looseBytes-threadBytes*int64(runtime.GOMAXPROCS(0)))
}
