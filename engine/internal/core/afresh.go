package core

// Afresh returns a new run on the same game, to the given share of its range, which offers r nothing. If few
// payoffs differ from a background it reads a sparse copy, so only its strategies mean anything to r.
func (r *Run) Afresh(delta float64) (*Run, error) {
	g := r.game
	if count, few := r.Nonzeros(); few && !r.Sparse() && r.Memory.Affords(SparseCopyBytes*count) {
		b, _, _ := r.FindBackground(0) // reading in place cannot fail
		copied, err := r.SparseCopy(b)
		if err != nil {
			return nil, err
		}
		if copied != nil {
			g = copied
		}
	}
	return NewRun(r.Ctx, r.Machine, g, Settings{Goal: Goal{Delta: delta}, Memory: r.settings.Memory})
}
