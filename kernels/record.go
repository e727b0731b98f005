package kernels

import (
	"context"
	"time"

	"github.com/dgfast/dgfast/kernels/internal/pool"
)

// Recording holds the time of every task of some work, and tells what more threads could gain.
// That is a model: it knows nothing of the memory bus, so the truth is lower.
type Recording struct{ record *pool.Record }

type recordingKey struct{}

// Record starts a Recording. The Machines that [NewIn] makes under the returned context run their
// tasks one by one and time them. They must all be used by one goroutine.
func Record(ctx context.Context) (context.Context, *Recording) {
	r := pool.NewRecord()
	return context.WithValue(ctx, recordingKey{}, r), &Recording{r}
}

// Stop ends the Recording. Call it before the other methods.
func (r *Recording) Stop() { r.record.Stop() }

// Elapsed is the time that the work took, without that of recording it.
func (r *Recording) Elapsed() time.Duration { return r.record.Root.Work() }

// On is the time of the tasks when they are scheduled on so many threads, at 2 µs a fork.
func (r *Recording) On(threads int) time.Duration { return r.record.Root.On(threads) }

// SerialPart is a place in the code that does not keep all threads busy.
type SerialPart struct {
	Name string
	Time time.Duration // what it takes beyond an even share of its work
}

// Serial lists where so many threads would lose their time, the worst first.
func (r *Recording) Serial(threads int) []SerialPart {
	var parts []SerialPart
	for _, p := range r.record.Root.Serial(threads) {
		parts = append(parts, SerialPart(p))
	}
	return parts
}
