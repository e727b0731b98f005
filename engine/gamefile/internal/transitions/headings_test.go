package transitions

import (
	"strings"
	"testing"

	"github.com/dgfast/dgfast/engine/gamefile/internal/grid"
)

func TestHeadings(t *testing.T) {
	for want, list := range map[role]string{
		state: "State,s,from_state,idstatefrom,source", rowAction: "a,Action,action 1,Player 1,row_action,idaction",
		colAction: "b,a2,Action 2,player 2,opponent,Column action", next: "s',s′,Next State,to,target,idstateto",
		probability: "p,Prob.,chance,Transition probability", reward: "r,Payoff (EUR),cost", done: "terminal", remark: "Unnamed: 0,Notes,", unknown: "guard,t",
	} {
		for heading := range strings.SplitSeq(list, ",") {
			if got := roleOf(heading); got != want {
				t.Errorf("%q has the role %d, not %d", heading, got, want)
			}
		}
	}
}

func TestOtherTablesAreNotTakenForTransitions(t *testing.T) {
	for _, header := range []string{",a,b,p,q,r,s,t", "from,to,payoff", "from,to,payoff,notes", "state,player,action,probability,value"} {
		if IsHeader(grid.Record{Cells: strings.Split(header, ",")}) {
			t.Errorf("%s is taken for a header of transitions", header)
		}
	}
}
