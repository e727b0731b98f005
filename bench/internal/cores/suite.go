package cores

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/dgfast/dgfast/bench/internal/results"
	"github.com/dgfast/dgfast/bench/internal/runner"
	"github.com/dgfast/dgfast/bench/internal/tables"
)

// Suite is some works, and the lead that one of them is to keep over another.
type Suite struct {
	Works         []Work
	Leader, Rival string // names of works
	LeastLead     float64
}

// Experiment has the works' names as its methods, so that it can be narrowed to some of them.
func (s Suite) Experiment() runner.Experiment {
	e := runner.Experiment{Name: "cores", Seeds: 1, TimeLimit: 10 * time.Minute, Check: s.check, Measure: s.measure}
	for _, w := range s.Works {
		e.Methods = append(e.Methods, w.Name)
		if !slices.Contains(e.Families, w.Kind.Family) {
			e.Families = append(e.Families, w.Kind.Family)
		}
	}
	return e
}

func (s Suite) chosen(e runner.Experiment) []Work {
	return slices.DeleteFunc(slices.Clone(s.Works), func(w Work) bool {
		return !slices.Contains(e.Methods, w.Name) || !slices.Contains(e.Families, w.Kind.Family)
	})
}

func (s Suite) check(e runner.Experiment) error {
	if len(s.chosen(e)) == 0 {
		return fmt.Errorf("the suite cores has no work %v on the families %v", e.Methods, e.Families)
	}
	return nil
}

// measure still reports the works that were finished if one fails or is interrupted.
func (s Suite) measure(session *runner.Session, e runner.Experiment) ([]tables.Claim, error) {
	r := report{Suite: s, counts: threadCounts(results.ThreadsUsed(0))}
	for _, w := range s.chosen(e) {
		f, err := study(session, e, w, r.counts)
		if err != nil {
			return nil, errors.Join(err, r.write(session.Tables, session.Folder))
		}
		r.findings = append(r.findings, f)
	}
	return r.claims(), r.write(session.Tables, session.Folder)
}

func (r report) claims() (claims []tables.Claim) {
	for _, f := range r.findings {
		c := atLeast(fmt.Sprintf("%s: modelled ceiling on %d cores", f.Name, mostCores), f.modelled.speedUp(mostCores), f.LeastCeiling)
		if f.miss != "" {
			c.Measured, c.Verdict = f.missed(), tables.Verdict(false)
		}
		if f.miss != "" || f.LeastCeiling > 0 {
			claims = append(claims, c)
		}
	}
	for _, cores := range []int{16, mostCores} {
		if lead := r.lead(cores); !math.IsNaN(lead) {
			claims = append(claims, atLeast(fmt.Sprintf("%s: modelled lead over %s on %d cores", r.Leader, r.Rival, cores), lead, r.LeastLead))
		}
	}
	return claims
}

func atLeast(what string, ratio, least float64) tables.Claim {
	return tables.Claim{What: what, Measured: times(ratio), Needed: fmt.Sprintf("≥ %g×", least), Verdict: tables.Verdict(ratio >= least)}
}

// lead is the rival's modelled time over the leader's, or NaN if either is missing.
func (r report) lead(cores int) float64 {
	seconds := func(name string) float64 {
		if at := slices.IndexFunc(r.findings, func(f finding) bool { return f.Name == name }); at >= 0 {
			return r.findings[at].modelled.seconds(cores)
		}
		return math.NaN()
	}
	return seconds(r.Rival) / seconds(r.Leader)
}
