//go:build !linux

package peers

import (
	"os"
	"os/exec"
)

// group is only the peer itself, whose memory is not known.
type group struct{ leader *os.Process }

func startGroup(command *exec.Cmd) (*group, error) {
	err := command.Start()
	return &group{command.Process}, err
}

func (g *group) kill() { _ = g.leader.Kill() } // it may have ended

func (*group) resident() int64 { return 0 }

func killedOutright(*os.ProcessState) bool { return false }
