package profile

import (
	"cmp"
	"encoding/base64"
	"encoding/binary"
	"fmt"
	"iter"
	"math"
	"net/http"
	"net/url"
	"path"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/marina-freight/marina/internal/pkg/routes"
	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/store"
)

const (
	maxLimit   = 100
	pieceBytes = 64 << 10
)

// pages says how a list is cut and wrapped.
type pages struct {
	// key, unless empty, is the key of the items, in place of the last part of the path.
	key string
	// size is the usual number of items. Zero gives the whole list.
	size int
	// most, unless zero, replaces maxLimit.
	most int
	// endless is for a list that is polled. Its cursor is "after", and it always has a next page.
	endless bool
	// total is the key of the number of all items, if that is shown.
	total string
	// cursor makes "next" use a cursor instead of an offset.
	cursor bool
	// echo shows the offset and the limit.
	echo bool
	// bare leaves the array unwrapped.
	bare bool
}

var bareArray = &pages{bare: true}

func (p *pages) limit() int { return cmp.Or(p.most, maxLimit) }

func (p *pages) cursorKey() string {
	if p.endless {
		return "after"
	}
	return "cursor"
}

func (r *Route) itemsKey() string { return cmp.Or(r.pages.key, path.Base(r.path)) }

// Whole reports whether the route lists everything in one answer.
func (r *Route) Whole() bool { return r.pages.size == 0 }

// Query reads which page is asked for.
func (r *Route) Query(params url.Values) (store.Query, error) {
	if r.Whole() {
		return store.Query{Limit: maxLimit}, nil
	}
	q, problems := store.Query{Limit: r.pages.size}, map[string]string{}
	number := func(key string, into *int, least, most int) {
		if given := params.Get(key); given != "" {
			var err error
			if *into, err = strconv.Atoi(given); err != nil || *into < least || *into > most {
				problems[key] = fmt.Sprintf("must be a whole number between %d and %d", least, most)
			}
		}
	}
	q.Newest = r.Takes("sort") && strings.HasPrefix(strings.TrimSpace(params.Get("sort")), "-")
	number("limit", &q.Limit, 1, r.pages.limit())
	number("offset", &q.Offset, 0, math.MaxInt32)
	key := r.pages.cursorKey()
	if given := params.Get(key); r.pages.endless && strings.EqualFold(given, "now") {
		q.Newest = true
	} else if given != "" {
		var ok bool
		if q.After, ok = decodeCursor(given); !ok || (q.After.SortKey != "" && params.Get("sort") == "") {
			problems[key] = `must be taken from a "next" link`
		} else if q.Offset > 0 {
			problems[key] = "cannot be used with offset"
		}
	}
	if len(problems) > 0 {
		return q, &fault.Error{Code: fault.InvalidParameter, Fields: problems}
	}
	return q, nil
}

func encodeCursor(c store.Cursor) string {
	raw := binary.BigEndian.AppendUint64(nil, uint64(c.Created))
	raw = binary.BigEndian.AppendUint64(raw, uint64(c.ID))
	return base64.RawURLEncoding.EncodeToString(append(raw, c.SortKey...))
}

func decodeCursor(s string) (store.Cursor, bool) {
	raw, err := base64.RawURLEncoding.DecodeString(s)
	if err != nil || len(raw) < 16 || !utf8.Valid(raw[16:]) {
		return store.Cursor{}, false
	}
	c := store.Cursor{Created: int64(binary.BigEndian.Uint64(raw)), ID: store.ID(binary.BigEndian.Uint64(raw[8:]))}
	c.SortKey = string(raw[16:])
	return c, c.Created >= 0 && c.ID > 0 && c.ID <= store.MaxID
}

// PartSize is the most items of the route's list that may be read at once. A load
// is small, and a page of events ends early if they are not. Anything else can pass
// 100 KB, with its extra attributes or its list of ids.
func (r *Route) PartSize() int {
	if r.answerName() == "Load" || r.spec.Resource == "Event" {
		return r.pages.limit()
	}
	return 10
}

