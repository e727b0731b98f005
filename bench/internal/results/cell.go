package results

import (
	"cmp"
	"fmt"
	"runtime"

	"github.com/dgfast/dgfast/engine"
	"github.com/dgfast/dgfast/engine/game"
)

// Kind is the games that differ only in their seed.
type Kind struct {
	Family game.Family
	N      int
}

// Setting is everything about a run but its method and seed.
type Setting struct {
	Kind
	Delta   float64
	Start   engine.Init
	Threads int
}

// Cell is a line of a table.
type Cell struct {
	Setting
	Method string
}

func (c Cell) String() string {
	return fmt.Sprintf("%s on %s %d to %g from %s", c.Method, c.Family, c.N, c.Delta, c.Start)
}

// By returns the cell of a method in this setting.
func (s Setting) By(method string) Cell { return Cell{s, method} }

// ThreadsUsed resolves a count of 0 to all cores.
func ThreadsUsed(asked int) int { return cmp.Or(asked, runtime.GOMAXPROCS(0)) }
