package cli

import (
	"context"
	"io"
	"math"

	"github.com/dgfast/dgfast/engine"
	"github.com/dgfast/dgfast/engine/gamefile"
)

func isWhole(budget float64) bool { return budget >= 1 && budget == math.Floor(budget) }

// writeLotteries writes the lottery of each player who has a whole budget. It can be long, so Ctrl-C ends it,
// unless that is what ended the solve.
func writeLotteries(ctx context.Context, d destination, s gamefile.Solution) error {
	if d.path == "" {
		return nil
	}
	var all gamefile.Lotteries
	for p, r := range recordsOf(s) {
		if !isWhole(r.budget) {
			continue
		}
		sets, err := engine.Lottery(r.strategy)
		if err != nil {
			return d.fail(err)
		}
		all = append(all, gamefile.Lottery{Player: r.player, Size: int(r.budget), Labels: [2][]string{s.RowLabels, s.ColLabels}[p], Sets: sets})
	}
	if ctx.Err() != nil {
		ctx = context.WithoutCancel(ctx)
	}
	write := map[string]func(io.Writer) error{".csv": all.WriteCSV, ".json": all.WriteJSON}[d.format]
	return d.write(func(w io.Writer) error { return write(cancellable{w, ctx.Err}) })
}

// cancellable is a writer that fails once ended does.
type cancellable struct {
	io.Writer
	ended func() error
}

func (c cancellable) Write(p []byte) (int, error) {
	if err := c.ended(); err != nil {
		return 0, err
	}
	return c.Writer.Write(p)
}
