package runner

import (
	"fmt"
	"slices"

	"github.com/dgfast/dgfast/engine/game"
)

// Narrow keeps only the given methods and families of some experiments, and drops
// those that are left with none. An empty list keeps all. A method of the baseline
// is added wherever a baseline can run. A name that is left unused is an error.
func Narrow(experiments []Experiment, methods []string, families []game.Family) (kept []Experiment, err error) {
	var usedMethods []string
	var usedFamilies []game.Family
	for _, e := range experiments {
		e.Methods, e.Families = among(e.Methods, methods), among(e.withDefaults().Families, families)
		for _, m := range methods {
			if isBaseline(m) && e.takesBaseline() && !slices.Contains(e.Methods, m) {
				e.Methods = append(e.Methods, m)
			}
		}
		if len(e.Families) > 0 && (len(e.Methods) > 0 || len(methods) == 0) {
			kept, usedMethods, usedFamilies = append(kept, e), append(usedMethods, e.Methods...), append(usedFamilies, e.Families...)
		}
	}
	for _, f := range families {
		if !slices.Contains(usedFamilies, f) {
			return nil, fmt.Errorf("the chosen suites and methods have no run on the family %q", f)
		}
	}
	for _, m := range methods {
		if isFile(m) {
			return nil, fmt.Errorf("a suite has its own methods; run %s on game files, or with -n", m)
		}
		if !slices.Contains(usedMethods, m) {
			return nil, fmt.Errorf("the chosen suites and families have no run of the method %q", m)
		}
	}
	return kept, nil
}

// among returns a copy of list with only the wanted names, or all if none is wanted.
func among[S ~string](list, wanted []S) []S {
	return slices.DeleteFunc(slices.Clone(list), func(name S) bool { return len(wanted) > 0 && !slices.Contains(wanted, name) })
}
