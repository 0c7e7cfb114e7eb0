package boats

import (
	"errors"
	"fmt"
	"slices"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/marina-freight/marina/internal/pkg/lists"
	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/saga"
	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/services/internal/outbox"
)

// boat is the stored document.
type boat struct {
	store.Meta `json:"-"`

	Name   string      `json:"name"`
	Type   string      `json:"type"`
	Length int64       `json:"length"`
	Public bool        `json:"public,omitzero"`
	Extras []api.Extra `json:"extras,omitempty"`
	// SharesName is set if another boat holds this name, as some profiles allow.
	SharesName bool `json:"namesake,omitzero"`

	// Owner changes only by ending the epoch of OwnerFence.
	Owner      api.OwnerRef `json:"owner,omitzero"`
	OwnerFence saga.Fence   `json:"deed,omitzero"`

	// Loads and their Sizes are a copy of what the loads say, so that the boat can judge its own
	// room. It can be wrong only about a load that has an intent. Format 1 has no sizes.
	Loads   []store.ID `json:"loads,omitempty"`
	Sizes   []api.Size `json:"sizes,omitempty"`
	Intents []intent   `json:"intents,omitempty"`
	Limit   api.Size   `json:"limit,omitzero"`

	Voyage *api.Voyage `json:"voyage,omitzero"`

	// While either mark is set, the boat does not exist for clients.
	Creating *saga.Mark `json:"launching,omitzero"`
	Deleting *saga.Mark `json:"scrapping,omitzero"`

	outbox.Box
}

func (b *boat) visible() bool { return b.Creating == nil && b.Deleting == nil }

func (b *boat) Marks() []*saga.Mark {
	switch {
	case b.Creating != nil:
		return []*saga.Mark{b.Creating}
	case b.Deleting != nil:
		return []*saga.Mark{b.Deleting}
	}
	return lists.Map(b.Intents, func(in intent) *saga.Mark { return in.Mark })
}

func (b *boat) view() api.Boat {
	return api.Boat{
		ID: b.ID, Name: b.Name, Type: b.Type, Length: b.Length,
		Public: b.Public, Owner: b.Owner, Loads: b.Loads, Extras: b.Extras,
	}
}

func (b *boat) summary() api.BoatSummary {
	return api.BoatSummary{ID: b.ID, Name: b.Name, Owner: b.Owner, DeedEpoch: b.OwnerFence.Epoch, Voyage: b.Voyage}
}

// allow returns an error unless the actor may change the boat.
func (b *boat) allow(actor api.Actor) error {
	if !b.visible() {
		return fault.BoatNotFound
	}
	return actor.May(b.Owner)
}

// apply makes the changes that concern this document alone.
func (b *boat) apply(in api.BoatInput) error {
	api.Set(&b.Name, in.Name)
	api.Set(&b.Type, in.Type)
	api.Set(&b.Length, in.Length)
	api.Set(&b.Public, in.Public)
	api.Set(&b.Extras, in.Extras)
	if in.MergePatch != nil {
		return b.mergeExtras(*in.MergePatch)
	}
	amended := b.amendExtras(in.Amendments)
	if !amended && in.Name == nil && in.Type == nil && in.Length == nil && in.Public == nil && in.Owner == nil {
		return fault.NoKnownAttribute
	}
	return b.checkExtraLimits(in.Amendments)
}

// Validate checks a boat that is imported.
func (b *boat) Validate() error {
	var names []string
	for _, e := range b.Extras {
		if api.Reserved(e.Name) || !jsontext.Value(e.JSON).IsValid() {
			return fmt.Errorf("the extra attribute %q has a reserved name, or its value is not JSON", e.Name)
		}
		names = append(names, e.Name)
	}
	switch {
	case b.Name == "" || b.Type == "" || b.Length < 1:
		return errors.New("a boat needs a name, a type and a length")
	case (b.Owner.ID == 0) != (b.Owner.Sub == ""):
		return errors.New("an owner needs an id and a sub")
	case api.Repeats(b.Loads) || api.Repeats(names):
		return errors.New("a load or an extra attribute is listed twice")
	case slices.ContainsFunc(b.Intents, func(in intent) bool { return in.Mark == nil || len(in.Loads) == 0 }):
		return errors.New("an intent needs a mark and loads")
	case len(b.Sizes) > len(b.Loads) || !isPossible(b.Limit) || !allPossible(b.Sizes):
		return errors.New("a size or the limit is out of range, or there are more sizes than loads")
	}
	return b.checkVoyage()
}

func (b *boat) checkVoyage() error {
	if b.Voyage == nil {
		return nil
	}
	if err := b.Voyage.Check(); err != nil {
		return fmt.Errorf("the calls of its voyage: %w", err)
	}
	return nil
}

func isPossible(s api.Size) bool {
	return min(s.Weight, s.Volume) >= 0 && max(s.Weight, s.Volume) <= api.MaxAmount*api.Unit
}

func allPossible(sizes []api.Size) bool {
	return !slices.ContainsFunc(sizes, func(s api.Size) bool { return !isPossible(s) })
}
