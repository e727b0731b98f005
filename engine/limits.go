package engine

import (
	"errors"
	"fmt"
	"math"

	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/internal/certify"
	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/engine/internal/space"
	"github.com/dgfast/dgfast/engine/internal/vec"
)

// Constraint asks that Lower ≤ Σ Coefficients[i]·strategy[i] ≤ Upper. A bound that is not wanted is infinite.
type Constraint struct {
	Name         string // for messages; "" means its number
	Coefficients []float64
	// Index, if not nil, gives the strategy of each coefficient, from 0. All others have the coefficient 0.
	Index        []int
	Lower, Upper float64
}

// Lock makes an information set of a tree play as told.
type Lock struct {
	Player game.Mover
	Set    int // from 0
	// Name, if not "", picks the set in place of Player and Set. No other set may have it.
	Name          string
	Probabilities []float64 // one for each action, with a sum of 1
}

// limited reports whether a player has a budget or constraints.
func (o *Options) limited() bool {
	return o.RowBudget != 0 && o.RowBudget != 1 || o.ColBudget != 0 && o.ColBudget != 1 || len(o.RowConstraints)+len(o.ColConstraints) > 0
}

// makeSpaces gives each player the game's own space, or what the options leave of it.
func (s *call) makeSpaces() error {
	s.spaces = space.Of(s.game)
	row, col := s.players()
	var size [2]int
	size[core.Row], size[core.Col] = s.game.Size()
	if err := s.limit(row, size[row], "Row", s.RowBudget, s.RowConstraints); err != nil {
		return err
	}
	if err := s.limit(col, size[col], "Col", s.ColBudget, s.ColConstraints); err != nil {
		return err
	}
	return s.lock()
}

// limit takes a player's options, whose fields start with the given word.
func (s *call) limit(p core.Player, n int, side string, budget float64, constraints []Constraint) error {
	switch {
	case budget > float64(n):
		return optionError(side+"Budget", "is %v, but the player has only %d strategies", budget, n)
	case budget == 0:
		budget = 1
	}
	if budget == 1 && len(constraints) == 0 {
		return nil
	}
	own := make([]space.Constraint, len(constraints))
	for k, c := range constraints {
		own[k] = space.Constraint(c)
	}
	limited, err := space.NewLimited(s.machine, n, budget, own, s.Memory)
	if err != nil && !errors.Is(err, ErrNoMemory) {
		return optionError(side+"Constraints", "cannot be used: %v", err)
	}
	s.spaces[p] = limited
	return err
}

// usePrices makes the run's certificates take the user's prices.
func (s *call) usePrices(f certify.Scaling) error {
	row, col := s.players()
	for _, given := range []struct {
		field  string
		player core.Player
		prices []float64
	}{{"RowPrices", row, s.RowPrices}, {"ColPrices", col, s.ColPrices}} {
		if len(given.prices) == 0 {
			continue
		}
		limited, has := s.spaces[given.player].(*space.Limited)
		if !has {
			return optionError(given.field, "are given, but the player has no constraints")
		}
		if err := limited.FixPrices(given.prices, f.Factor()); err != nil {
			return optionError(given.field, "cannot be used: %v", err)
		}
	}
	return nil
}

func (s *call) lock() error {
	if len(s.Locks) == 0 {
		return nil
	}
	t, _ := game.AsTree(s.game)
	row, col := s.players()
	places := [2]core.Player{row, col}
	sets := [2]*game.Decisions{t.Players[row], t.Players[col]}
	locks, err := resolveNames(s.Locks, sets)
	if err != nil {
		return err
	}
	locked := map[[2]int]bool{}
	for _, l := range locks {
		if l.Player != game.RowPlayer && l.Player != game.ColPlayer || l.Set < 0 || l.Set >= sets[l.Player].Sets() {
			return optionError("Locks", "names set %d of player %d, which the game does not have", l.Set+1, l.Player+1)
		}
		problem := checkLock(l.Probabilities, sets[l.Player].ActionNames(l.Set))
		if locked[[2]int{int(l.Player), l.Set}] {
			problem = "is locked twice"
		}
		if problem != "" {
			return optionError("Locks", "cannot be used: the information set %.60q of player %d %s", sets[l.Player].Name(l.Set), l.Player+1, problem)
		}
		locked[[2]int{int(l.Player), l.Set}] = true
		s.spaces[places[l.Player]].(*space.Tree).Lock(l.Set, l.Probabilities)
	}
	return nil
}

// resolveNames returns the locks with their players and sets.
func resolveNames(given []Lock, sets [2]*game.Decisions) ([]Lock, error) {
	named := map[string][]Lock{}
	for _, l := range given {
		if l.Name != "" {
			named[l.Name] = nil
		}
	}
	for p, d := range sets {
		for set := 0; set < d.Sets() && len(named) > 0; set++ {
			if found, wanted := named[d.Name(set)]; wanted {
				named[d.Name(set)] = append(found, Lock{Player: game.Mover(p), Set: set})
			}
		}
	}
	locks := make([]Lock, len(given))
	for k, l := range given {
		switch found := named[l.Name]; {
		case l.Name == "":
		case len(found) == 0:
			return nil, optionError("Locks", "names %.60q, but no information set has that name", l.Name)
		case len(found) > 1:
			return nil, optionError("Locks", "names %.60q, which %d information sets are called; give the player and the set's number", l.Name, len(found))
		default:
			l.Player, l.Set = found[0].Player, found[0].Set
		}
		locks[k] = l
	}
	return locks, nil
}

func checkLock(probabilities []float64, actions []string) (problem string) {
	const slack = 1e-5
	if len(probabilities) != len(actions) {
		return fmt.Sprintf("has %d actions, but %d probabilities", len(actions), len(probabilities))
	}
	for a, chance := range probabilities {
		if !(chance >= 0 && chance <= 1+slack) {
			return fmt.Sprintf("has the probability %v for %.60q", chance, actions[a])
		}
	}
	if sum := vec.Sum(probabilities); math.Abs(sum-1) > slack {
		return fmt.Sprintf("has probabilities that sum to %.9g, not 1", sum)
	}
	return ""
}
