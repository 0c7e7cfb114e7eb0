package profile

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/go-json-experiment/json/jsontext"
	"golang.org/x/text/unicode/norm"

	"github.com/marina-freight/marina/internal/pkg/routes"
	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/body"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/store"
)

// This file is the vocabulary for a load's details and delivery, and for changes to many loads.

// digits reads a whole number as its digits.
var digits = rule[string]{measure.schema, func(v jsontext.Value) (string, error) {
	n, err := measure.read(v)
	return strconv.FormatInt(n, 10), err
}}

var detailsSchema = schema{
	Type:        types{"object"},
	Description: "The tenant's own columns: up to 40, with names of 60 characters. A PATCH merges them, and null removes one.",
	Additional:  jsontext.Value(`{"type":["string","null"],"maxLength":500}`),
}

// readDetails gives an empty text for null.
func readDetails(v jsontext.Value) (details api.Details, err error) {
	members, err := body.Parse(v, "")
	if err != nil {
		return "", errors.New(`must be an object of texts, such as {"Dangerous goods": "UN1263"}`)
	}
	seen := map[string]bool{}
	for _, m := range members {
		name := norm.NFC.String(strings.TrimSpace(m.Name))
		text, quoted := unquote(m.Value)
		switch {
		case seen[name]:
			return "", fmt.Errorf("%.100q is repeated", name)
		case m.Value.Kind() == 'n':
			text = ""
		case !quoted:
			return "", fmt.Errorf("%.100q must be a string", name)
		}
		seen[name] = true
		text = norm.NFC.String(text)
		if err := api.CheckDetail(name, text); err != nil {
			return "", err
		}
		details = details.Plus(name, text)
	}
	return details, nil
}

var (
	setDetails = field(func(in *api.LoadInput) **api.Details { return &in.Details })

	// allDetails leaves out those with no text.
	allDetails = rule[api.Details]{detailsSchema, func(v jsontext.Value) (details api.Details, err error) {
		given, err := readDetails(v)
		for name, text := range given.All() {
			if text != "" {
				details = details.Plus(name, text)
			}
		}
		return details, errors.Join(err, details.CheckCount())
	}}
)

func detailAttributes() loadAttributes {
	whole := setDetails("details", allDetails).keptUnlessNull().needs(3)
	merged := whole
	merged.set = func(in *api.LoadInput, v jsontext.Value) error {
		changes, err := readDetails(v)
		in.DetailChanges = &changes
		return err
	}
	return loadAttributes{whole.on(routes.Creates, routes.Replaces), merged.on(routes.Patches)}
}

func showDetails[T any](key string, of func(T) api.Details) member[T] {
	described := schema{Type: types{"object"}, Additional: textOthers}
	return member[T]{key: key, schema: described, write: func(w *writer, v T) { w.buf = of(v).AppendObject(w.buf) }}
}

var (
	loadDetails = sparse(showDetails, "details", func(l api.Load) api.Details { return l.Details })

	loadDelivered = showObject("delivery",
		sparse(showTime, "at", func(l api.Load) time.Time { return l.Delivery.At }),
		sparse(showID, "boat", func(l api.Load) store.ID { return l.Delivery.Boat }),
		sparse(showText, "boat_name", func(l api.Load) string { return l.Delivery.BoatName }),
		sparse(showText, "received_by", func(l api.Load) string { return l.Delivery.ReceivedBy }),
		sparse(showText, "note", func(l api.Load) string { return l.Delivery.Note }),
		showBool("damaged", func(l api.Load) bool { return l.Delivery.Damaged }),
	).unless(func(l api.Load) bool { return l.Status != api.Delivered })

	setReceivedBy = field(func(in *api.ReceiptInput) **string { return &in.ReceivedBy })
	setNote       = field(func(in *api.ReceiptInput) **string { return &in.Note })
	setDamaged    = field(func(in *api.ReceiptInput) **bool { return &in.Damaged })
)

// receiptsOf ignores a load's own members, as release 0.2.0 ignored any body.
func receiptsOf(one loads) Resource[api.ReceiptInput, api.Load] {
	ignored := slices.DeleteFunc(one.keys(), func(key string) bool { return key == "delivery" || key == "" })
	return Resource[api.ReceiptInput, api.Load]{view: one.view, form: form[api.ReceiptInput]{
		closed: true, mayBeEmpty: true, ignored: append(ignored, "at", "boat", "boat_name"),
		attributes: []attribute[api.ReceiptInput]{
			setReceivedBy("received_by", plainText).keptUnlessNull().needs(3),
			setNote("note", text(api.MaxDetailText, anyCharacter)).keptUnlessNull().needs(3),
			setDamaged("damaged", boolean).keptUnlessNull().needs(3),
		},
	}}
}

var (
	setFromBoat = field(func(in *api.LoadsInput) **store.ID { return &in.From })
	setChanges  = field(func(in *api.LoadsInput) **api.LoadInput { return &in.Set })

	boatToLeave = rule[store.ID]{idSchema, func(v jsontext.Value) (store.ID, error) {
		id, err := readID(v)
		if err != nil {
			return 0, errors.New("must be the id of a boat")
		}
		return id, nil
	}}
)

// changesTo reads what a PATCH of one load would have. A misspelt member is refused, since it concerns many loads.
func changesTo(one loads) rule[api.LoadInput] {
	one.form.closed = true
	return rule[api.LoadInput]{ref("LoadChanges"), func(v jsontext.Value) (api.LoadInput, error) {
		members, err := body.Parse(v, "")
		if err != nil || len(members) == 0 {
			return api.LoadInput{}, errors.New(`must be an object of a load's attributes, such as {"destination": "Bergen"}`)
		}
		in, err := one.decode(&decoding[api.LoadInput]{action: routes.Patches}, members, 0)
		if err != nil {
			return in, errors.New(listFields(fault.From(err), " "))
		}
		return in, nil
	}}
}

func listFields(e *fault.Error, afterName string) string {
	var problems []string
	for _, name := range slices.Sorted(maps.Keys(e.Fields)) {
		problems = append(problems, name+afterName+e.Fields[name])
	}
	return strings.Join(problems, "; ")
}

type bulk = Resource[api.LoadsInput, api.BulkReport]

// bulkOf shows the number of loads that were not refused under a key.
func bulkOf(key string, more ...attribute[api.LoadsInput]) bulk {
	named := []attribute[api.LoadsInput]{setManyLoads("loads", idsGiven(api.MaxLoads))}
	return bulk{
		form: form[api.LoadsInput]{closed: true, isCommand: true, attributes: append(named, more...)},
		view: view[api.BulkReport]{
			showNumber(key, func(r api.BulkReport) int64 { return int64(r.Done) }),
			showEach("refused", func(r api.BulkReport) []api.RefusedLoad { return r.Refused }, showObject("",
				showID("load", func(r api.RefusedLoad) store.ID { return r.Load }),
				showText("code", func(r api.RefusedLoad) string { return string(r.Reason.Code) }),
				member[api.RefusedLoad]{key: "message", schema: stringSchema, write: writeReason})),
		},
	}
}

// writeReason says in one text what the refusal of a single load would.
func writeReason(w *writer, r api.RefusedLoad) {
	parts := []string{w.profile.errors[r.Reason.Code].text, r.Reason.Detail, listFields(r.Reason, ": ")}
	w.text(strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), ": "))
}
