package cores

import (
	"io/fs"
	"runtime"
	"slices"
	"syscall"
	"testing"
	"testing/fstest"
)

func TestOwnMaskHasTheCoresThatGoCounts(t *testing.T) {
	own := Own()
	if got := shareOfMask(own, []Allowance{own}); got != runtime.NumCPU() {
		t.Errorf("%d cores, want %d", got, runtime.NumCPU())
	}
}

func TestQuotasComeFromTheGroupAndItsAncestors(t *testing.T) {
	for name, c := range map[string]struct {
		files map[string]string
		want  []quota
	}{
		"no group": {nil, nil},
		"version 2, nested": {map[string]string{
			"proc/self/cgroup": "0::/job/step/task\n", "sys/fs/cgroup/job/step/task/cpu.max": "250000 100000\n",
			"sys/fs/cgroup/job/step/cpu.max": "max 100000\n", "sys/fs/cgroup/job/cpu.max": "400000 50000\n",
		}, []quota{{3, 3}, {2, 8}}},
		"version 2, in a container": {map[string]string{
			"proc/self/cgroup": "0::/\n", "sys/fs/cgroup/cpu.max": "50000 100000\n",
		}, []quota{{1, 1}}},
		"version 1, in a container": {map[string]string{
			"proc/self/cgroup":                   "5:cpuset:/x\n4:cpu,cpuacct:/docker/1\n0::/\n",
			"sys/fs/cgroup/cpu/cpu.cfs_quota_us": "600000\n", "sys/fs/cgroup/cpu/cpu.cfs_period_us": "100000\n",
		}, []quota{{4, 6}}},
		"version 1, unlimited": {map[string]string{
			"proc/self/cgroup":                   "4:cpu:/\n",
			"sys/fs/cgroup/cpu/cpu.cfs_quota_us": "-1\n", "sys/fs/cgroup/cpu/cpu.cfs_period_us": "100000\n",
		}, nil},
	} {
		root := fstest.MapFS{}
		for folder, inode := range map[string]uint64{"": 1, "/job": 2, "/job/step/task": 3, "/cpu": 4} {
			root["sys/fs/cgroup"+folder] = &fstest.MapFile{Mode: fs.ModeDir, Sys: &syscall.Stat_t{Ino: inode}}
		}
		for file, text := range c.files {
			root[file] = &fstest.MapFile{Data: []byte(text)}
		}
		if got := quotas(root); !slices.Equal(got, c.want) {
			t.Errorf("%s: %v, want %v", name, got, c.want)
		}
	}
}
