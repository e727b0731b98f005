package results

import (
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"

	"github.com/klauspost/cpuid/v2"

	"github.com/dgfast/dgfast/bench/internal/tables"
	"github.com/dgfast/dgfast/engine"
	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/kernels"
)

// Host is the hardware and the software that the runs are made on.
type Host struct{ hardware, versions string }

func (h Host) String() string { return h.hardware + "; " + h.versions }

// DescribeHost describes this machine and this build, whose version is given.
func DescribeHost(version string) Host {
	maps, _ := os.ReadFile("/proc/self/maps") // elsewhere the libraries go unnamed
	libraries := regexp.MustCompile(`lib(Clp\.so|openblas)[^/\s]*`).FindAllString(string(maps), -1)
	slices.Sort(libraries)
	return Host{
		hardware: fmt.Sprintf("%s, %d cores, %s", cmp.Or(cpuid.CPU.BrandName, runtime.GOARCH), ThreadsUsed(0), kernels.Tiers()[0]),
		versions: strings.Join(append([]string{"dgfast " + cmp.Or(version, "library"), runtime.Version(), runtime.GOOS}, slices.Compact(libraries)...), ", "),
	}
}

// Record is results.csv, which gets a line as each run ends.
type Record struct {
	file *os.File
	host Host
}

// CreateRecord starts results.csv, and refuses to replace an earlier one.
func CreateRecord(folder string, h Host) (*Record, error) {
	if err := os.MkdirAll(cmp.Or(folder, "."), 0o777); err != nil {
		return nil, err
	}
	path := filepath.Join(folder, "results.csv")
	f, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if errors.Is(err, fs.ErrExist) {
		return nil, fmt.Errorf("%s holds earlier results; choose another folder", path)
	} else if err != nil {
		return nil, err
	}
	r := &Record{file: f, host: h}
	const header = "experiment,family,rows,cols,delta,start,threads,seed,method,status,solve_seconds,stopped_after_seconds," +
		"relative_gap,iterations,passes,pivots,note,hardware,versions"
	if err := r.write(strings.Split(header, ",")); err != nil {
		return nil, errors.Join(err, f.Close())
	}
	return r, nil
}

// Add writes the line of a run.
func (r *Record) Add(experiment string, c Cell, g game.Game, seed int, outcome Run) error {
	rows, cols := g.Size()
	seconds, stopped, gap := fmt.Sprint(outcome.Elapsed.Seconds()), "", fmt.Sprint(outcome.Gap)
	if outcome.Status != engine.Solved {
		seconds, stopped = "", seconds
		if outcome.Gap == 0 {
			gap = "" // there was no answer
		}
	}
	return r.write([]string{
		experiment, string(c.Family), fmt.Sprint(rows), fmt.Sprint(cols), fmt.Sprint(c.Delta), string(c.Start),
		fmt.Sprint(ThreadsUsed(c.Threads)), fmt.Sprint(seed), c.Method, string(outcome.Status), seconds, stopped, gap,
		fmt.Sprint(outcome.Iterations), tables.Figure(outcome.Passes), fmt.Sprint(outcome.pivots), outcome.Note, r.host.hardware, r.host.versions,
	})
}

func (r *Record) write(fields []string) error {
	return csv.NewWriter(r.file).WriteAll([][]string{fields})
}

// Close closes the file.
func (r *Record) Close() error { return r.file.Close() }
