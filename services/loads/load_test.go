package loads

import (
	"fmt"
	"testing"

	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/saga"
	"github.com/marina-freight/marina/pkg/store"
)

// onBoat returns a load in its epoch 4.
func onBoat(carrier store.ID) *load {
	cargo := api.Cargo{Item: "Rope", Volume: 3, Origin: "Oslo"}
	return &load{Cargo: cargo, Carrier: carrier, lastMoves: lastMoves{Fence: saga.Fence{Epoch: 4}}}
}

func want(t *testing.T, what string, got any, expected string) {
	t.Helper()
	if fmt.Sprint(got) != expected {
		t.Errorf("%s:\n got %v\nwant %s", what, got, expected)
	}
}

func place(l *load) string { return fmt.Sprintf("%v in epoch %d", l.Index().Tags[:1], l.Fence.Epoch) }

func TestALoadKeepsASizeAndADateOrOrigin(t *testing.T) {
	l := onBoat(ashore)
	want(t, "a weight for the volume", l.apply(api.LoadInput{Volume: new(int64), Weight: new(int64(9))}), "<nil>")
	want(t, "the cargo", l.Cargo, fmt.Sprint(api.Cargo{Item: "Rope", Weight: 9, Origin: "Oslo"}))
	noSize := onBoat(ashore).apply(api.LoadInput{Volume: new(int64)})
	want(t, "no size", fault.From(noSize).Fields, "map[volume:a load must keep one of volume, weight]")
	want(t, "no origin", onBoat(ashore).apply(api.LoadInput{Origin: new("")}), "invalid_attribute")
}

func TestAChangeOfCarrierEndsTheEpoch(t *testing.T) {
	l := onBoat(7)
	l.moveTo(7)
	want(t, "staying", place(l), "[carrier:7] in epoch 4")
	l.moveTo(8)
	want(t, "moving", place(l), "[carrier:8] in epoch 5")
	want(t, "the former carrier", l.FormerCarrier, "7")
}

func TestAMoveIsUndoneOnceAndCannotBeMadeAfterwards(t *testing.T) {
	m, from := api.Move{Attempt: 1, To: 7}, api.Berth{Epoch: 4}
	moved, overtaken := onBoat(ashore), onBoat(ashore)
	moved.pass(m, from)
	for _, l := range []*load{moved, overtaken} {
		l.undo(m, from)
		l.pass(m, from)
		want(t, "after the undo", l.Carrier, "0")
		l.pass(api.Move{Attempt: 2, To: 7}, l.position())
		l.undo(m, from)
		want(t, "a late undo, after another move", l.Carrier, "7")
	}
}

func TestADeletedBoatReleasesOnlyItsOwnLoads(t *testing.T) {
	for _, c := range []struct {
		name    string
		carrier store.ID
		epoch   int64
		after   string
	}{
		{"aboard, whatever epoch the boat knew", 7, 0, "[carrier:0] in epoch 5"},
		{"on its way", ashore, 4, "[carrier:0] in epoch 5"},
		{"on another boat since", 8, 3, "[carrier:8] in epoch 4"},
	} {
		l := onBoat(c.carrier)
		for range 2 { // The call may be repeated.
			l.release(api.Berth{Carrier: 7, Epoch: c.epoch})
			want(t, c.name, place(l), c.after)
		}
	}
}

func TestATombstoneKeepsTheLastMoveAndNoCargo(t *testing.T) {
	l := onBoat(7)
	l.moveTo(ashore)
	l.markDeleted()
	want(t, "the tombstone", l.Epitaph, `{"fence":{"epoch":5},"former":7}`)
}

func TestALoadOnABoatThatClientsCannotSeeIsShownAshore(t *testing.T) {
	want(t, "the carrier", onBoat(7).view(t.Context(), api.BoatSummary{}).Carrier, "0")
}

func TestAnImportedLoadMustBeWhole(t *testing.T) {
	want(t, "a whole load", onBoat(7).Validate(), "<nil>")
	for _, cargo := range []api.Cargo{
		{Volume: 3, Origin: "Oslo"}, {Item: "Rope", Origin: "Oslo"},
		{Item: "Rope", Volume: 3}, {Item: "Rope", Weight: -1, Origin: "Oslo"},
		{Item: "Rope", Weight: api.MaxAmount + 1, Origin: "Oslo"},
		{Item: "Rope", Weight: 1, Exact: api.Size{Weight: 1001}, Origin: "Oslo"},
	} {
		want(t, fmt.Sprint(cargo, " is refused"), (&load{Cargo: cargo}).Validate() != nil, "true")
	}
}
