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
	Given  bool // a user's game, whose name is in Family
}

// Name is what the outputs call these games.
func (k Kind) Name() string {
	if k.Given {
		return string(k.Family)
	}
	return fmt.Sprint(k.Family, " ", k.N)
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
	return fmt.Sprintf("%s on %s to %g from %s", c.Method, c.Name(), c.Delta, c.Start)
}

// By returns the cell of a method in this setting.
func (s Setting) By(method string) Cell { return Cell{s, method} }

// ThreadsUsed resolves a count of 0 to all cores.
func ThreadsUsed(asked int) int { return cmp.Or(asked, runtime.GOMAXPROCS(0)) }
