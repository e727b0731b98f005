//go:build mpi

package main

import (
	"cmp"
	"context"
	"fmt"
	"hash/crc32"
	"io"
	"os"

	"github.com/dgfast/dgfast/cmd/internal/cli"
	"github.com/dgfast/dgfast/engine/cluster"
	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/gamefile"
	"github.com/dgfast/dgfast/kernels"
)

// generated is a game that each rank makes its rows of.
type generated struct{ game.Spec }

func (g generated) Describe(context.Context) (cluster.Description, error) {
	rows, cols, err := g.Size()
	return cluster.Description{Rows: rows, Cols: cols, Identity: fmt.Sprintf("%d×%d %s (seed %d, rank %d, spread %g, degree %d, fields %d)",
		rows, cols, cmp.Or(g.Family, game.Uniform), g.Seed, g.Rank, g.Spread, g.Degree, g.Fields)}, err
}

func (g generated) Rows(ctx context.Context, from, to int, memory int64) (game.Game, error) {
	g.Memory = memory
	return game.GenerateRows(ctx, g.Spec, from, to)
}

func (generated) Digest(context.Context, int, int) (uint64, error) { return 0, nil }

// array is a .npy file that each rank maps. Its rows are those in which it is stored.
type array struct {
	cli.Origin
	file   *gamefile.File
	matrix kernels.Matrix
	size   int64
}

// smallFile is a size that every rank can afford to read whole.
const smallFile = 1 << 24

// isPlain reports whether the file ends with the very payoffs, and costs a rank only its own rows.
func (a *array) isPlain() bool {
	var stored bool
	a.matrix, _, stored = game.Stored(a.file.Game)
	info, err := os.Stat(a.Path)
	if a.Path == "-" || err != nil || !info.Mode().IsRegular() || a.file.Format != "npy" || !stored || a.Reading.Diagonal != nil || a.Reading.Transpose {
		return false
	}
	a.size = info.Size()
	return a.offset(0) > 0 && (a.file.Mapped || a.size <= smallFile)
}

func (a *array) offset(row int) int64 {
	return a.size - int64(a.matrix.Rows-row)*int64(a.matrix.Cols*a.matrix.EntryBytes())
}

// Describe hashes a small file whole, and a large one at a thousand places. One file system gives
// all ranks the same time of change, so only separate copies are then compared in full.
func (a *array) Describe(ctx context.Context) (d cluster.Description, err error) {
	const places, length = 1024, 512
	if a.file == nil && a.Path != "-" {
		if a.file, err = a.Read(ctx); err != nil {
			return d, err
		}
	}
	info, err := os.Stat(a.Path)
	if a.file == nil || err != nil || !a.isPlain() {
		return cluster.Description{Identity: a.Path + ", which is no plain .npy file"}, nil
	}
	pieces := [][2]int64{{0, a.size}}
	if a.size > smallFile {
		pieces = nil
		for k := range int64(places) {
			pieces = append(pieces, [2]int64{k * (a.size / places), length})
		}
	}
	sum, err := a.hash(ctx, pieces...)
	rows, cols := a.file.Game.Size()
	identity := fmt.Sprintf("a %d×%d file of %d bytes with the checksum %08x", rows, cols, a.size, sum)
	return cluster.Description{Rows: a.matrix.Rows, Cols: a.matrix.Cols, Identity: identity, Stamp: fmt.Sprint(info.ModTime().UnixNano())}, err
}

func (a *array) Digest(ctx context.Context, from, to int) (uint64, error) {
	return a.hash(ctx, [2]int64{a.offset(from), a.offset(to) - a.offset(from)})
}

// hash reads pieces, each an offset and a length, past the mapping, which would keep them resident.
func (a *array) hash(ctx context.Context, pieces ...[2]int64) (uint64, error) {
	f, err := os.Open(a.Path)
	if err != nil {
		return 0, err
	}
	defer func() { _ = f.Close() }() // it was only read
	sum, buffer := crc32.NewIEEE(), make([]byte, 1<<20)
	for _, p := range pieces {
		for at := int64(0); at < p[1] && err == nil; at += smallFile {
			_, err = io.CopyBuffer(sum, io.NewSectionReader(f, p[0]+at, min(smallFile, p[1]-at)), buffer)
			err = cmp.Or(err, ctx.Err())
		}
	}
	return uint64(sum.Sum32()), err
}

func (a *array) Rows(_ context.Context, from, to int, _ int64) (game.Game, error) {
	n := a.matrix.Cols
	if a.matrix.F32 != nil {
		return game.FromSlice(to-from, n, a.matrix.F32[from*n:to*n])
	}
	return game.FromSlice(to-from, n, a.matrix.F64[from*n:to*n])
}