// List returns the answer with the page that q selected for the request at asked.
func (res Resource[In, Out]) List(route *Route, base string, asked *url.URL, q store.Query, page store.Page[Out]) Reply {
	var start []byte
	collect := func(piece []byte) error {
		start = append(start, piece...)
		return nil
	}
	onePart := func(yield func(store.Page[Out], error) bool) { yield(page, nil) }
	rest, _ := res.ListInPieces(route, base, asked, q, onePart, collect) // neither of its functions fails
	return Reply{Status: http.StatusOK, MediaType: jsonType, Body: append(start, rest...)}
}

// ListInPieces is List for a page that is read in parts, of which the last has
// the total. It passes the JSON of a long list to send, a piece at a time, and returns the rest.
func (res Resource[In, Out]) ListInPieces(
	route *Route, base string, asked *url.URL, q store.Query, parts iter.Seq2[store.Page[Out], error], send func([]byte) error,
) ([]byte, error) {
	w, shape := route.writer(base), route.pages
	if !shape.bare {
		w.raw("{")
		w.key(route.itemsKey())
	}
	w.raw("[")
	var page store.Page[Out]
	for part, err := range parts {
		if err != nil {
			return nil, err
		}
		page.Total, page.Capped, page.Next = part.Total, part.Capped, part.Next
		page.Sums = part.Sums
		for _, item := range part.Items {
			w.comma()
			if len(w.buf) > pieceBytes {
				if err := send(w.buf); err != nil {
					return nil, err
				}
				w.buf = w.buf[:0]
			}
			res.view.write(w, item)
		}
	}
	w.raw("]")
	if shape.bare {
		return w.buf, nil
	}
	if shape.echo {
		w.key("offset")
		w.number(int64(q.Offset))
		w.key("limit")
		w.number(int64(q.Limit))
	}
	if shape.total != "" {
		w.key(shape.total)
		w.number(int64(page.Total))
	}
	if page.Capped {
		w.key("total_capped")
		w.raw("true")
	}
	if page.Sums != nil {
		w.key("sum")
		sumView.write(w, page.Sums)
	}
	if page.Next != (store.Cursor{}) {
		w.key("next")
		w.text(base + asked.Path + "?" + shape.next(asked.Query(), q, page.Next))
	}
	w.raw("}")
	return w.buf, nil
}

var sumView = view[map[string]int64]{
	showAmount("weight", func(sums map[string]int64) api.Amount { return api.Amount(sums["weight"]) }),
	showAmount("volume", func(sums map[string]int64) api.Amount { return api.Amount(sums["volume"]) }),
}

func (p *pages) next(params url.Values, q store.Query, after store.Cursor) string {
	if p.cursor || p.endless || q.After != (store.Cursor{}) {
		params.Del("offset")
		params.Set(p.cursorKey(), encodeCursor(after))
	} else {
		params.Set("limit", strconv.Itoa(q.Limit))
		params.Set("offset", strconv.Itoa(q.Offset+q.Limit))
	}
	return params.Encode()
}

func (r *Route) describeList(item schema) schema {
	if r.pages.bare {
		return listOf(item)
	}
	integer := schema{Type: types{"integer"}}
	s := schema{Type: types{"object"}, Additional: noOthers}
	s.add(r.itemsKey(), listOf(item), true)
	if r.pages.echo {
		s.add("offset", integer, true)
		s.add("limit", integer, true)
	}
	if r.pages.total != "" {
		s.add(r.pages.total, integer, true)
	}
	if r.Takes("q") {
		const capped = "Counting stopped at `total`, so there may be more."
		s.add("total_capped", schema{Type: types{"boolean"}, Description: capped}, false)
	}
	if r.spec == routes.ListLoads.Spec && r.Takes("include") {
		s.add("sum", sumView.describe(), false)
	}
	if !r.Whole() {
		s.add("next", linkSchema, r.pages.endless)
	}
	return s
}
