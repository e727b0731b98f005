package cores

import (
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/dgfast/dgfast/bench/internal/tables"
)

// report is the findings of a suite.
type report struct {
	Suite
	findings []finding
	counts   []int // of the threads that were measured
}

// write prints the tables, and saves the files.
func (r report) write(w io.Writer, folder string) error {
	if len(r.findings) == 0 {
		return nil
	}
	return errors.Join(
		tables.Print(w, "cores: ceilings on the speed-up, by a model that ignores the memory bus", r.ceilings()),
		tables.Print(w, "cores: measured speed-ups, with the model's in brackets", r.speedUps()),
		tables.Print(w, fmt.Sprintf("cores: the lead of %s over %s, by the model", r.Leader, r.Rival), r.leads()),
		tables.Print(w, fmt.Sprintf("cores: the largest serial parts on %d cores, by the model", mostCores), r.serialParts()),
		r.save(folder),
	)
}

func (r report) ceilings() [][]string {
	header := []string{"work", "what", "1 thread, s"}
	for _, cores := range tabledCores {
		header = append(header, coresName(cores))
	}
	rows := [][]string{header}
	for _, f := range r.findings {
		row := []string{f.Name, f.String(), f.figure(f.modelled.seconds(1))}
		for _, cores := range tabledCores {
			row = append(row, times(f.modelled.speedUp(cores)))
		}
		rows = append(rows, row)
	}
	return rows
}

func (r report) speedUps() [][]string {
	header := []string{"work", "1 thread, s"}
	for _, threads := range r.counts[1:] {
		header = append(header, threadsName(threads))
	}
	rows := [][]string{header}
	for _, f := range r.findings {
		row := []string{f.Name, f.figure(f.measured.seconds(1))}
		for _, threads := range r.counts[1:] {
			row = append(row, fmt.Sprintf("%s (%s)", times(f.measured.speedUp(threads)), times(f.modelled.speedUp(threads))))
		}
		rows = append(rows, row)
	}
	return rows
}

func (r report) leads() [][]string {
	if math.IsNaN(r.lead(1)) {
		return nil
	}
	var header, row []string
	for _, cores := range append([]int{1}, tabledCores...) {
		header, row = append(header, coresName(cores)), append(row, times(r.lead(cores)))
	}
	return [][]string{header, row}
}

func (r report) serialParts() [][]string {
	const shown = 6
	rows := [][]string{{"work", "part", "ms", "share"}}
	for _, f := range r.findings {
		for _, part := range f.serial[:min(shown, len(f.serial))] {
			share := fmt.Sprintf("%.0f%%", 100*part.Time.Seconds()/f.serialOf.Seconds())
			rows = append(rows, []string{f.Name, part.Name, tables.Figure(1e3 * part.Time.Seconds()), share})
		}
	}
	return rows
}

// figure writes a time, or why there is none.
func (f finding) figure(seconds float64) string {
	if math.IsNaN(seconds) {
		return f.missed()
	}
	return tables.Figure(seconds)
}

func (f finding) missed() string { return fmt.Sprintf("missed (%s)", f.miss) }

func times(ratio float64) string {
	if math.IsNaN(ratio) {
		return "–"
	}
	return tables.Figure(ratio) + "×"
}

func coresName(n int) string   { return counted(n, "core") }
func threadsName(n int) string { return counted(n, "thread") }

func counted(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprint(n, " ", noun)
}
