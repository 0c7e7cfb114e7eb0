package api

import (
	"fmt"
	"slices"
	"time"

	"github.com/marina-freight/marina/pkg/store"
)

// Voyage is the ports that a boat calls at, in their order.
type Voyage struct {
	Number string `json:"number,omitempty"`
	From   string `json:"from,omitempty"`
	Calls  []Call `json:"calls"`
	// Unrouted is what is aboard for no port ahead. Like a call's Landing, it is worked out to be shown.
	Unrouted Lot `json:"-"`
}

// Check says what is wrong with the calls.
func (v *Voyage) Check() error {
	if len(v.Calls) == 0 || len(v.Calls) > MaxCalls {
		return fmt.Errorf("must be 1 to %d calls", MaxCalls)
	}
	if i := slices.IndexFunc(v.Calls, func(c Call) bool { return c.Port == "" }); i >= 0 {
		return fmt.Errorf("call %d has no port", i+1)
	}
	if err := v.checkOrder("eta", func(c Call) time.Time { return c.ETA }); err != nil {
		return err
	}
	return v.checkOrder("arrived_at", func(c Call) time.Time { return c.ArrivedAt })
}

func (v *Voyage) checkOrder(name string, timeOf func(Call) time.Time) error {
	var last Call
	for i, call := range v.Calls {
		if timeOf(call).IsZero() {
			continue
		}
		if timeOf(call).Before(timeOf(last)) {
			return fmt.Errorf("call %d (%s) has an %s before that of %s, which comes first", i+1, call.Port, name, last.Port)
		}
		last = call
	}
	return nil
}

// Call is a stop at a port.
type Call struct {
	Port      string    `json:"port"`
	ETA       time.Time `json:"eta,omitzero"`
	ArrivedAt time.Time `json:"arrived_at,omitzero"`
	Landing   Lot       `json:"-"`
}

// Lot is some loads, and their size together.
type Lot struct {
	Loads []store.ID
	Size  Size
}

// Add adds a load.
func (l *Lot) Add(load store.ID, size Size) {
	l.Loads, l.Size = append(l.Loads, load), l.Size.Plus(size)
}

// VoyageInput is a voyage that is to replace a boat's.
type VoyageInput struct {
	Number, From string
	Calls        []CallInput
}

// CallInput leaves ArrivedAt nil to keep it.
type CallInput struct {
	Port      string
	ETA       time.Time
	ArrivedAt *time.Time
}

// ArrivalInput says that a boat has reached a port.
type ArrivalInput struct {
	Port    string
	Deliver bool
}

// Consignment is where a load is, and where it is to go.
type Consignment struct {
	Berth
	Destination string `json:"destination,omitempty"`
}

// PlanInput asks for a plan. Boats is nil for all that have a voyage.
type PlanInput struct {
	Boats  *[]store.ID
	Filter string
	Leave  []store.ID
}

// Plan proposes which waiting loads go on which boat.
type Plan struct {
	Boats []PlannedBoat
	Left  []LeftLoad
}

// PlannedBoat is what a boat is to take. Late has those of the loads that would arrive after their date.
type PlannedBoat struct {
	Boat store.ID
	Lot
	Late []store.ID
}

// LeftLoad is one that a plan leaves ashore.
type LeftLoad struct {
	Load store.ID
	// HasVoyage says that a boat goes its way, and so that the reason is a lack of room.
	HasVoyage bool
}

// SailingQuery asks for boats that an actor may load: those that are named, or with nil all that have a voyage.
type SailingQuery struct {
	Actor Actor       `json:"actor"`
	Boats *[]store.ID `json:"boats,omitzero"`
}

// Sailing is a boat as a plan needs it. Taken and Count include the loads that are on their way aboard.
type Sailing struct {
	Boat   store.ID `json:"boat"`
	Voyage *Voyage  `json:"voyage,omitzero"`
	Limit  Size     `json:"limit"`
	Taken  Size     `json:"taken"`
	Count  int      `json:"count"`
}

// Tracking is all that a tracking link shows of a load.
type Tracking struct {
	Item, Reference, Origin, Destination string
	Status                               Status
	BoatName                             string
	ETA, BoardedAt, DeliveredAt          time.Time
}
