package profile

import (
	"cmp"
	"net/http"
	"slices"
	"strconv"
	"time"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/marina-freight/marina/internal/pkg/routes"
	"github.com/marina-freight/marina/pkg/store"
)

var lenientText = jsontext.AllowInvalidUTF8(true)

// view lists the members with which a resource is shown.
type view[T any] []member[T]

// member is one key of a view. It writes its value and describes it, so the
// OpenAPI document is made from the same declaration as the answers.
type member[T any] struct {
	key    string
	schema schema
	write  func(*writer, T)
	// absent, if set, reports that there is no value. Then the member is
	// written as standIn, or left out if that is empty.
	absent  func(T) bool
	standIn string
}

// or shows an absent value as some JSON instead of leaving it out.
func (m member[T]) or(standIn string) member[T] {
	if m.standIn = standIn; standIn == "null" {
		m.schema = schema{AnyOf: []schema{m.schema, {Type: types{"null"}}}}
	}
	return m
}

func (m member[T]) as(key string) member[T] { m.key = key; return m }

func (m member[T]) unless(absent func(T) bool) member[T] { m.absent = absent; return m }

// writer builds JSON for one request.
type writer struct {
	buf       []byte
	base      string
	stringIDs bool
	// profile has what depends on the tenant, such as how a boat's capacity is shown.
	profile *Profile
}

func (w *writer) raw(s string)   { w.buf = append(w.buf, s...) }
func (w *writer) number(n int64) { w.buf = strconv.AppendInt(w.buf, n, 10) }

func (w *writer) text(s string) {
	w.buf, _ = jsontext.AppendQuote(w.buf, s) // its only error is for bytes that it replaced
}

// comma separates the next item from the one before, if there is one.
func (w *writer) comma() {
	if last := w.buf[len(w.buf)-1]; last != '{' && last != '[' {
		w.raw(",")
	}
}

func (w *writer) key(key string) {
	w.comma()
	w.text(key)
	w.raw(":")
}

func (w *writer) id(id store.ID) {
	if w.stringIDs {
		w.text(id.String())
	} else {
		w.number(int64(id))
	}
}

func (v view[T]) write(w *writer, value T) {
	w.raw("{")
	for i := range v {
		switch m := &v[i]; {
		case m.key == "":
			m.write(w, value) // it writes its own keys
		case m.absent == nil || !m.absent(value):
			w.key(m.key)
			m.write(w, value)
		case m.standIn != "":
			w.key(m.key)
			w.raw(m.standIn)
		}
	}
	w.raw("}")
}

func (v view[T]) describe() schema {
	s := schema{Type: types{"object"}, Additional: noOthers}
	for _, m := range v {
		if m.key == "" {
			s.Additional = anyOthers
			continue
		}
		s.add(m.key, m.schema, m.absent == nil || m.standIn != "")
	}
	return s
}

func showText[T any](key string, of func(T) string) member[T] {
	return member[T]{key: key, schema: schema{Type: types{"string"}}, write: func(w *writer, v T) { w.text(of(v)) }}
}

func showOneOf[T any](key string, choices []string, of func(T) string) member[T] {
	m := showText(key, of)
	m.schema.Enum = choices
	return m
}

func showTime[T any](key string, of func(T) time.Time) member[T] {
	m := showText(key, func(v T) string { return of(v).Format(time.RFC3339) })
	m.schema.Format = "date-time"
	return m
}

func showNumber[T any](key string, of func(T) int64) member[T] {
	return member[T]{key: key, schema: schema{Type: types{"integer"}}, write: func(w *writer, v T) { w.number(of(v)) }}
}

func showBool[T any](key string, of func(T) bool) member[T] {
	write := func(w *writer, v T) { w.raw(strconv.FormatBool(of(v))) }
	return member[T]{key: key, schema: schema{Type: types{"boolean"}}, write: write}
}

// sparse is a member whose zero value is absent.
func sparse[T any, V comparable](show func(string, func(T) V) member[T], key string, of func(T) V) member[T] {
	return show(key, of).unless(func(v T) bool { return of(v) == *new(V) })
}

func showID[T any](key string, of func(T) store.ID) member[T] {
	return member[T]{key: key, schema: idSchema, write: func(w *writer, v T) { w.id(of(v)) }}
}

func showSelf[T any](path string, of func(T) store.ID) member[T] {
	return member[T]{key: "self", schema: linkSchema, write: func(w *writer, v T) { w.text(w.base + path + of(v).String()) }}
}

func showObject[T any](key string, members ...member[T]) member[T] {
	return member[T]{key: key, schema: view[T](members).describe(), write: view[T](members).write}
}

func showIDs[T any](key string, of func(T) []store.ID) member[T] {
	return showEach(key, of, showID("", itself))
}

func showLinks[T any](key, path string, of func(T) []store.ID) member[T] {
	link := linkTo(path)
	link.schema = ref("Link")
	return showEach(key, of, link)
}

func linkTo(path string) member[store.ID] {
	return showObject("", showID("id", itself), showSelf(path, itself))
}

func showEach[T, Item any](key string, of func(T) []Item, item member[Item]) member[T] {
	return member[T]{key: key, schema: listOf(item.schema), write: func(w *writer, v T) {
		w.raw("[")
		for _, each := range of(v) {
			w.comma()
			item.write(w, each)
		}
		w.raw("]")
	}}
}

func itself(id store.ID) store.ID { return id }

func (r *Route) writer(base string) *writer {
	p := r.profile
	return &writer{buf: make([]byte, 0, 512), base: base, stringIDs: p.stringIDs, profile: p}
}

// Shows reports whether the resource is shown with a key.
func (res Resource[In, Out]) Shows(key string) bool {
	return slices.ContainsFunc(res.view, func(m member[Out]) bool { return m.key == key })
}

// JSON returns a resource as the route's profile shows it, with links below base.
func (res Resource[In, Out]) JSON(route *Route, base string, value Out) []byte {
	w := route.writer(base)
	res.view.write(w, value)
	return w.buf
}

// Success returns the route's answer, given the resource's JSON and address.
func (r *Route) Success(resource []byte, self string) Reply {
	reply := Reply{Status: r.success(), MediaType: jsonType, Body: resource}
	switch {
	case reply.Status == http.StatusNoContent:
		return Reply{Status: reply.Status}
	case reply.Status == http.StatusSeeOther:
		reply = Reply{Status: reply.Status, Header: r.profile.seeOther.header, Link: self}
		if r.profile.seeOther.body {
			w := r.writer("")
			pointer.write(w, self)
			reply.MediaType, reply.Body = jsonType, w.buf
		}
	case r.does(routes.Creates):
		reply.Header, reply.Link = "Location", self
	}
	return reply
}

// pointer is the body of a 303.
var pointer = view[string]{showText("self", func(link string) string { return link })}

func (r *Route) success() int {
	usual := http.StatusOK
	if r.does(routes.Creates) {
		usual = http.StatusCreated
	} else if !r.spec.Action.HasAnswer() {
		usual = http.StatusNoContent
	}
	return cmp.Or(r.status, usual)
}
