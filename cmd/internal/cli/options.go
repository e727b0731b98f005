package cli

import (
	"cmp"
	"errors"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/dgfast/dgfast/cmd/internal/flagtext"
	"github.com/dgfast/dgfast/engine"
	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/kernels"
)

// paperDelta is the target for generated games.
const paperDelta = 0.01

func addTargetFlags(c *cobra.Command, o *engine.Options) {
	f := c.Flags()
	f.Float64Var(&o.Delta, "delta", 0, "target gap as a `share` of the payoff range (default 0.01 with -n, 1e-6 for files, sparse games and trees)")
	f.Float64Var(&o.Gap, "gap", 0, "target gap in payoff `units`, instead of --delta")
	f.BoolVar(&o.Minimize, "minimize", false, "the payoffs are the row player's costs")
	group(c, "The target")
}

func addMethodFlags(c *cobra.Command, o *engine.Options) {
	f := c.Flags()
	choiceVar(c, &o.Method, "method", "{} (default auto); a game tree takes auto, dcfr, prm or interior", engine.Methods()...)
	f.IntVar(&o.K, "k", 0, "responses in a direction LP (descent adapts it; fixed-support: 100)")
	f.Float64Var(&o.Rho, "rho", 0, "ρ (basic: 0.01; constant-rho: 0.001), or c in c·√δ (adaptive-rho: 0.01)")
	funcVar(c, "step", "rule", "the paper's methods: backtrack, exact, paper, theory or a number", func(s string) error {
		number, err := strconv.ParseFloat(s, 64)
		if o.Step, o.StepSize = "", number; err != nil {
			o.Step, o.StepSize = engine.StepRule(s), 0
		}
		return nil
	})
	complete(c, "step", cobra.ShellCompDirectiveNoFileComp, "backtrack", "exact", "paper", "theory")
	funcVar(c, "eta", "rate", "ogda and omwu: a number (0.01 and 1), auto (ogda), or sqrt for 1/√t", func(s string) error {
		number, err := strconv.ParseFloat(s, 64)
		if o.EtaRule, o.Eta = "", number; err != nil {
			o.EtaRule, o.Eta = engine.EtaRule(s), 0
		}
		return nil
	})
	complete(c, "eta", cobra.ShellCompDirectiveNoFileComp, "auto", "sqrt")
	f.Float64Var(&o.LPTol, "lp-tol", 0, "end a direction LP when its bounds are this `share` of the range apart")
	choiceVar(c, &o.LPSolver, "lp-solver", "what solves the direction LPs: {} (default clp)", engine.LPSolverCLP, engine.LPSolverDense)
	funcVar(c, "warm-start", "bool", "keep the LPs' bases; --warm-start=false is the cold comparison (default true)", func(s string) error {
		warm, err := strconv.ParseBool(s)
		o.Cold = !warm
		return err
	})
	f.Lookup("warm-start").NoOptDefVal = "true"
	funcVar(c, "byte-copy", "bool", "let descent keep a transposed copy at one byte a payoff (default true)", func(s string) error {
		allowed, err := strconv.ParseBool(s)
		o.NoByteCopy = !allowed
		return err
	})
	f.Lookup("byte-copy").NoOptDefVal = "true"
	f.IntVar(&o.MaxIter, "max-iter", 0, "stop after `N` iterations")
	durationVar(c, &o.TimeLimit, "time-limit", "stop solving after this long, such as 30s or 2h")
}

// durationVar also takes a bare number of seconds.
func durationVar(c *cobra.Command, d *time.Duration, name, usage string) {
	funcVar(c, name, "duration", usage, func(s string) (err error) {
		if strings.Trim(s, "0123456789.") == "" {
			s += "s"
		}
		if *d, err = time.ParseDuration(s); err != nil || *d <= 0 {
			return errors.New("give a time above 0, such as 30s, 5m or 2h")
		}
		return nil
	})
}

func addResourceFlags(c *cobra.Command, o *engine.Options) {
	c.Flags().IntVar(&o.Threads, "threads", 0, "use `N` threads (default all cores)")
	choiceVar(c, &o.Kernel, "kernel", "the kernels' tier; this CPU has {}", append([]string{"auto"}, kernels.Tiers()...)...)
	funcVar(c, "memory", "size", "use at most this much, such as 8GB (default what is free)", func(s string) (err error) {
		o.Memory, err = flagtext.ParseSize(s)
		return err
	})
	group(c, "Resources")
}

// settle fills in the target that suits the input, and checks the options.
func settle(c *cobra.Command, o *engine.Options, in *input) error {
	if err := refuseZeros(c, "delta", "gap", "k", "rho", "step", "eta", "max-iter"); err != nil {
		return err
	}
	// The uniform strategies of a sparse game would meet the paper's target, and a tree is not the paper's.
	if in.path == "" && o.Gap == 0 && in.spec.Family != game.Network && !in.isTreeFamily() {
		o.Delta = cmp.Or(o.Delta, paperDelta)
	}
	err := o.Validate()
	// Only a file's content says what it is. Its name picks the advice for options that are wrong in any case.
	if in.isTreeFamily() || err != nil && strings.Contains(strings.ToLower(filepath.Base(in.path)), ".efg") {
		err = o.ValidateForTree()
	}
	return asFlagError(err)
}

func asFlagError(err error) error {
	var e *engine.OptionError
	if errors.As(err, &e) {
		return usagef("--%s %s", flagtext.OptionFlag(e.Option), e.Reason)
	}
	return err
}
