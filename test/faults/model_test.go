package faults_test

import (
	"strings"

	"github.com/anishathalye/porcupine"
)

// harbour is the sequential model: three boats and three loads.
type harbour struct {
	sunk [3]bool
	// limit is zero for a boat that has none.
	limit [3]int
	// at is a boat's number, or one of the places below.
	at     [3]int
	weight [3]int
}

const (
	ashore = -1 - iota
	deleted
	delivered
	onNewBoat
)

type operation struct {
	kind               string
	boat, load, amount int
}

var kinds = strings.Split(
	strings.Repeat("assign,assign,assign,unassign,move,board,board,transship,transship,resize,resize,limit,", 2)+
		"unassign,unload,unload two,deliver all,deliver,reopen,reopen,delete load,delete boat,launch", ",")

// apply returns the next state and the status that the operation must get. One that is refused changes nothing at all.
func (h harbour) apply(op operation) (harbour, int) {
	next := h
	if refusal := next.change(op); refusal != 0 {
		return h, refusal
	}
	for boat, limit := range next.limit {
		if limit > 0 && next.aboard(boat) > limit {
			return h, 403
		}
	}
	return next, 200
}

func (h harbour) aboard(boat int) (weight int) {
	for load, at := range h.at {
		if at == boat {
			weight += h.weight[load]
		}
	}
	return weight
}

func (h *harbour) unload(boat, to int) {
	for load, at := range h.at {
		if at == boat {
			h.at[load] = to
		}
	}
}

// change returns the status of a refusal, or zero.
func (h *harbour) change(op operation) int {
	at, second := &h.at[op.load], &h.at[(op.load+1)%3]
	canBoard := func(at int) bool { return at == ashore || at == op.boat }
	noBoat, noLoad := h.sunk[op.boat], *at == deleted
	refusal := func(missing, forbidden bool) int {
		if missing {
			return 404
		} else if forbidden {
			return 403
		}
		return 0
	}
	var status int
	switch op.kind {
	case "assign":
		status = refusal(noBoat || noLoad, !canBoard(*at))
		*at = op.boat
	case "board":
		status = refusal(noBoat || noLoad || *second == deleted, !canBoard(*at) || !canBoard(*second))
		*at, *second = op.boat, op.boat
	case "transship":
		from := (op.boat + op.amount) % 3 // At times it is the same boat.
		canCome := func(at int) bool { return at == from || at == op.boat }
		if noBoat || h.sunk[from] || !canCome(*at) || !canCome(*second) {
			status = 400 // any refusal
		}
		*at, *second = op.boat, op.boat
	case "move":
		status = refusal(noLoad || (noBoat && *at != delivered), *at == delivered)
		*at = op.boat
	case "unassign":
		status = refusal(*at != op.boat, false)
		*at = ashore
	case "unload two":
		status = refusal(*at != op.boat || *second != op.boat, false)
		*at, *second = ashore, ashore
	case "unload":
		status = refusal(noBoat, false)
		h.unload(op.boat, ashore)
	case "deliver all":
		status = refusal(noBoat, false)
		h.unload(op.boat, delivered)
	case "deliver":
		status = refusal(noLoad, false)
		*at = delivered
	case "reopen":
		status = refusal(noLoad, false)
		if *at == delivered {
			*at = ashore
		}
	case "resize":
		status = refusal(noLoad, false)
		h.weight[op.load] = op.amount
	case "limit":
		status = refusal(noBoat, false)
		h.limit[op.boat] = op.amount
	case "delete load":
		status = refusal(noLoad, false)
		*at, h.weight[op.load] = deleted, 0
	case "delete boat":
		status = refusal(noBoat, false)
		h.sunk[op.boat], h.limit[op.boat] = true, 0
		h.unload(op.boat, ashore)
	case "launch":
		if *at != ashore || *second != ashore {
			status = 400 // either refusal
		}
		*at, *second = onNewBoat, onNewBoat
	}
	return status
}

var model = porcupine.Model{
	Init: func() any {
		return harbour{limit: [3]int{2, 2, 0}, at: [3]int{0, ashore, ashore}, weight: [3]int{1, 1, 1}}
	},
	Step: func(state, input, output any) (bool, any) {
		op, isOperation := input.(operation)
		if !isOperation {
			return state == output, state // the final reading
		}
		next, want := state.(harbour).apply(op)
		got := output.(int)
		return got == 0 || got == want || (got/100 == want/100 && want%100 == 0), next
	},
}
