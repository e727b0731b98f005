package bench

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

	"github.com/dgfast/dgfast/engine"
	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/kernels"
)

// host is the hardware and the software that the runs are made on.
type host struct{ hardware, versions string }

func (h host) String() string { return h.hardware + "; " + h.versions }

func describeHost(version string) host {
	maps, _ := os.ReadFile("/proc/self/maps") // elsewhere the libraries go unnamed
	libraries := regexp.MustCompile(`lib(Clp\.so|openblas)[^/\s]*`).FindAllString(string(maps), -1)
	slices.Sort(libraries)
	return host{
		hardware: fmt.Sprintf("%s, %d cores, %s", cmp.Or(cpuid.CPU.BrandName, runtime.GOARCH), threadsUsed(0), kernels.Tiers()[0]),
		versions: strings.Join(append([]string{"dgfast " + cmp.Or(version, "library"), runtime.Version(), runtime.GOOS}, slices.Compact(libraries)...), ", "),
	}
}

func threadsUsed(asked int) int { return cmp.Or(asked, runtime.GOMAXPROCS(0)) }

// record is results.csv, which gets a line as each run ends.
type record struct {
	file *os.File
	host host
}

func createRecord(folder string, h host) (*record, error) {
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
	r := &record{file: f, host: h}
	const header = "experiment,family,rows,cols,delta,start,threads,seed,method,status,solve_seconds,stopped_after_seconds," +
		"relative_gap,iterations,passes,pivots,note,hardware,versions"
	if err := r.write(strings.Split(header, ",")); err != nil {
		return nil, errors.Join(err, f.Close())
	}
	return r, nil
}

func (r *record) add(experiment string, c cell, g game.Game, seed int, outcome run) error {
	rows, cols := g.Size()
	seconds, stopped, gap := fmt.Sprint(outcome.elapsed.Seconds()), "", fmt.Sprint(outcome.gap)
	if outcome.status != engine.Solved {
		seconds, stopped = "", seconds
		if outcome.gap == 0 {
			gap = "" // there was no answer
		}
	}
	return r.write([]string{
		experiment, string(c.family), fmt.Sprint(rows), fmt.Sprint(cols), fmt.Sprint(c.delta), string(c.start),
		fmt.Sprint(threadsUsed(c.threads)), fmt.Sprint(seed), c.method, string(outcome.status), seconds, stopped, gap,
		fmt.Sprint(outcome.iterations), figure(outcome.passes), fmt.Sprint(outcome.pivots), outcome.note, r.host.hardware, r.host.versions,
	})
}

func (r *record) write(fields []string) error {
	return csv.NewWriter(r.file).WriteAll([][]string{fields})
}

func (r *record) close() error { return r.file.Close() }
