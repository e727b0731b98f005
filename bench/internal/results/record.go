package results

import (
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"

	"github.com/klauspost/cpuid/v2"

	"github.com/dgfast/dgfast/bench/internal/tables"
	"github.com/dgfast/dgfast/engine"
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

// Record is results.csv and curves.csv, which get their lines as each run ends.
type Record struct {
	results, curves *os.File
	host            Host
}

const (
	resultsHeader = "experiment,family,rows,cols,delta,start,threads,seed,method,status,solve_seconds,stopped_after_seconds," +
		"relative_gap,iterations,passes,pivots,note,hardware,versions\n"
	curvesHeader = "method,game,iteration,passes,seconds,gap,relative_gap,experiment,delta,start,threads,seed\n"
)

// CreateRecord starts the files, and refuses to replace earlier ones.
func CreateRecord(folder string, h Host) (*Record, error) {
	if err := os.MkdirAll(cmp.Or(folder, "."), 0o777); err != nil {
		return nil, err
	}
	results, err := create(filepath.Join(folder, "results.csv"), resultsHeader)
	if err != nil {
		return nil, err
	}
	curves, err := create(filepath.Join(folder, "curves.csv"), curvesHeader)
	if err != nil {
		return nil, errors.Join(err, results.Close(), os.Remove(results.Name()))
	}
	return &Record{results: results, curves: curves, host: h}, nil
}

func create(path, header string) (*os.File, error) {
	f, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if errors.Is(err, fs.ErrExist) {
		return nil, fmt.Errorf("%s holds earlier results; choose another folder", path)
	} else if err != nil {
		return nil, err
	}
	if _, err := f.WriteString(header); err != nil {
		return nil, errors.Join(err, f.Close())
	}
	return f, nil
}

// Sized is a game of any kind, which tells the lengths of its strategies.
type Sized interface{ Size() (rows, cols int) }

// Add writes the line and the curve of a run.
func (r *Record) Add(experiment string, c Cell, g Sized, seed int, outcome Run) error {
	rows, cols := g.Size()
	seconds, stopped, gap := fmt.Sprint(outcome.Elapsed.Seconds()), "", fmt.Sprint(outcome.Gap)
	if outcome.Status != engine.Solved {
		seconds, stopped = "", seconds
		if outcome.Gap == 0 {
			gap = "" // there was no answer
		}
	}
	line := []string{
		tables.Spreadsheet(experiment), tables.Spreadsheet(string(c.Family)), fmt.Sprint(rows), fmt.Sprint(cols), fmt.Sprint(c.Delta), string(c.Start),
		fmt.Sprint(ThreadsUsed(c.Threads)), fmt.Sprint(seed), tables.Spreadsheet(c.Method), string(outcome.Status), seconds, stopped, gap,
		fmt.Sprint(outcome.Iterations), tables.Figure(outcome.Passes), fmt.Sprint(outcome.pivots), tables.Spreadsheet(outcome.Note), r.host.hardware, r.host.versions,
	}
	return cmp.Or(csv.NewWriter(r.results).WriteAll([][]string{line}), r.addCurve(experiment, c, seed, outcome.Curve))
}

func (r *Record) addCurve(experiment string, c Cell, seed int, curve Curve) error {
	names := []string{tables.Spreadsheet(c.Method), tables.Spreadsheet(c.Name())}
	setting := []string{tables.Spreadsheet(experiment), fmt.Sprint(c.Delta), string(c.Start), fmt.Sprint(ThreadsUsed(c.Threads)), fmt.Sprint(seed)}
	var lines [][]string
	for _, p := range curve {
		passes := ""
		if !math.IsNaN(p.Passes) {
			passes = fmt.Sprint(p.Passes)
		}
		point := []string{fmt.Sprint(p.Iteration), passes, fmt.Sprint(p.Elapsed.Seconds()), fmt.Sprint(p.Gap), fmt.Sprint(p.RelativeGap)}
		lines = append(lines, slices.Concat(names, point, setting))
	}
	return csv.NewWriter(r.curves).WriteAll(lines)
}

// Close closes the files.
func (r *Record) Close() error { return errors.Join(r.results.Close(), r.curves.Close()) }
