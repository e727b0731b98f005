//go:build mpi

package cluster

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/kernels"
)

type op int64

const (
	opQuit op = iota
	opGreet
	opDigest
	opMake
	opReserve
	opReceive
	opSettle
	opSurvey
	opScan
	opRows
	opCols
	opDeviation
	opSteer
	opChain
	opFree
)

// header opens an exchange.
type header struct {
	op      op
	number  int64 // of a steering copy, or another integer that the op needs
	f       kernels.Affine
	scalars [2]float64

	commonBytes, sumLength int64
}

// request is one exchange. A rank's own view of it has only its own parts and replies.
type request struct {
	header
	common         []byte    // for every rank
	parts, replies []byte    // one for and from each rank, in order
	partSizes      []int32   // nil means none
	replySizes     []int32   // likewise
	sum            []float64 // of every rank's vector
}

// status is what every rank tells all others when it has done its work.
type status struct{ read, noteBytes, stopped int64 }

// note is the part of a reply whose size is not known beforehand.
type note struct {
	Fault       string            `json:",omitempty"`
	Payoff      *game.PayoffError `json:",omitempty"`
	Description Description       `json:",omitzero"`
	Holding     holding           `json:",omitzero"`
	Survey      game.Survey       `json:",omitzero"`
	Digest      uint64            `json:",omitempty"`
}

// exchange has every rank carry out r, and returns their notes and how many entries they read.
// It always runs to its end, so that no failure leaves a rank waiting.
func (w *World) exchange(r request) (notes []note, read int64, err error) {
	w.mu.Lock()
	defer w.mu.Unlock()
	sizes := make([]int32, 2*w.ranks)
	copy(sizes, r.partSizes)
	copy(sizes[w.ranks:], r.replySizes)
	r.commonBytes, r.sumLength, r.partSizes, r.replySizes = int64(len(r.common)), int64(len(r.sum)), sizes[:w.ranks], sizes[w.ranks:]
	w.traffic.Exchanges++
	w.announce(&r.header, sizes)
	statuses, texts, err := w.takePart(r)
	notes = make([]note, w.ranks)
	for rank, s := range statuses {
		read += s.read
		if s.stopped != 0 {
			w.stop()
		}
		if s.noteBytes > 0 {
			err = cmp.Or(err, json.Unmarshal(texts[:s.noteBytes], &notes[rank]), w.faultOf(rank, notes[rank]))
			texts = texts[s.noteBytes:]
		}
	}
	return notes, read, err
}

func (w *World) faultOf(rank int, n note) error {
	switch {
	case n.Payoff != nil:
		return n.Payoff
	case n.Fault == context.Canceled.Error():
		return context.Canceled
	case n.Fault != "":
		return fmt.Errorf("rank %d: %s", rank, n.Fault)
	}
	return nil
}

// takePart is any rank's share of an exchange that has been announced. It returns its own error.
func (w *World) takePart(r request) (statuses []status, notes []byte, fault error) {
	w.broadcast(r.common)
	w.scatter(r.parts, r.partSizes)
	own := r
	own.parts, own.replies = r.parts[:r.partSizes[w.rank]], r.replies[:r.replySizes[w.rank]]
	clear(r.sum)
	n, read, fault := w.held.handle(w.ctx, own)
	if fault != nil {
		n = &note{Fault: fault.Error()}
		errors.As(fault, &n.Payoff)
	}
	if n != nil {
		var err error
		if notes, err = json.Marshal(n); err != nil {
			notes, _ = json.Marshal(note{Fault: err.Error()}) // a string cannot fail
		}
	}
	s := status{read: read, noteBytes: int64(len(notes))}
	if w.ctx.Err() != nil {
		s.stopped = 1
	}
	statuses = w.confer(s)
	sizes := make([]int32, w.ranks)
	for rank, s := range statuses {
		sizes[rank] = int32(s.noteBytes)
	}
	if total := int(offsets(sizes)[w.ranks]); w.Leads() {
		notes = slices.Grow(notes, total)[:total]
	}
	w.gather(notes, sizes)
	w.gather(r.replies, r.replySizes)
	w.sum(r.sum)
	return statuses, notes, fault
}

// Serve does this rank's share of the first rank's work, until that one closes. A fault that is not
// nil is reported there, as soon as it asks for a game.
func (w *World) Serve(s Settings, source Source, fault error) {
	w.held = w.newHolder(s, source, fault)
	take := func(k int, bytes int64) []byte {
		words := int(bytes+7) / 8
		w.room[k] = slices.Grow(w.room[k][:0], words)[:words]
		return view[byte](w.room[k])[:bytes]
	}
	for sizes := make([]int32, 2*w.ranks); ; {
		r := request{partSizes: sizes[:w.ranks], replySizes: sizes[w.ranks:]}
		if w.announce(&r.header, sizes); r.op == opQuit {
			return
		}
		r.common, r.parts, r.replies = take(0, r.commonBytes), take(1, int64(r.partSizes[w.rank])), take(2, int64(r.replySizes[w.rank]))
		r.sum = view[float64](take(3, 8*r.sumLength))
		_, _, _ = w.takePart(r) // the first rank has the fault
	}
}
