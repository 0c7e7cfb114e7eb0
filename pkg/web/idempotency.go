package web

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/store"
)

// idempotency returns the conditions that a request's Idempotency-Key sets on creating an input.
func idempotency[In any](r *Request, in In) (store.Creation, error) {
	key := r.c.GetHeader("Idempotency-Key")
	if key == "" {
		return store.Creation{}, nil
	}
	if len(key) > 255 {
		return store.Creation{}, fault.InvalidParameter.At("Idempotency-Key", "must be at most 255 bytes long")
	}
	content, err := canonical(in)
	return store.Creation{Key: strconv.Quote(r.Caller.Sub) + strconv.Quote(key), Content: string(content)}, err
}

// canonical returns one text for all spellings of an input. Its digest is stored, so it must never change.
func canonical[In any](in In) ([]byte, error) {
	// Only a boat's extra attributes and a load's details keep the order and the spelling of the body.
	if boat, ok := any(&in).(*api.BoatInput); ok && boat.Extras != nil {
		boat.Extras = new(sortedExtras(*boat.Extras))
	}
	// A whole amount is spelt as it was before there were decimals.
	if load, ok := any(&in).(*api.LoadInput); ok {
		load.ExactVolume, load.ExactWeight = unlessZero(load.ExactVolume), unlessZero(load.ExactWeight)
		load.Details = sortedDetails(load.Details)
	}
	return json.Marshal(in, json.OmitZeroStructFields(true), json.Deterministic(true))
}

func sortedExtras(extras []api.Extra) []api.Extra {
	sorted := slices.Clone(extras)
	slices.SortFunc(sorted, func(a, b api.Extra) int { return strings.Compare(a.Name, b.Name) })
	for i, extra := range sorted {
		value := jsontext.Value(extra.JSON)
		_ = value.Format(jsontext.ReorderRawObjects(true)) // it has been parsed
		sorted[i].JSON = string(value)
	}
	return sorted
}

func sortedDetails(details *api.Details) *api.Details {
	if details == nil {
		return nil
	}
	var sorted api.Details
	texts := maps.Collect(details.All())
	for _, name := range slices.Sorted(maps.Keys(texts)) {
		sorted = sorted.Plus(name, texts[name])
	}
	return &sorted
}

func unlessZero(amount *api.Amount) *api.Amount {
	if amount == nil || *amount == 0 {
		return nil
	}
	return amount
}
