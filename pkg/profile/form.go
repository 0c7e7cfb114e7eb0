package profile

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/marina-freight/marina/internal/pkg/routes"
	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/body"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/store"
)

// form says what a body may and must have.
type form[In any] struct {
	attributes []attribute[In]
	// atLeastOne has groups of optional attributes of which a POST or PUT needs one.
	atLeastOne [][]string
	// extras, if set, keeps the members that are not attributes.
	extras func(in *In, extras []api.Extra, patch, merge bool)
	// mostOnEdit, unless zero, is the most members that a PUT or PATCH may have.
	mostOnEdit int
	ignoresID  bool
	// closed refuses a member that is no attribute and is not ignored, where a misspelt one would change the meaning.
	closed     bool
	ignored    []string
	mayBeEmpty bool
	// isCommand says that a body is no patch, even if its media type is that of one.
	isCommand bool
}

// attribute is a member of a body. It is required unless it says otherwise.
type attribute[In any] struct {
	key, alias string
	schema     schema
	set        func(*In, jsontext.Value) error
	clear      func(*In)
	presence   presence
	// only, if set, has the actions that read the attribute.
	only []routes.Action
	// format, unless zero, is the one that the store must have to give it a value.
	format int
}

type presence int

const (
	required presence = iota
	// A PUT that leaves it out clears it, as null or a blank string does.
	cleared
	// A PUT that leaves it out keeps it.
	kept
	// A PUT that leaves it out keeps it, and null or a blank string clears it.
	keptOrCleared
)

// field returns the maker of attributes that fill one field of an input.
func field[In, V any](of func(*In) **V) func(key string, r rule[V]) attribute[In] {
	return setter(func(in *In, value V) { *of(in) = &value })
}

func setter[In, V any](set func(*In, V)) func(key string, r rule[V]) attribute[In] {
	return func(key string, r rule[V]) attribute[In] {
		return attribute[In]{
			key: key, schema: r.schema,
			clear: func(in *In) { set(in, *new(V)) },
			set: func(in *In, v jsontext.Value) error {
				value, err := r.read(v)
				set(in, value)
				return err
			},
		}
	}
}

func (a attribute[In]) optional() attribute[In]                 { a.presence = cleared; return a }
func (a attribute[In]) keptIfAbsent() attribute[In]             { a.presence = kept; return a }
func (a attribute[In]) keptUnlessNull() attribute[In]           { a.presence = keptOrCleared; return a }
func (a attribute[In]) on(these ...routes.Action) attribute[In] { a.only = these; return a }
func (a attribute[In]) needs(format int) attribute[In]          { a.format = format; return a }

func (a attribute[In]) readBy(act routes.Action) bool {
	return a.only == nil || slices.Contains(a.only, act)
}

func (a attribute[In]) named(name string) bool {
	return strings.EqualFold(name, a.key) || (a.alias != "" && strings.EqualFold(name, a.alias))
}

func (f form[In]) reads(name string, act routes.Action) bool {
	return slices.ContainsFunc(f.attributes, func(a attribute[In]) bool { return a.named(name) && a.readBy(act) })
}

// Decode reads a route's input from a body. On an edit, id is the resource's.
func (res Resource[In, Out]) Decode(route *Route, members []body.Member, id store.ID) (In, error) {
	return res.decode(&decoding[In]{action: route.spec.Action}, members, id)
}

// DecodeMergePatch is Decode for a PATCH that is to follow RFC 7396.
func (res Resource[In, Out]) DecodeMergePatch(members []body.Member, id store.ID) (In, error) {
	if res.form.isCommand {
		return res.decode(&decoding[In]{action: routes.Performs}, members, id)
	}
	// Removing what is not there is valid, and so is changing nothing.
	onlyRemoves := !slices.ContainsFunc(members, func(m body.Member) bool { return m.Value.Kind() != 'n' })
	return res.decode(&decoding[In]{action: routes.Patches, merges: true, known: onlyRemoves}, members, id)
}

