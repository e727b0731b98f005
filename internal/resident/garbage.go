package resident

import (
	"math"
	"runtime/debug"
	"runtime/metrics"
	"time"
)

// collector keeps the limit of Go's garbage collector at what a budget leaves for Go.
type collector struct {
	*budget
	samples []metrics.Sample
	highest int64   // the limit that was set before
	idleGo  float64 // what Go held in the idle process
	last    float64 // the last limit
}

// boundGarbage sets the limit now, and then at intervals, since C libraries and mappings grow without notice.
func boundGarbage(b *budget) {
	const interval = 5 * time.Millisecond
	c := &collector{budget: b, highest: debug.SetMemoryLimit(-1), samples: []metrics.Sample{
		{Name: "/memory/classes/total:bytes"}, {Name: "/memory/classes/heap/released:bytes"},
		{Name: "/memory/classes/heap/free:bytes"}, {Name: "/memory/classes/heap/objects:bytes"}, {Name: "/gc/heap/live:bytes"},
	}}
	c.idleGo, _ = c.read()
	c.adjust()
	go func() {
		for range time.Tick(interval) {
			c.adjust()
		}
	}()
}

// read returns what Go holds, and what it would hold without garbage.
func (c *collector) read() (all, live float64) {
	metrics.Read(c.samples)
	value := func(k int) float64 { return float64(c.samples[k].Value.Uint64()) }
	all = value(0) - value(1)
	return all, all - value(2) - value(3) + value(4)
}

func (c *collector) adjust() {
	// With less room above the live heap than these bytes or this share of it, the collector would never rest.
	const leastGarbage, leastShare = 1 << 20, 1.0 / 32
	// A step may take its memory some time after it has asked, so garbage stays within the reserve even where there is room.
	const mostShare = reservedShare / 2
	all, live := c.read()
	outside := max(0, c.held()-(all-c.idleGo))
	room := c.idleGo + c.usable - outside - live
	limit := live + max(min(room, mostShare*c.limit), leastGarbage, leastShare*live)
	if math.Abs(limit-c.last) > negligible { // a change stops the world
		c.last = limit
		debug.SetMemoryLimit(min(c.highest, int64(limit)))
	}
}
