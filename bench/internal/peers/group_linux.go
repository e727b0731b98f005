package peers

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"strconv"
	"syscall"
	"time"
)

// group is a peer and the processes that it starts.
type group struct {
	leader  int
	members []int
	listed  time.Time
}

func startGroup(command *exec.Cmd) (*group, error) {
	command.SysProcAttr = &syscall.SysProcAttr{Setpgid: true, Pdeathsig: syscall.SIGKILL}
	if err := command.Start(); err != nil {
		return nil, err
	}
	// Should memory run out between two weighings, the kernel is to pick the peer.
	_ = os.WriteFile(fmt.Sprintf("/proc/%d/oom_score_adj", command.Process.Pid), []byte("1000"), 0)
	return &group{leader: command.Process.Pid}, nil
}

func (g *group) kill() { _ = syscall.Kill(-g.leader, syscall.SIGKILL) } // it may have ended

// resident returns the bytes that the members hold, without pages of files, which the kernel can drop.
func (g *group) resident() (total int64) {
	const seldom = 500 * time.Millisecond // listing every process takes time from the peer
	if time.Since(g.listed) > seldom {
		g.list()
	}
	for _, pid := range g.members {
		var size, resident, shared int64
		statm, _ := os.ReadFile(fmt.Sprintf("/proc/%d/statm", pid))
		if _, err := fmt.Fscan(bytes.NewReader(statm), &size, &resident, &shared); err == nil {
			total += (resident - shared) * int64(os.Getpagesize())
		}
	}
	return total
}

func (g *group) list() {
	g.members, g.listed = g.members[:0], time.Now()
	processes, _ := os.ReadDir("/proc")
	for _, process := range processes {
		if pid, err := strconv.Atoi(process.Name()); err == nil {
			if leader, _ := syscall.Getpgid(pid); leader == g.leader {
				g.members = append(g.members, pid)
			}
		}
	}
}

// killedOutright reports whether a process ended as the kernel ends one when memory runs out.
func killedOutright(state *os.ProcessState) bool {
	if state == nil {
		return false
	}
	status, ok := state.Sys().(syscall.WaitStatus)
	return ok && status.Signaled() && status.Signal() == syscall.SIGKILL
}