func (res Resource[In, Out]) decode(d *decoding[In], members []body.Member, id store.ID) (In, error) {
	f := res.form
	d.problems = map[string]string{}
	// A body that only names a relation goes on, to be told which route changes that.
	d.known = d.known || slices.ContainsFunc(members, func(m body.Member) bool { return res.relation(m.Name) != nil })
	editing := d.action != routes.Creates
	checksID := editing && !f.ignoresID && !f.closed
	if checksID && slices.ContainsFunc(members, func(m body.Member) bool { return isAnotherID(m, id) }) {
		return d.in, fault.IDChanged.At("id", "cannot be changed")
	}
	if editing && f.mostOnEdit > 0 && len(members) > f.mostOnEdit {
		return d.in, fault.TooManyAttributes
	}
	for _, a := range f.attributes {
		if a.readBy(d.action) {
			d.read(a, members)
		}
	}
	for _, m := range members {
		if f.closed && !f.reads(m.Name, d.action) && !slices.Contains(f.ignored, m.Name) {
			d.problems[m.Name] = "is not an attribute of this request"
		}
	}
	extras := 0
	if f.extras != nil {
		extras = d.readExtras(f.extras, members)
	}
	if d.action != routes.Patches {
		for _, group := range f.atLeastOne {
			d.need(group)
		}
	}
	code := fault.InvalidAttribute
	switch {
	case len(members) == 0 && f.mayBeEmpty:
		return d.in, nil
	case len(members) == 0 && !d.merges:
		code = fault.EmptyBody
	case d.missing:
		code = fault.MissingAttribute
	case len(d.problems) > 0:
	case !d.known && extras == 0 && !f.mayBeEmpty:
		code = fault.NoKnownAttribute
	default:
		return d.in, nil
	}
	return d.in, &fault.Error{Code: code, Fields: d.problems}
}

func isAnotherID(m body.Member, id store.ID) bool {
	if !strings.EqualFold(m.Name, "id") {
		return false
	}
	given, err := readID(m.Value)
	return err != nil || given != id
}

// decoding gathers every problem of a body, so that one answer names them all.
type decoding[In any] struct {
	action   routes.Action
	merges   bool
	in       In
	given    []string
	known    bool
	missing  bool
	problems map[string]string
}

func (d *decoding[In]) read(a attribute[In], members []body.Member) {
	var found *body.Member
	for i, m := range members {
		if !a.named(m.Name) {
			continue
		}
		if found != nil {
			d.problems[a.key] = fmt.Sprintf("is repeated, as %q and %q", found.Name, m.Name)
			return
		}
		found = &members[i]
	}
	d.known = d.known || found != nil
	switch {
	case found == nil && (d.action == routes.Patches || a.presence == kept || a.presence == keptOrCleared):
	case (a.presence == cleared || a.presence == keptOrCleared) && (found == nil || blank(found.Value)):
		a.clear(&d.in)
	case found == nil:
		d.problems[a.key], d.missing = "is required", true
	default:
		d.given = append(d.given, a.key)
		if err := a.set(&d.in, found.Value); err != nil {
			d.problems[a.key] = err.Error()
		}
	}
}

func blank(v jsontext.Value) bool {
	s, _ := unquote(v)
	return s == "" || v.Kind() == 'n'
}

func (d *decoding[In]) need(group []string) {
	if slices.ContainsFunc(group, func(key string) bool { return slices.Contains(d.given, key) || d.problems[key] != "" }) {
		return
	}
	d.missing = true
	for _, key := range group {
		d.problems[key] = "one of " + strings.Join(group, ", ") + " is required"
	}
}

func (d *decoding[In]) readExtras(keep func(*In, []api.Extra, bool, bool), members []body.Member) int {
	var extras []api.Extra
	for _, m := range members {
		if api.Reserved(m.Name) {
			continue
		}
		// A merge patch can remove as many as it adds.
		if len(extras) == api.MaxExtras && !d.merges {
			d.problems[m.Name] = fmt.Sprintf("is past the limit of %d extra attributes", api.MaxExtras)
			break
		}
		if m.Name == "" || utf8.RuneCountInString(m.Name) > 100 || strings.ContainsFunc(m.Name, unicode.IsControl) {
			d.problems[m.Name] = "must have a name of 1 to 100 characters, and no control characters in it"
		}
		value := m.Value.Clone()
		_ = value.Compact() // the body has been parsed
		extras = append(extras, api.Extra{Name: m.Name, JSON: string(value)})
	}
	keep(&d.in, extras, d.action == routes.Patches, d.merges)
	return len(extras)
}
