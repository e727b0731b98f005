package cores

import (
	"fmt"
	"io/fs"
	"os"
	"path"
	"runtime"
	"slices"
	"strings"
	"syscall"

	"golang.org/x/sys/unix"
)

// Own returns the allowance of this process.
func Own() Allowance {
	a := unbound(runtime.NumCPU())
	var set unix.CPUSet
	if unix.SchedGetaffinity(0, &set) == nil {
		for core := range a.mask {
			a.mask[core] = set.IsSet(core)
		}
	}
	copy(a.quotas[:], quotas(os.DirFS("/")))
	return a
}

// quotas reads those of the process's control groups and their ancestors, of both versions.
func quotas(root fs.FS) (found []quota) {
	groups, _ := fs.ReadFile(root, "proc/self/cgroup")
	for line := range strings.Lines(string(groups)) {
		parts := strings.SplitN(strings.TrimSpace(line), ":", 3)
		switch {
		case len(parts) < 3:
		case parts[1] == "":
			found = append(found, lineage(root, "sys/fs/cgroup", parts[2], "cpu.max")...)
		case slices.Contains(strings.Split(parts[1], ","), "cpu"):
			found = append(found, lineage(root, "sys/fs/cgroup/cpu", parts[2], "cpu.cfs_quota_us", "cpu.cfs_period_us")...)
		}
	}
	return found
}

// lineage returns the quotas from a group up to the mount.
func lineage(root fs.FS, mount, group string, files ...string) (found []quota) {
	for group = path.Clean("/" + group); ; group = path.Dir(group) {
		if q, limited := readQuota(root, path.Join(mount, group), files); limited {
			found = append(found, q)
		}
		if group == "/" {
			return found
		}
	}
}

// readQuota takes a group's time and then its period from the files. The time is "max" or −1
// where there is no limit.
func readQuota(root fs.FS, folder string, files []string) (q quota, limited bool) {
	var text string
	for _, file := range files {
		content, _ := fs.ReadFile(root, path.Join(folder, file))
		text += string(content) + " "
	}
	var time, period int64
	if _, err := fmt.Sscan(text, &time, &period); err != nil || time <= 0 || period <= 0 {
		return quota{}, false
	}
	q.cores = (time + period - 1) / period
	if info, err := fs.Stat(root, folder); err == nil {
		if stat, ok := info.Sys().(*syscall.Stat_t); ok {
			q.group = stat.Ino
		}
	}
	return q, true
}
