package profile

import (
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"github.com/marina-freight/marina/internal/pkg/routes"
	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/body"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/store"
)

// This file is the vocabulary for voyages.

// timeLayouts all have an offset, since a port can be in another zone than the tenant.
var timeLayouts = []string{time.RFC3339, "2006-01-02T15:04:05Z0700", "2006-01-02T15:04:05Z07", "2006-01-02T15:04Z07:00"}

var instant = rule[time.Time]{schema{Type: types{"string"}, Format: "date-time"}, func(v jsontext.Value) (time.Time, error) {
	s, _ := unquote(v)
	s = strings.Replace(strings.ToUpper(s), " ", "T", 1)
	for _, layout := range timeLayouts {
		if t, err := time.Parse(layout, s); err == nil && isStorable(t) {
			return t.Truncate(time.Second), nil
		}
	}
	return time.Time{}, errors.New("must be a time with its offset, such as 2027-01-05T08:00:00+01:00")
}}

// isStorable refuses a year that is a slip, and an offset of 24 hours, which Go reads and cannot write.
func isStorable(t time.Time) bool {
	_, err := t.MarshalText()
	return err == nil && t.Year() >= 1000 && t.Year() <= 9000
}

// pastInstant allows for a clock that is an hour ahead.
var pastInstant = rule[time.Time]{instant.schema, func(v jsontext.Value) (time.Time, error) {
	t, err := instant.read(v)
	if err == nil && time.Until(t) > time.Hour {
		return t, errors.New("must not be in the future")
	}
	return t, err
}}

var (
	setCallPort    = setter(func(in *api.CallInput, port string) { in.Port = port })
	setCallETA     = setter(func(in *api.CallInput, eta time.Time) { in.ETA = eta })
	setCallArrival = field(func(in *api.CallInput) **time.Time { return &in.ArrivedAt })

	oneCall = Resource[api.CallInput, struct{}]{form: form[api.CallInput]{
		closed: true, ignored: []string{"loads", "weight", "volume"},
		attributes: []attribute[api.CallInput]{
			setCallPort("port", plainText),
			setCallETA("eta", instant).optional(),
			setCallArrival("arrived_at", pastInstant).keptUnlessNull(),
		},
	}}
)

func callList() rule[[]api.CallInput] {
	described := listOf(oneCall.sent(routes.Replaces))
	described.MinItems, described.MaxItems = 1, api.MaxCalls
	return rule[[]api.CallInput]{described, func(v jsontext.Value) (calls []api.CallInput, err error) {
		var values []jsontext.Value
		if json.Unmarshal(v, &values) != nil || len(values) == 0 || len(values) > api.MaxCalls {
			return nil, fmt.Errorf(`must be a list of 1 to %d calls, such as [{"port": "Bergen"}]`, api.MaxCalls)
		}
		for i, value := range values {
			members, err := body.Parse(value, "")
			if err != nil {
				return nil, fmt.Errorf(`call %d must be an object, such as {"port": "Bergen"}`, i+1)
			}
			call, err := oneCall.decode(&decoding[api.CallInput]{action: routes.Replaces}, members, 0)
			if err != nil {
				return nil, fmt.Errorf("call %d: %s", i+1, listFields(fault.From(err), " "))
			}
			calls = append(calls, call)
		}
		return calls, nil
	}}
}

func showLot[T any](of func(T) api.Lot) view[T] {
	return view[T]{
		showIDs("loads", func(v T) []store.ID { return of(v).Loads }),
		showAmount("weight", func(v T) api.Amount { return of(v).Size.Weight }),
		showAmount("volume", func(v T) api.Amount { return of(v).Size.Volume }),
	}
}

var (
	setVoyageNumber = setter(func(in *api.VoyageInput, number string) { in.Number = number })
	setVoyageFrom   = setter(func(in *api.VoyageInput, from string) { in.From = from })
	setVoyageCalls  = setter(func(in *api.VoyageInput, calls []api.CallInput) { in.Calls = calls })

	callView = append(view[api.Call]{
		showText("port", func(c api.Call) string { return c.Port }),
		sparse(showTime, "eta", func(c api.Call) time.Time { return c.ETA }),
		sparse(showTime, "arrived_at", func(c api.Call) time.Time { return c.ArrivedAt }).or("null"),
	}, showLot(func(c api.Call) api.Lot { return c.Landing })...)

	// boatVoyage has no schema, since an extra attribute of that name may be anything.
	boatVoyage = member[api.Boat]{write: func(w *writer, b api.Boat) {
		if b.Voyage == nil {
			return
		}
		w.key("voyage")
		if len(b.Voyage.Calls) == 0 {
			w.raw("null")
			return
		}
		w.profile.voyages.view.write(w, *b.Voyage)
	}}

	loadETA  = sparse(showTime, "eta", func(l api.Load) time.Time { return l.ETA })
	loadLate = sparse(showBool, "late", func(l api.Load) bool { return l.Late })
)

func unifiedVoyages(units api.Units) Resource[api.VoyageInput, api.Voyage] {
	ignored := []string{"unrouted", "units"}
	return Resource[api.VoyageInput, api.Voyage]{
		form: form[api.VoyageInput]{closed: true, ignored: ignored, attributes: []attribute[api.VoyageInput]{
			setVoyageNumber("number", plainText).optional(),
			setVoyageFrom("from", plainText).optional(),
			setVoyageCalls("calls", callList()),
		}},
		view: append(view[api.Voyage]{
			sparse(showText, "number", func(v api.Voyage) string { return v.Number }),
			sparse(showText, "from", func(v api.Voyage) string { return v.From }),
			showEach("calls", func(v api.Voyage) []api.Call { return v.Calls }, showObject("", callView...)),
			showObject("unrouted", showLot(func(v api.Voyage) api.Lot { return v.Unrouted })...),
		}, showUnits[api.Voyage](units)...),
	}
}

var (
	setArrivalPort     = setter(func(in *api.ArrivalInput, port string) { in.Port = port })
	setArrivalDelivers = setter(func(in *api.ArrivalInput, deliver bool) { in.Deliver = deliver })
)

func arrivalsOf(voyage view[api.Voyage]) Resource[api.ArrivalInput, api.Voyage] {
	return Resource[api.ArrivalInput, api.Voyage]{view: voyage, form: form[api.ArrivalInput]{
		closed: true,
		attributes: []attribute[api.ArrivalInput]{
			setArrivalPort("port", plainText),
			setArrivalDelivers("deliver", boolean).optional(),
		},
	}}
}
