package peers

import (
	"io/fs"
	"math"
	"os"
	"path"
	"strconv"
	"strings"
)

// FreeMemory returns the bytes that a new process can take.
func FreeMemory() int64 { return freeUnder(os.DirFS("/")) }

// freeUnder is Linux's estimate of free memory, or the room in this process's control
// groups, of either version, if that is less.
func freeUnder(root fs.FS) int64 {
	free := int64(math.MaxInt64)
	if kB, ok := number(root, "proc/meminfo", "MemAvailable:"); ok {
		free = 1024 * kB
	}
	groups, _ := fs.ReadFile(root, "proc/self/cgroup")
	for line := range strings.Lines(string(groups)) {
		if _, name, ok := strings.Cut(strings.TrimSpace(line), "::"); ok {
			free = min(free, controller{"sys/fs/cgroup", "memory.max", "memory.current", ""}.room(root, name))
			free = min(free, controller{"sys/fs/cgroup", "memory.high", "memory.current", ""}.room(root, name))
		} else if _, name, ok := strings.Cut(strings.TrimSpace(line), ":memory:"); ok {
			free = min(free, controller{"sys/fs/cgroup/memory", "memory.limit_in_bytes", "memory.usage_in_bytes", "total_"}.room(root, name))
		}
	}
	return free
}

// controller names the files that hold a control group's limit and use.
type controller struct{ mount, limit, usage, statPrefix string }

// room is the least that a group or an ancestor has left. Cached files count as free.
func (c controller) room(root fs.FS, name string) int64 {
	room := int64(math.MaxInt64)
	for name = path.Clean("/" + name); ; name = path.Dir(name) {
		if limit, ok := number(root, path.Join(c.mount, name, c.limit), ""); ok {
			used, _ := number(root, path.Join(c.mount, name, c.usage), "")
			for _, kind := range []string{"active_file ", "inactive_file "} {
				cached, _ := number(root, path.Join(c.mount, name, "memory.stat"), c.statPrefix+kind)
				used -= cached
			}
			room = min(room, max(0, limit-max(0, used)))
		}
		if name == "/" {
			return room
		}
	}
}

// number returns the number that follows prefix at the start of a line.
func number(root fs.FS, file, prefix string) (int64, bool) {
	text, _ := fs.ReadFile(root, file)
	for line := range strings.Lines(string(text)) {
		if rest, found := strings.CutPrefix(line, prefix); found {
			n, err := strconv.ParseInt(strings.TrimSuffix(strings.TrimSpace(rest), " kB"), 10, 64)
			return n, err == nil
		}
	}
	return 0, false
}
