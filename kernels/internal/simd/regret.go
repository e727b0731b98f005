package simd

// FullBundle is the number of decisions in a Bundle that has more than one.
const FullBundle = 8

// Bundle is decisions with equally many actions, of which none follows another. They are numbered
// from Decision, and action a of the k-th has the place Place + a·Decisions + k.
type Bundle struct{ Place, Decision, Actions, Decisions int32 }

// Regrets is a player's numbers, one of each kind for every place.
type Regrets struct {
	Sequence          []int32
	Parent            []int32 // for each decision, the place of the action before it, or −1
	Behaviour, Regret []float64
	// Value gathers what follows an action under the behaviour, and Hoped under the next one. They are 0 between passes.
	Value, Hoped []float64
}

// Pass is a pass over bundles that are listed from the leaves up. It reads gains, or writes a plan, by sequence.
type Pass int

// The passes.
const (
	Discount Pass = iota
	Predict
	Realise
)

// Added and taken away, a grain stops numbers that keep shrinking before they turn subnormal.
const regretGrain, planGrain = 0x1p-900, 0x1p-500

// decision is one of a bundle: the places from, from+step, … before to.
type decision struct{ from, step, to, parent int32 }

func plainRegret(pass Pass, bundles []Bundle, r *Regrets, v []float64, kept float64) {
	for k, b := range bundles {
		if pass == Realise {
			b = bundles[len(bundles)-1-k]
		}
		for lane := range b.Decisions {
			switch d := (decision{b.Place + lane, b.Decisions, b.Place + b.Actions*b.Decisions, r.Parent[b.Decision+lane]}); pass {
			case Discount:
				r.discount(d, v, kept, float64(b.Actions))
			case Predict:
				r.predict(d, v)
			default:
				r.realise(d, v)
			}
		}
	}
}

// gather adds the gains to the values of a decision's actions, and returns their mean under the behaviour.
func (r *Regrets) gather(d decision, value, gain []float64) (mean float64) {
	for i := d.from; i < d.to; i += d.step {
		value[i] += gain[r.Sequence[i]]
		mean += r.Behaviour[i] * value[i]
	}
	return mean
}

func (r *Regrets) discount(d decision, gain []float64, kept, actions float64) {
	earned, sum := r.gather(d, r.Value, gain), 0.0
	for i := d.from; i < d.to; i += d.step {
		regret := r.Regret[i] + (r.Value[i] - earned)
		r.Regret[i], r.Value[i] = kept*max(regret, 0)+min(regret, 0)/2+regretGrain-regretGrain, 0
		sum += max(r.Regret[i], 0)
	}
	for i := d.from; i < d.to; i += d.step {
		r.Behaviour[i] = 1 / actions
		if sum > 0 {
			r.Behaviour[i] = max(r.Regret[i], 0) / sum
		}
	}
	if d.parent >= 0 {
		r.Value[d.parent] += earned
	}
}

func (r *Regrets) predict(d decision, gain []float64) {
	earned, expected, sum, hoped := r.gather(d, r.Value, gain), r.gather(d, r.Hoped, gain), 0.0, 0.0
	for i := d.from; i < d.to; i += d.step {
		r.Regret[i] = max(r.Regret[i]+(r.Value[i]-earned), 0)
		r.Value[i] = max(r.Regret[i]+(r.Hoped[i]-expected), 0) // the value has served
		sum += r.Value[i]
	}
	for i := d.from; i < d.to; i += d.step {
		if sum > 0 {
			r.Behaviour[i] = r.Value[i] / sum
		}
		hoped += r.Behaviour[i] * r.Hoped[i]
		r.Value[i], r.Hoped[i] = 0, 0
	}
	if d.parent >= 0 {
		r.Value[d.parent] += earned
		r.Hoped[d.parent] += hoped
	}
}

func (r *Regrets) realise(d decision, plan []float64) {
	reach := 1.0
	if d.parent >= 0 {
		reach = plan[r.Sequence[d.parent]]
	}
	for i := d.from; i < d.to; i += d.step {
		plan[r.Sequence[i]] = reach*r.Behaviour[i] + planGrain - planGrain
	}
}
