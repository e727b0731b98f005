//go:build mpi

// Dgfast-mpi is dgfast on a game whose rows are spread over MPI ranks.
//
//	mpirun -np 4 dgfast-mpi GAME.npy
package main

import (
	"context"
	"fmt"
	"os"
	"runtime/debug"
	"syscall"

	"github.com/dgfast/dgfast/cmd/internal/cli"
	"github.com/dgfast/dgfast/engine/cluster"
	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/gamefile"
)

// version is set by build.sh.
var version string

func main() {
	// mpirun and Slurm pass SIGUSR1 on, and kill nobody after it.
	world, ctx, err := cluster.Start(cli.Interruptible(syscall.SIGUSR1))
	if err != nil {
		fmt.Fprintln(os.Stderr, "dgfast:", err)
		os.Exit(1)
	}
	code := cli.Run(ctx, version, ranks{world})
	world.Close()
	os.Exit(code)
}

// ranks is the command line's view of the cluster.
type ranks struct{ *cluster.World }

func settings(o cli.Origin) cluster.Settings {
	return cluster.Settings{Kernel: o.Kernel, Threads: o.Spec.Threads, Memory: o.Spec.Memory}
}

func sourceOf(o cli.Origin) cluster.Source {
	if o.Path == "" {
		return generated{o.Spec}
	}
	return &array{Origin: o}
}

func (r ranks) Serve(o cli.Origin, fault error) { r.World.Serve(settings(o), sourceOf(o), fault) }

func (r ranks) Load(ctx context.Context, o cli.Origin) (*gamefile.File, error) {
	if o.Path == "" {
		g, err := r.Join(settings(o), sourceOf(o))
		return &gamefile.File{Game: g}, err
	}
	f, err := o.Read(ctx)
	if err != nil {
		return nil, err
	}
	if _, isTree := game.AsTree(f.Game); isTree {
		return nil, cli.ErrTreeOnCluster
	}
	if shared := (&array{Origin: o, file: f}); shared.isPlain() {
		g, err := r.Join(settings(o), shared)
		if _, byColumns, _ := game.Stored(f.Game); byColumns {
			g = game.Transpose(g)
		}
		f.Game = g
		return f, err
	}
	if f.Game, err = r.HandOut(settings(o), f.Game); err != nil {
		return nil, err
	}
	defer debug.FreeOSMemory()
	return f, f.Close()
}

func (r ranks) Report() string {
	t := r.Traffic()
	return fmt.Sprintf("%d exchanges in %d collective calls; bytes: %d broadcast, %d scattered, %d gathered, %d summed",
		t.Exchanges, t.Collectives, t.Broadcast, t.Scattered, t.Gathered, t.Summed)
}
