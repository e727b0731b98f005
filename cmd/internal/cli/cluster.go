package cli

import (
	"cmp"
	"context"
	"errors"
	"io"
	"os"

	"github.com/spf13/cobra"

	"github.com/dgfast/dgfast/engine"
	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/gamefile"
	"github.com/dgfast/dgfast/internal/resident"
)

// Cluster is the ranks that a game is spread over. The first runs the command.
type Cluster interface {
	Leads() bool
	Ranks() int
	// Load is for the first rank, and returns a game that all of them hold.
	Load(ctx context.Context, o Origin) (*gamefile.File, error)
	// Serve is for the others, and returns when the first has finished. A fault that is not nil
	// is the first rank's to report.
	Serve(o Origin, fault error)
	// Report describes the traffic so far.
	Report() string
}

// ErrTreeOnCluster is a Cluster's answer to a game tree.
var ErrTreeOnCluster = usagef("dgfast-mpi spreads the rows of a matrix, and this is a game tree; solve it with dgfast")

// Origin is the game that a rank's command line names, with that rank's resources.
type Origin struct {
	Path    string // "" for a generated game, "-" for stdin
	Spec    game.Spec
	Reading gamefile.Options
	Kernel  string
}

// Read makes or reads the whole game.
func (o Origin) Read(ctx context.Context) (*gamefile.File, error) {
	switch o.Path {
	case "":
		g, err := game.Generate(ctx, o.Spec)
		return &gamefile.File{Game: g}, err
	case "-":
		f, err := gamefile.Read(ctx, os.Stdin, o.Reading)
		return f, within("stdin", err)
	}
	return gamefile.Open(ctx, o.Path, o.Reading)
}

func (in *input) origin(o engine.Options) Origin {
	in.spec.Threads, in.spec.Memory, in.reading.Threads, in.reading.Memory = o.Threads, o.Memory, o.Threads, o.Memory
	return Origin{Path: in.path, Spec: in.spec, Reading: in.reading, Kernel: o.Kernel}
}

// follow reads a serving rank's command line only for its game, and prints nothing.
func follow(ctx context.Context, cluster Cluster) {
	var origin Origin
	s, v, found := new(solver), new(verifier), errors.New("its command line names no game")
	root, verify := solveCommand(s), verifyCommand(v)
	root.RunE = func(c *cobra.Command, args []string) error {
		found, origin = s.in.choose(c, args), s.in.origin(s.options)
		return nil
	}
	verify.RunE = func(c *cobra.Command, args []string) error {
		found, origin = v.in.choose(c, args[:len(args)-1]), v.in.origin(v.options)
		return nil
	}
	root.AddCommand(verify)
	root.SetOut(io.Discard)
	root.SetErr(io.Discard)
	root.PersistentPreRunE = fitWithinCaps
	err := root.ExecuteContext(ctx)
	resident.Cap(origin.Spec.Memory)
	cluster.Serve(origin, cmp.Or(err, found))
}
