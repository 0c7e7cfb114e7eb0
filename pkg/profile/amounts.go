package profile

import (
	"errors"
	"fmt"
	"math/big"
	"strconv"
	"sync"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"github.com/marina-freight/marina/internal/pkg/loadfield"
	"github.com/marina-freight/marina/pkg/api"
)

// This file is the vocabulary for weights and volumes. With a unit they may have three decimals.

var byUnits sync.Map

// WithUnits returns the profile for a tenant that has units. The documented APIs know none.
func (p *Profile) WithUnits(units api.Units) *Profile {
	if p == nil || !p.isUnified || units == (api.Units{}) {
		return p
	}
	if known, ok := byUnits.Load(units); ok {
		return known.(*Profile)
	}
	variant := *p
	variant.setUnits(units)
	variant.routes = routeTable{}
	for key, route := range p.routes {
		variant.routes[key] = new(*route)
		variant.routes[key].bind(&variant, key)
	}
	known, _ := byUnits.LoadOrStore(units, &variant)
	return known.(*Profile)
}

func amountIn(unit string) rule[api.Amount] {
	if unit == "" {
		return rule[api.Amount]{measure.schema, func(v jsontext.Value) (api.Amount, error) {
			n, err := measure.read(v)
			return api.Amount(n) * api.Unit, err
		}}
	}
	described := schema{
		Type: types{"number"}, Above: new(0), Maximum: api.MaxAmount, Description: "In " + unit + ", with up to three decimals.",
	}
	return rule[api.Amount]{described, readDecimal}
}

func readDecimal(v jsontext.Value) (api.Amount, error) {
	s, _ := unquote(v)
	if number := jsontext.Value(s); number.Kind() != '0' || !number.IsValid() {
		return 0, errors.New("must be a number, with a point before any decimals")
	}
	// The range comes first, because exact arithmetic on 1e999999999 would not end.
	if f, _ := strconv.ParseFloat(s, 64); f < 0.001 || f > api.MaxAmount {
		return 0, fmt.Errorf("must be between 0.001 and %d", api.MaxAmount)
	}
	exact, ok := new(big.Rat).SetString(s)
	if !ok || !exact.Mul(exact, big.NewRat(int64(api.Unit), 1)).IsInt() {
		return 0, errors.New("must have at most three decimals")
	}
	return api.Amount(exact.Num().Int64()), nil
}

// limitIn reads an amount, or the object that a GET shows. Null is no limit.
func limitIn(unit string) rule[api.Amount] {
	amount := amountIn(unit)
	described := schema{AnyOf: []schema{amount.schema, {Type: types{"null"}}, capacityWeight.schema}}
	return rule[api.Amount]{described, func(v jsontext.Value) (api.Amount, error) {
		var shown struct {
			Max jsontext.Value `json:"max"`
		}
		if v.Kind() == '{' && json.Unmarshal(v, &shown) == nil && shown.Max != nil {
			v = shown.Max
		}
		if v.Kind() == 'n' {
			return 0, nil
		}
		return amount.read(v)
	}}
}

// setExact fills an amount, which an input has both rounded up and exactly.
func setExact(f *loadfield.Field) func(string, rule[api.Amount]) attribute[api.LoadInput] {
	return setter(func(in *api.LoadInput, amount api.Amount) {
		whole, exact := amount.Split()
		if f == &loadfield.All[loadfield.Weight] {
			in.Weight, in.ExactWeight = &whole, &exact
		} else {
			in.Volume, in.ExactVolume = &whole, &exact
		}
	})
}

var (
	setLimitWeight = field(func(in *api.CapacityInput) **api.Amount { return &in.Weight })
	setLimitVolume = field(func(in *api.CapacityInput) **api.Amount { return &in.Volume })

	capacityWeight = showRoom("weight", func(s api.Size) api.Amount { return s.Weight })
	capacityVolume = showRoom("volume", func(s api.Size) api.Amount { return s.Volume })

	// boatCapacity has no schema, since an extra attribute of that name may be anything.
	boatCapacity = member[api.Boat]{write: func(w *writer, b api.Boat) {
		if b.Capacity != nil {
			w.key("capacity")
			w.profile.Capacities.view.write(w, *b.Capacity)
		}
	}}
)

func showAmount[T any](key string, of func(T) api.Amount) member[T] {
	return member[T]{key: key, schema: schema{Type: types{"number"}}, write: func(w *writer, v T) { w.raw(of(v).String()) }}
}

func showRoom(key string, of func(api.Size) api.Amount) member[api.Capacity] {
	return showObject(key,
		sparse(showAmount, "max", func(c api.Capacity) api.Amount { return of(c.Limit) }).or("null"),
		showAmount("used", func(c api.Capacity) api.Amount { return of(c.Used) }))
}

// showUnits labels amounts, if the tenant has units.
func showUnits[T any](units api.Units) view[T] {
	if units == (api.Units{}) {
		return nil
	}
	return view[T]{showObject("units",
		sparse(showText, "weight", func(T) string { return units.Weight }),
		sparse(showText, "volume", func(T) string { return units.Volume }))}
}
