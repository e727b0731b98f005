package engine

import (
	"slices"

	"github.com/dgfast/dgfast/kernels"
)

// OptionGroup is the heading under which an option is listed.
type OptionGroup string

// The groups. Verify heeds the target and the resources.
const (
	GroupTarget    OptionGroup = "The target"
	GroupMethod    OptionGroup = "The method"
	GroupResources OptionGroup = "Resources"
)

// Option describes a field of [Options], for validation and for the command, the C library and Python.
// The field's type gives the kind of value. An int64 is a number of bytes.
type Option struct {
	Field   string
	OrField string      // for an option that takes a word or a number, the second of its fields
	Name    string      // in lower case, with dashes
	Group   OptionGroup // "" means that the option is only for Go, or that each front end reads it in its own way
	Help    string      // {} stands for the choices, and a word in backquotes names the value
	Default string      // what the zero value means; a bool whose default is "true" is the option's negation

	Choices  []string
	Most     float64  // a number lies between 0 and this; 0 means no upper bound
	Positive bool     // a front end refuses an explicit 0, which would mean the default
	Methods  []Method // the methods that heed it; nil means all

	kinds []*kind // the kinds of game that take it; nil means all
}

// OptionTable lists the options. Its rows' slices must not be changed.
func OptionTable() []Option { return slices.Clone(table) }

var (
	matrices     = []*kind{matrixKind}
	withLimits   = []*kind{matrixKind, limitedKind}
	paperMethods = []Method{Basic, ConstantRho, AdaptiveRho, FixedSupport}
	descents     = append([]Method{Descent}, paperMethods...)
	lpUsers      = append([]Method{Auto}, descents...)
)

var table = []Option{
	{Field: "Delta", Name: "delta", Group: GroupTarget, Most: 1, Positive: true,
		Help: "target gap as a `share` of the payoff range", Default: "1e-6"},
	{Field: "Gap", Name: "gap", Group: GroupTarget, Positive: true,
		Help: "target gap in payoff `units`, instead of a share of the range"},
	{Field: "Minimize", Name: "minimize", Group: GroupTarget,
		Help: "the payoffs are the row player's costs"},

	{Field: "RowBudget", Name: "row-budget", Group: GroupTarget, Positive: true, kinds: withLimits,
		Help: "the row player takes `k` strategies at once, and the payoffs add"},
	{Field: "ColBudget", Name: "col-budget", Group: GroupTarget, Positive: true, kinds: withLimits,
		Help: "the column player takes `k`"},

	{Field: "Init", Name: "init", Group: GroupMethod, Choices: words(InitUniform, InitFirst),
		Help: "the `start`: {} or an earlier solution", Default: "uniform"},
	{Field: "Select", Name: "select", Group: GroupMethod, Choices: words(SelectAny, SelectMaxEntropy), kinds: matrices,
		Help: "which equilibrium: {}", Default: "any"},
	{Field: "Exact", Name: "exact", Group: GroupMethod, kinds: matrices,
		Help: "also give the answer in fractions, with the payoffs as typed"},
	{Field: "Method", Name: "method", Group: GroupMethod, Choices: words(methods...),
		Help: "{}; a game tree takes " + list(treeKind.methods), Default: "auto"},
	{Field: "K", Name: "k", Group: GroupMethod, Positive: true, Methods: []Method{Descent, FixedSupport}, kinds: matrices,
		Help: "responses in a direction LP (descent adapts it; fixed-support: 100)"},
	{Field: "Rho", Name: "rho", Group: GroupMethod, Most: 1, Positive: true, Methods: []Method{Basic, ConstantRho, AdaptiveRho}, kinds: matrices,
		Help: "ρ (basic: 0.01; constant-rho: 0.001), or c in c·√δ (adaptive-rho: 0.01)"},
	{Field: "Step", OrField: "StepSize", Name: "step", Group: GroupMethod, Methods: paperMethods, kinds: matrices,
		Choices: words(StepBacktrack, StepExact, StepPaper, StepTheory), Most: 1, Positive: true,
		Help: "the step `rule` of the paper's methods: {} or a number"},
	{Field: "Eta", OrField: "EtaRule", Name: "eta", Group: GroupMethod, Methods: []Method{OGDA, OMWU}, kinds: matrices,
		Choices: words(EtaAuto, EtaSqrt), Most: 1e9, Positive: true,
		Help: "the `rate` of ogda and omwu: a number (0.01 and 1), auto (ogda), or sqrt for 1/√t"},
	{Field: "LPTol", Name: "lp-tol", Group: GroupMethod, Most: 1, Methods: descents, kinds: matrices,
		Help: "end a direction LP when its bounds are this `share` of the range apart"},
	{Field: "LPSolver", Name: "lp-solver", Group: GroupMethod, Choices: words(LPSolverCLP, LPSolverDense), Methods: lpUsers, kinds: matrices,
		Help: "what solves the direction LPs: {}", Default: "clp"},
	{Field: "Cold", Name: "warm-start", Group: GroupMethod, Methods: lpUsers, kinds: matrices,
		Help: "keep the LPs' bases; false is the cold comparison", Default: "true"},
	{Field: "NoByteCopy", Name: "byte-copy", Group: GroupMethod, Methods: []Method{Descent}, kinds: matrices,
		Help: "let descent keep a transposed copy at one byte a payoff", Default: "true"},
	{Field: "MaxIter", Name: "max-iter", Group: GroupMethod, Positive: true,
		Help: "stop after `N` iterations"},
	{Field: "TimeLimit", Name: "time-limit", Group: GroupMethod, Positive: true,
		Help: "stop solving after this long, such as 30s or 2h"},

	{Field: "Threads", Name: "threads", Group: GroupResources, Most: kernels.MaxThreads,
		Help: "use `N` threads", Default: "all cores"},
	{Field: "Kernel", Name: "kernel", Group: GroupResources, Choices: append([]string{"auto"}, kernels.Tiers()...),
		Help: "the kernels' tier; this CPU has {}"},
	{Field: "Memory", Name: "memory", Group: GroupResources,
		Help: "use at most this much, such as 8GB", Default: "what is free"},

	{Field: "RowConstraints", Name: "row-constraints", kinds: withLimits},
	{Field: "ColConstraints", Name: "col-constraints", kinds: withLimits},
	{Field: "RowPrices", Name: "row-prices", kinds: withLimits},
	{Field: "ColPrices", Name: "col-prices", kinds: withLimits},
	{Field: "Locks", Name: "lock", kinds: []*kind{treeKind}},
	{Field: "CheckpointEvery", Name: "checkpoint-every"},
}

func words[S ~string](names ...S) (all []string) {
	for _, name := range names {
		all = append(all, string(name))
	}
	return all
}
