package boats

import (
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"

	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/roster"
	"github.com/marina-freight/marina/pkg/saga"
	"github.com/marina-freight/marina/pkg/store"
)

// boat is the stored document.
type boat struct {
	store.Meta `json:"-"`

	Name   string      `json:"name"`
	Type   string      `json:"type"`
	Length int64       `json:"length"`
	Public bool        `json:"public,omitzero"`
	Extras []api.Extra `json:"extras,omitempty"`
	// Namesake is set if another boat holds this name, as some profiles allow.
	Namesake bool `json:"namesake,omitzero"`

	Owner api.OwnerRef `json:"owner,omitzero"`
	Deed  saga.Fence   `json:"deed,omitzero"`

	// Loads is a copy of what the loads say, so that reading a boat needs no
	// other service. It can be wrong only about a load that has an intent.
	Loads   []store.ID `json:"loads,omitempty"`
	Intents []intent   `json:"intents,omitempty"`

	// While either mark is set, the boat does not exist for clients.
	Launching *saga.Mark `json:"launching,omitzero"`
	Scrapping *saga.Mark `json:"scrapping,omitzero"`
}

// intent says that loads may come or go during the epochs that it names.
type intent struct {
	ID    store.ID    `json:"id"`
	Mark  *saga.Mark  `json:"mark"`
	Loads []api.Berth `json:"loads"`
}

func (b *boat) afloat() bool { return b.Launching == nil && b.Scrapping == nil }

func (b *boat) Marks() (marks []*saga.Mark) {
	switch {
	case b.Launching != nil:
		return []*saga.Mark{b.Launching}
	case b.Scrapping != nil:
		return []*saga.Mark{b.Scrapping}
	}
	for _, in := range b.Intents {
		marks = append(marks, in.Mark)
	}
	return marks
}

const publicTag = "public"

func subTag(sub string) string         { return "sub:" + strconv.Quote(sub) }
func typeTag(list, kind string) string { return list + " type:" + fold(kind) }
func namesakeTag(name string) string   { return "namesake:" + fold(name) }
func shownTag(owner store.ID) string   { return "public " + roster.Tag(owner) }

// fold makes texts equal that differ only in case.
func fold(s string) string {
	if strings.ContainsFunc(s, func(r rune) bool { return r > 127 }) {
		return norm.NFC.String(cases.Fold().String(norm.NFD.String(s)))
	}
	return strings.ToLower(s)
}

func (b *boat) Index() (index store.Index) {
	tag := func(when bool, tags ...string) {
		if when {
			index.Tags = append(index.Tags, tags...)
		}
	}
	owned := b.Owner.ID != 0
	tag(owned, roster.Tag(b.Owner.ID))
	tag(len(b.Marks()) > 0, saga.PendingTag)
	if b.afloat() {
		tag(owned, subTag(b.Owner.Sub), typeTag(subTag(b.Owner.Sub), b.Type))
		tag(b.Public, publicTag, typeTag(publicTag, b.Type))
		tag(b.Public && owned, shownTag(b.Owner.ID))
		tag(b.Namesake, namesakeTag(b.Name))
	}
	if b.Scrapping == nil && !b.Namesake {
		index.Unique = fold(b.Name)
	}
	return index
}

func (b *boat) view() api.Boat {
	return api.Boat{ID: b.ID, Name: b.Name, Type: b.Type, Length: b.Length, Public: b.Public, Owner: b.Owner, Loads: b.Loads, Extras: b.Extras}
}

func (b *boat) summary() api.BoatSummary {
	return api.BoatSummary{ID: b.ID, Name: b.Name, Owner: b.Owner, DeedEpoch: b.Deed.Epoch}
}

// allow returns an error unless the actor may change the boat.
func (b *boat) allow(actor api.Actor) error {
	if !b.afloat() {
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
	known := in.Name != nil || in.Type != nil || in.Length != nil || in.Public != nil || in.Owner != nil
	for _, amendment := range in.Amendments {
		i := slices.IndexFunc(b.Extras, func(e api.Extra) bool { return e.Name == amendment.Name })
		if i < 0 {
			i = slices.IndexFunc(b.Extras, func(e api.Extra) bool { return strings.EqualFold(e.Name, amendment.Name) })
		}
		if i >= 0 {
			b.Extras[i].JSON, known = amendment.JSON, true
		}
	}
	size := 0
	for _, e := range b.Extras {
		size += len(e.Name) + len(e.JSON)
	}
	switch {
	case !known:
		return fault.NoKnownAttribute
	case size > api.MaxExtraBytes && len(in.Amendments) > 0:
		return fault.InvalidAttribute.At(in.Amendments[0].Name, "would take the extra attributes past their limit of 64 KiB in all")
	}
	return nil
}

// intentOn returns the intent that concerns a load, if there is one.
func (b *boat) intentOn(load store.ID) *intent {
	for i, in := range b.Intents {
		if slices.ContainsFunc(in.Loads, func(l api.Berth) bool { return l.Load == load }) {
			return &b.Intents[i]
		}
	}
	return nil
}

// settle replaces an intent by what has become of its loads. It does nothing
// if someone else has settled it, since the berths may be out of date by then.
func (b *boat) settle(id store.ID, berths []api.Berth) {
	i := slices.IndexFunc(b.Intents, func(in intent) bool { return in.ID == id })
	if i < 0 || b.Scrapping != nil {
		return
	}
	for _, l := range b.Intents[i].Loads {
		aboard := slices.ContainsFunc(berths, func(now api.Berth) bool { return now.Load == l.Load && now.Carrier == b.ID })
		if at := slices.Index(b.Loads, l.Load); aboard && at < 0 {
			b.Loads = append(b.Loads, l.Load)
		} else if !aboard && at >= 0 {
			b.Loads = slices.Delete(b.Loads, at, at+1)
		}
	}
	b.Intents = slices.Delete(b.Intents, i, i+1)
}
